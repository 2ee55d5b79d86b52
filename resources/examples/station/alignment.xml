<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2">
  <Units><Metric linearUnit="meter"/></Units>
  <Alignments>
    <Alignment name="Down" staStart="180000.000000" length="9500.000000">
      <CoordGeom>
        <Line length="9500.000000"><Start>6420000.000000 612000.000000</Start><End>6420000.000000 621500.000000</End></Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Down">
          <PVI>180000.000000 243.000</PVI>
          <PVI>183400.000000 260.000</PVI>
          <PVI>185700.000000 260.000</PVI>
          <PVI>189500.000000 279.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="180000.000000" appliedCant="0"/>
        <CantStation station="189500.000000" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Up" staStart="180000.000000" length="9500.000000">
      <CoordGeom>
        <Line length="4180.000000"><Start>6419995.500000 612000.000000</Start><End>6419995.500000 616180.000000</End></Line>
        <Curve rot="cw" radius="4000.0000" length="99.979174"><Start>6419995.500000 616180.000000</Start><Center>6415995.500000 616180.000000</Center><End>6419994.250586 616279.968765</End></Curve>
        <Line length="100.078110"><Start>6419994.250586 616279.968765</Start><End>6419991.749414 616380.015615</End></Line>
        <Curve rot="ccw" radius="4000.0000" length="99.979174"><Start>6419991.749414 616380.015615</Start><Center>6423990.500000 616479.984380</Center><End>6419990.500000 616479.984380</End></Curve>
        <Line length="1320.015620"><Start>6419990.500000 616479.984380</Start><End>6419990.500000 617800.000000</End></Line>
        <Curve rot="ccw" radius="4000.0000" length="99.979174"><Start>6419990.500000 617800.000000</Start><Center>6423990.500000 617800.000000</Center><End>6419991.749414 617899.968765</End></Curve>
        <Line length="100.078110"><Start>6419991.749414 617899.968765</Start><End>6419994.250586 618000.015615</End></Line>
        <Curve rot="cw" radius="4000.0000" length="99.979174"><Start>6419994.250586 618000.015615</Start><Center>6415995.500000 618099.984380</Center><End>6419995.500000 618099.984380</End></Curve>
        <Line length="3399.911461"><Start>6419995.500000 618099.984380</Start><End>6419995.500000 621499.895841</End></Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Up">
          <PVI>180000.000000 243.000</PVI>
          <PVI>183400.000000 260.000</PVI>
          <PVI>185700.000000 260.000</PVI>
          <PVI>189500.000000 279.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="180000.000000" appliedCant="0"/>
        <CantStation station="189500.000000" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Goods" staStart="183980.000000" length="1016.179217">
      <CoordGeom>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6420000.000000 615980.000000</Start><Center>6420300.000000 615980.000000</Center><End>6420001.036273 616004.913644</End></Curve>
        <Line length="35.251226"><Start>6420001.036273 616004.913644</Start><End>6420003.963727 616040.043103</End></Line>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6420003.963727 616040.043103</Start><Center>6419705.000000 616064.956747</Center><End>6420005.000000 616064.956747</End></Curve>
        <Line length="931.043253"><Start>6420005.000000 616064.956747</Start><End>6420005.000000 616996.000000</End></Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Goods">
          <PVI>183980.000000 260.000</PVI>
          <PVI>184996.179217 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="183980.000000" appliedCant="0"/>
        <CantStation station="184996.179217" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Back" staStart="183980.000000" length="1264.231884">
      <CoordGeom>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6419995.500000 615980.000000</Start><Center>6419695.500000 615980.000000</Center><End>6419994.463727 616004.913644</End></Curve>
        <Line length="149.646374"><Start>6419994.463727 616004.913644</Start><End>6419982.036273 616154.043103</End></Line>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6419982.036273 616154.043103</Start><Center>6420281.000000 616178.956747</Center><End>6419981.000000 616178.956747</End></Curve>
        <Line length="1064.700771"><Start>6419981.000000 616178.956747</Start><End>6419981.000000 617243.657518</End></Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Back">
          <PVI>183980.000000 260.000</PVI>
          <PVI>185244.231884 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="183980.000000" appliedCant="0"/>
        <CantStation station="185244.231884" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Branch" staStart="185243.657518" length="6157.342482">
      <CoordGeom>
        <Line length="456.342482"><Start>6419981.000000 617243.657518</Start><End>6419981.000000 617700.000000</End></Line>
        <Curve rot="cw" radius="1200.0000" length="600.000000"><Start>6419981.000000 617700.000000</Start><Center>6418781.000000 617700.000000</Center><End>6419834.099074 618275.310646</End></Curve>
        <Line length="5101.000000"><Start>6419834.099074 618275.310646</Start><End>6417388.549402 622751.859295</End></Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Branch">
          <PVI>185243.657518 260.000</PVI>
          <PVI>185700.000000 260.000</PVI>
          <PVI>188700.000000 230.000</PVI>
          <PVI>190600.000000 239.500</PVI>
          <PVI>191401.000000 239.500</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="185243.657518" appliedCant="0"/>
        <CantStation station="191401.000000" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="X101" staStart="183700.000000" length="79.115167">
      <CoordGeom>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6419995.500000 615700.000000</Start><Center>6420295.500000 615700.000000</Center><End>6419996.536273 615724.913644</End></Curve>
        <Line length="29.230428"><Start>6419996.536273 615724.913644</Start><End>6419998.963727 615754.043103</End></Line>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6419998.963727 615754.043103</Start><Center>6419700.000000 615778.956747</Center><End>6420000.000000 615778.956747</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="X101">
          <PVI>183700.000000 260.000</PVI>
          <PVI>183779.115167 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="183700.000000" appliedCant="0"/>
        <CantStation station="183779.115167" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="X110" staStart="185260.000000" length="139.323140">
      <CoordGeom>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6419990.500000 617260.000000</Start><Center>6420290.500000 617260.000000</Center><End>6419991.536273 617284.913644</End></Curve>
        <Line length="89.438401"><Start>6419991.536273 617284.913644</Start><End>6419998.963727 617374.043103</End></Line>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6419998.963727 617374.043103</Start><Center>6419700.000000 617398.956747</Center><End>6420000.000000 617398.956747</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="X110">
          <PVI>185260.000000 260.000</PVI>
          <PVI>185399.323140 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="185260.000000" appliedCant="0"/>
        <CantStation station="185399.323140" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="X102" staStart="183860.000000" length="79.115167">
      <CoordGeom>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6420000.000000 615860.000000</Start><Center>6419700.000000 615860.000000</Center><End>6419998.963727 615884.913644</End></Curve>
        <Line length="29.230428"><Start>6419998.963727 615884.913644</Start><End>6419996.536273 615914.043103</End></Line>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6419996.536273 615914.043103</Start><Center>6420295.500000 615938.956747</Center><End>6419995.500000 615938.956747</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="X102">
          <PVI>183860.000000 260.000</PVI>
          <PVI>183939.115167 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="183860.000000" appliedCant="0"/>
        <CantStation station="183939.115167" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="X106" staStart="184930.000000" length="85.135965">
      <CoordGeom>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6420005.000000 616930.000000</Start><Center>6419705.000000 616930.000000</Center><End>6420003.963727 616954.913644</End></Curve>
        <Line length="35.251226"><Start>6420003.963727 616954.913644</Start><End>6420001.036273 616990.043103</End></Line>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6420001.036273 616990.043103</Start><Center>6420300.000000 617014.956747</Center><End>6420000.000000 617014.956747</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="X106">
          <PVI>184930.000000 260.000</PVI>
          <PVI>185015.135965 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="184930.000000" appliedCant="0"/>
        <CantStation station="185015.135965" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Ladder" staStart="185080.000000" length="165.004176">
      <CoordGeom>
        <Curve rot="cw" radius="300.0000" length="49.544603"><Start>6420000.000000 617080.000000</Start><Center>6419700.000000 617080.000000</Center><End>6419995.918177 617129.319696</End></Curve>
        <Line length="65.914970"><Start>6419995.918177 617129.319696</Start><End>6419985.081823 617194.337822</End></Line>
        <Curve rot="ccw" radius="300.0000" length="49.544603"><Start>6419985.081823 617194.337822</Start><Center>6420281.000000 617243.657518</Center><End>6419981.000000 617243.657518</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Ladder">
          <PVI>185080.000000 260.000</PVI>
          <PVI>185245.004176 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="185080.000000" appliedCant="0"/>
        <CantStation station="185245.004176" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Slip" staStart="185137.000000" length="49.544603">
      <CoordGeom>
        <Curve rot="cw" radius="300.0000" length="49.544603"><Start>6419990.500000 617137.000000</Start><Center>6419690.500000 617137.000000</Center><End>6419986.418177 617186.319696</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Slip">
          <PVI>185137.000000 260.000</PVI>
          <PVI>185186.544603 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="185137.000000" appliedCant="0"/>
        <CantStation station="185186.544603" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Up siding" staStart="183600.000000" length="341.179217">
      <CoordGeom>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6419995.500000 615600.000000</Start><Center>6419695.500000 615600.000000</Center><End>6419994.463727 615624.913644</End></Curve>
        <Line length="35.251226"><Start>6419994.463727 615624.913644</Start><End>6419991.536273 615660.043103</End></Line>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6419991.536273 615660.043103</Start><Center>6420290.500000 615684.956747</Center><End>6419990.500000 615684.956747</End></Curve>
        <Line length="256.043253"><Start>6419990.500000 615684.956747</Start><End>6419990.500000 615941.000000</End></Line>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Up siding">
          <PVI>183600.000000 260.000</PVI>
          <PVI>183941.179217 260.000</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="183600.000000" appliedCant="0"/>
        <CantStation station="183941.179217" appliedCant="0"/>
      </Cant>
    </Alignment>
    <Alignment name="Down siding" staStart="185359.000000" length="341.179217">
      <CoordGeom>
        <Line length="256.043253"><Start>6420005.000000 617359.000000</Start><End>6420005.000000 617615.043253</End></Line>
        <Curve rot="cw" radius="300.0000" length="24.942370"><Start>6420005.000000 617615.043253</Start><Center>6419705.000000 617615.043253</Center><End>6420003.963727 617639.956897</End></Curve>
        <Line length="35.251226"><Start>6420003.963727 617639.956897</Start><End>6420001.036273 617675.086356</End></Line>
        <Curve rot="ccw" radius="300.0000" length="24.942370"><Start>6420001.036273 617675.086356</Start><Center>6420300.000000 617700.000000</Center><End>6420000.000000 617700.000000</End></Curve>
      </CoordGeom>
      <Profile>
        <ProfAlign name="Down siding">
          <PVI>185359.000000 260.000</PVI>
          <PVI>185700.179217 260.001</PVI>
        </ProfAlign>
      </Profile>
      <Cant gauge="1.435">
        <CantStation station="185359.000000" appliedCant="0"/>
        <CantStation station="185700.179217" appliedCant="0"/>
      </Cant>
    </Alignment>
  </Alignments>
</LandXML>
