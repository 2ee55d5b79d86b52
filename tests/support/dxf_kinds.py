"""One of each kind of DXF entity, and an edit to each thing that it plots."""

import ezdxf
from ezdxf.acis import api as acis
from ezdxf.entities import factory
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.math import Vec2
from ezdxf.render import forms
from ezdxf.render.mleader import ConnectionSide
from ezdxf.xclip import XClip
from PIL import Image

SQUARE = [(50, 50), (60, 50), (60, 58), (50, 58)]


def sheet(version="R2018"):
    """Enough to register by, and clear of the square from 45, 45 to 75, 75."""
    drawing = ezdxf.new(version)
    drawing.linetypes.add("DASHED", [1.5, 1.0, -0.5])
    drawing.styles.add("OTHER", font="romans.shx")
    for name, colour in ("WIRES", 7), ("NEW", 1):
        drawing.layers.add(name, color=colour)
    for row in range(4):
        drawing.modelspace().add_line((0, row * 10), (100 + row * row, row * 10), {"layer": "WIRES"})
        drawing.modelspace().add_text(f"{row}TR", height=2).set_placement((5, row * 10 + 1))
    return drawing


def write_files(folder):
    for name, shade in ("a.png", 0), ("b.png", 99):
        Image.new("L", (8, 8), shade).save(folder / name)
        Image.new("L", (8, 8), shade).save((folder / name).with_suffix(".pdf"))


def setting(**values):
    """An edit for each."""
    return {name: lambda e, name=name, value=value: e.dxf.set(name, value) for name, value in values.items()}


def wording(**texts):
    return {name: lambda e, text=text: setattr(e, "text", text) for name, text in texts.items()}


def header(name, value):
    return {name: lambda e: e.doc.header.__setitem__(name, value)}


def raw(space, text):
    entity = factory.load(ExtendedTags.from_text(text.replace("|", "\n") + "\n"), space.doc)
    factory.bind(entity, space.doc)
    space.add_entity(entity)
    return entity


def retagged(tags, code, value):
    tags.set_first(ezdxf.lldxf.types.dxftag(code, value))


def symbol(space):
    block = space.doc.blocks.new("SIGNAL")
    block.add_circle((0, 0), 1, {"color": 0, "lineweight": -2})
    block.add_lwpolyline([(1, 0, 0.3, 0.3, 0.2), (4, 1)])
    insert = space.add_blockref("SIGNAL", (50, 50))
    insert.add_attrib("NAME", "12A", (50, 53))
    return insert


def stretched(space):
    insert = symbol(space)
    insert.block().add_wipeout([(0, 2), (2, 3)])
    insert.dxf.xscale = -2
    return insert


def clipped(space):
    XClip(insert := symbol(space)).set_block_clipping_path([(-2, -2), (3, 2)])
    return insert


def hatch(space):
    made = space.add_hatch()
    made.set_pattern_fill("ANSI31")
    made.paths.add_polyline_path(SQUARE)
    made.paths.add_polyline_path([(52, 52), (54, 52), (54, 54)], flags=0)
    return made


def filled(made):
    made.paths.add_polyline_path(SQUARE)
    return made


def multileader(space):
    builder = space.add_multileader_mtext()
    builder.set_content("FOUL")
    builder.add_leader_line(ConnectionSide.left, [Vec2(50, 50)])
    builder.build(Vec2(70, 65))
    return builder.multileader


def mesh(space):
    return forms.cube().scale_uniform(5).translate(55, 55, 0).render_mesh(space)


def polymesh(space):
    made = space.add_polymesh((3, 3))
    for row in range(3):
        for column in range(3):
            made.set_mesh_vertex((row, column), (50 + 4 * row + column**2, 50 + 4 * column + row**2, row))
    return made


def polyface(space):
    (made := space.add_polyface()).append_face(SQUARE)
    return made


def solid(space, entity=None, size=5):
    entity = entity or space.add_3dsolid()
    acis.export_dxf(entity, [acis.body_from_mesh(forms.cube().scale_uniform(size).translate(55, 55, 0))])
    return entity


def table(space):
    block = space.doc.blocks.new("*T1")
    block.add_lwpolyline([(0, 0), (20, 0), (20, -5), (0, -5)], close=True)
    block.add_mtext("A6", {"insert": (1, -1)})
    return raw(
        space,
        "0|ACAD_TABLE|100|AcDbEntity|8|0|100|AcDbBlockReference|2|*T1|10|50|20|60|30|0|100|AcDbTable|11|1|21|0|31|0"
        "|91|1|92|1|171|1|301|CELL_VALUE|302|A6",
    )


def dimension(space):
    return space.add_linear_dim((50, 60), (50, 50), (70, 50), dimstyle="Standard")


def image(space):
    return space.add_image(space.doc.add_image_def("a.png", (8, 8)), (50, 50), (8, 8))


def underlay(space):
    return space.add_underlay(space.doc.add_underlay_def("a.pdf", "pdf", "1"), (50, 50, 0))


def viewport(space):
    return space.doc.layout("Layout1").add_viewport((100, 100), (120, 80), (50, 30), 80)


def cut_to_shape(port):
    port.dxf.clipping_boundary_handle = port.get_layout().add_circle((100, 100), 30, {"invisible": 1}).dxf.handle
    port.dxf.flags |= 0x10000


def recoloured_in(port):
    overrides = port.doc.layers.get("WIRES").get_vp_overrides()
    overrides.set_color(port.dxf.handle, 3)
    overrides.commit()


def annotative(space):
    text = space.add_text("A6").set_placement((50, 50))
    scales = text.new_extension_dict().add_dictionary("AcDbContextDataManager").add_new_dict("ACDB_ANNOTATIONSCALES")
    for name in "*A1", "*A2":
        scales.add_xrecord(name).reset([(10, (50, 50))])
    return text


def moved_at_another_scale(text):
    text.get_extension_dict()["AcDbContextDataManager"]["ACDB_ANNOTATIONSCALES"]["*A2"].reset([(10, (55, 50))])


def of_layer(**values):
    return {f"layer {k}": lambda e, k=k, v=v: e.doc.layers.get("NEW").dxf.set(k, v) for k, v in values.items()}


def vertex(**values):
    return {f"vertex {k}": lambda e, k=k, v=v: e.vertices[1].dxf.set(k, v) for k, v in values.items()}


def corner(**points):
    return {name: lambda e, point=point: e.__setitem__(0, point) for name, point in points.items()}


def restyled(**values):
    return {k: lambda e, k=k, v=v: e.doc.dimstyles.get("Standard").dxf.set(k, v) for k, v in values.items()}


COMMON = setting(color=3, true_color=0x102030, lineweight=50, linetype="DASHED", transparency=0x02000080, layer="NEW")
"""Edits to the pen, for the kinds that draw with their own."""

KINDS = {
    "line": (
        lambda s: s.add_line((50, 50), (60, 55)),
        setting(end=(60, 55.05), start=(50, 50, 0.05), thickness=1, invisible=1) | COMMON,
    ),
    "dot": (lambda s: s.add_line((50, 50), (50, 50)), setting(lineweight=100, invisible=1)),
    "dashed line": (
        lambda s: s.add_line((50, 50), (60, 55), {"linetype": "DASHED"}),
        setting(ltscale=2)
        | header("$LTSCALE", 3)
        | {"pattern": lambda e: e.doc.linetypes.get("DASHED").setup_pattern([2, 1.5, -0.5])},
    ),
    "line on a layer": (
        lambda s: s.add_line((50, 50), (60, 55), {"layer": "NEW"}),
        of_layer(color=3, true_color=255, linetype="DASHED", lineweight=70, plot=0, flags=1)
        | {"off": lambda e: e.doc.layers.get("NEW").off()}
        | {"faded": lambda e: setattr(e.doc.layers.get("NEW"), "transparency", 0.5)},
    ),
    "circle": (lambda s: s.add_circle((55, 55), 3), setting(radius=3.05, center=(55, 55, 1))),
    "arc": (lambda s: s.add_arc((55, 55), 3, 0, 90), setting(end_angle=95, extrusion=(0, 0.1, 1))),
    "ellipse": (lambda s: s.add_ellipse((55, 55), (4, 0), 0.5), setting(ratio=0.6, end_param=5, center=(55, 55, 2))),
    "spline": (
        lambda s: s.add_open_spline(SQUARE),
        {"height": lambda e: e.control_points.__setitem__(1, (60, 50, 1))}
        | {"weights": lambda e: setattr(e, "weights", [1, 2, 1, 1])},
    ),
    "helix": (lambda s: s.add_helix(3, 1, 2).translate(55, 55, 0), {"pitch": lambda e: e.scale(1, 1, 2)}),
    "point": (lambda s: s.add_point((55, 55)), setting(location=(55, 55, 1)) | header("$PDMODE", 3)),
    "polyline": (
        lambda s: s.add_lwpolyline(SQUARE, dxfattribs={"linetype": "DASHED"}),
        setting(const_width=0.5, elevation=2, flags=128)
        | corner(taper=(50, 50, 0, 1, 0), bulge=(50, 50, 0, 0, 0.1))
        | {"closed": lambda e: e.close()},
    ),
    "2D polyline": (lambda s: s.add_polyline2d(SQUARE), setting(default_end_width=1) | vertex(start_width=1)),
    "3D polyline": (lambda s: s.add_polyline3d(SQUARE), vertex(location=(60, 50, 0.1)) | {"shut": lambda e: e.close()}),
    "polygon mesh": (polymesh, vertex(location=(51, 54, 3)) | setting(flags=16 | 32)),
    "polyface": (polyface, vertex(location=(60, 50, 3)) | {"face": lambda e: e.vertices[-1].dxf.set("color", 1)}),
    "mesh": (mesh, setting(subdivision_levels=2) | {"raised": lambda e: e.translate(0, 0, 1)}),
    "face": (lambda s: s.add_3dface(SQUARE), setting(invisible_edges=2, vtx1=(60, 50, 1))),
    "solid": (lambda s: s.add_solid(SQUARE[:3]), setting(vtx1=(61, 50)) | header("$FILLMODE", 0)),
    "trace": (lambda s: s.add_trace(SQUARE), setting(vtx1=(61, 50))),
    "hatch": (
        hatch,
        setting(hatch_style=2)
        | {
            "pattern": lambda e: e.set_pattern_fill("ANSI37"),
            "scale": lambda e: e.set_pattern_scale(2),
            "angle": lambda e: e.set_pattern_angle(15),
            "origin": lambda e: setattr(e.pattern.lines[0], "base_point", Vec2(0, 1)),
            "spacing": lambda e: setattr(e.pattern.lines[0], "offset", Vec2(0, 1)),
            "background": lambda e: setattr(e, "bgcolor", (9, 9, 9)),
            "solid": lambda e: e.set_solid_fill(256),
        },
    ),
    "solid hatch": (lambda s: filled(s.add_hatch()), {"gradient": lambda e: e.set_gradient((0, 0, 0), (9, 9, 9))}),
    "filled polygon": (lambda s: filled(s.add_mpolygon(fill_color=1)), setting(fill_color=3)),
    "text": (
        lambda s: s.add_text("A6 TPR", height=2).set_placement((50, 50)),
        setting(text="A8 TPR", height=2.02, rotation=0.4, width=0.8, oblique=15, style="OTHER", valign=1)
        | setting(text_generation_flag=2, insert=(50, 50, 1))
        | {"spaces": lambda e: e.dxf.set("text", "A6    TPR")}
        | {"font": lambda e: e.doc.styles.get("Standard").dxf.set("font", "arial.ttf")},
    ),
    "annotative text": (annotative, {"other scale": moved_at_another_scale}),
    "fitted text": (
        lambda s: s.add_text("A6", dxfattribs={"insert": (50, 50), "align_point": (60, 50), "halign": 5}),
        setting(align_point=(65, 50), halign=3),
    ),
    "attribute definition": (lambda s: s.add_attdef("NAME", (50, 50)), setting(tag="KM")),
    "paragraph": (
        lambda s: s.add_mtext("UP 1/2 MAIN", {"insert": (50, 60), "char_height": 2, "width": 12}),
        setting(width=8, style="OTHER", line_spacing_factor=2, flow_direction=3, attachment_point=2)
        | wording(colour=r"UP {\C1;1/2} MAIN", size=r"UP {\H2x;1/2} MAIN", stack=r"UP \S1/2; MAIN")
        | wording(font=r"\fArial|b1;UP 1/2 MAIN", wide=r"\W2;UP 1/2 MAIN", slant=r"UP \Q15;1/2 MAIN")
        | wording(tracking=r"\T2;UP 1/2 MAIN", centred=r"\pxqc;UP 1/2 MAIN", rgb=r"\c255;UP 1/2 MAIN")
        | {"mask": lambda e: e.set_bg_color("canvas"), "frame": lambda e: e.set_bg_color(None, text_frame=True)},
    ),
    "block": (
        symbol,
        setting(xscale=-1, rotation=5, color=1, lineweight=50, insert=(50, 50, 1))
        | {
            "array": lambda e: e.grid((2, 1), (9, 9)),
            "value": lambda e: e.attribs[0].dxf.set("text", "12B"),
            "hidden value": lambda e: e.attribs[0].dxf.set("flags", 1),
            "hidden value added": lambda e: e.add_attrib("TYPE", "QN1", (50, 48), {"flags": 1}),
            "clipped": lambda e: XClip(e).set_block_clipping_path([(-2, -2), (3, 2)]),
        }
        | header("$ATTMODE", 0),
    ),
    "stretched block": (
        stretched,
        {"width": lambda e: e.block()[1].__setitem__(0, (1, 0, 0.6, 0.6, 0.2))}
        | {"wipeout": lambda e: e.block()[2].translate(1, 0, 0)},
    ),
    "clipped block": (
        clipped,
        {
            "boundary": lambda e: XClip(e).set_block_clipping_path([(-2, -2), (2, 2)]),
            "off": lambda e: XClip(e).disable_clipping(),
            "inverted": lambda e: XClip(e).invert_clipping_path(ignore_acad_compatibility=True),
        },
    ),
    "dimension": (lambda s: dimension(s).render().dimension, setting(text="3.2 m", defpoint3=(71, 50))),
    "dimension with no block": (
        lambda s: dimension(s).dimension,
        setting(text="3.2 m", defpoint3=(71, 50), defpoint=(50, 62)) | restyled(dimtxt=4, dimlwd=50),
    ),
    "leader": (
        lambda s: s.add_leader([(50, 50), (60, 60), (65, 60)], "Standard"),
        setting(has_arrowhead=0, path_type=1)
        | restyled(dimasz=4)
        | {"reversed": lambda e: e.set_vertices(e.vertices[::-1])},
    ),
    "multileader": (
        multileader,
        setting(has_text_frame=1, leader_lineweight=50, leader_type=0)
        | {
            "words": lambda e: setattr(e.context.mtext, "default_content", "CLEAR"),
            "arrow size": lambda e: setattr(e.context, "arrow_head_size", 9),
            "arrow": lambda e: e.dxf.update(
                {"arrow_head_handle": ezdxf.ARROWS.arrow_handle(e.doc.blocks, "DOT"), "property_override_flags": -1}
            ),
        },
    ),
    "multiline": (
        lambda s: s.add_mline(SQUARE),
        {"scale": lambda e: e.set_scale_factor(2), "caps": lambda e: e.style.dxf.set("flags", 16)},
    ),
    "table": (
        table,
        {
            "drawn cell": lambda e: setattr(e.doc.blocks["*T1"][1], "text", "A8"),
            "stored cell": lambda e: retagged(e.xtags.subclasses[3], 302, "A8"),
            "turned": lambda e: retagged(e.xtags.subclasses[3], 11, (0, 1, 0)),
        },
    ),
    "tolerance": (
        lambda s: s.new_entity("TOLERANCE", {"insert": (50, 50), "content": "%%v0.1"}),
        setting(content="%%v0.2", x_axis_vector=(0, 1), insert=(51, 50)) | restyled(dimtxt=4),
    ),
    "shape": (lambda s: s.add_shape("BOX", (50, 50)), setting(name="BAT", size=2, rotation=9, xscale=2, oblique=9)),
    "ray": (lambda s: s.add_ray((50, 50), (1, 0)), setting(unit_vector=(-1, 0), start=(51, 50))),
    "construction line": (lambda s: s.add_xline((50, 50), (1, 0)), setting(unit_vector=(0, 1), start=(50, 51))),
    "wipeout": (
        lambda s: s.add_wipeout([(2, 8), (20, 14)]),
        {
            "shape": lambda e: e.set_masking_area([(2, 8), (25, 14)]),
            "frame": lambda e: e.doc.set_wipeout_variables(1),
            "sent to the back": lambda e: e.get_layout().set_redraw_order({e.dxf.handle: "1"}),
        },
    ),
    "fill over text": (
        lambda s: s.add_solid([(2, 10.5), (20, 10.5), (2, 14), (20, 14)], {"color": 2}),
        {"sent to the back": lambda e: e.get_layout().set_redraw_order({e.dxf.handle: "1"})},
    ),
    "image": (
        image,
        setting(fade=50, brightness=9, flags=0, u_pixel=(2, 0), insert=(51, 50))
        | {"file": lambda e: e.image_def.dxf.set("filename", "b.png")}
        | {"clipped": lambda e: e.set_boundary_path([(0, 0), (3, 3)])},
    ),
    "underlay": (
        underlay,
        setting(scale_x=2, rotation=9, fade=30, flags=0)
        | {"page": lambda e: e.get_underlay_def().dxf.set("name", "2")}
        | {"clipped": lambda e: e.set_boundary_path([(0, 0), (3, 3)])},
    ),
    "3D solid": (solid, {"shape": lambda e: solid(None, e, 6)}),
    "embedded object": (
        lambda s: raw(s, "0|OLE2FRAME|100|AcDbEntity|8|0|100|AcDbOle2Frame|10|50|20|60|30|0|11|60|21|50|31|0|310|AB"),
        {"data": lambda e: retagged(e.acdb_ole2frame, 310, b"\xac")},
    ),
    "proxy": (
        lambda s: raw(s, "0|ACAD_PROXY_ENTITY|100|AcDbEntity|8|0|100|AcDbProxyEntity|90|498|93|8|310|AB"),
        {"data": lambda e: retagged(e.acdb_proxy_entity, 310, b"\xac")},
    ),
    "foreign object": (
        lambda s: raw(s, "0|AECC_ALIGNMENT|100|AcDbEntity|8|0|100|AeccDbAlignment|10|50|20|50|30|0|40|300"),
        {"data": lambda e: retagged(e.xtags.subclasses[2], 40, 250)},
    ),
    "viewport": (
        viewport,
        setting(center=(101, 100), width=110, view_center_point=(51, 30), view_height=40, view_twist_angle=5)
        | setting(status=0, flags=0x20000, view_direction_vector=(0, 1, 1), view_target_point=(9, 0))
        | {"frozen": lambda e: e.freeze("WIRES"), "clipped": cut_to_shape, "layer colour": recoloured_in},
    ),
}
"""By name: what draws it in model space, and the edits."""

PENLESS = {"line", "dashed line", "line on a layer", "polyline", "block", "stretched block", "clipped block"}
PENLESS |= {"dimension", "dimension with no block", "multileader", "table", "foreign object", "multiline"}
"""Those that have the edits of the pen already, or whose parts have pens of their own."""
