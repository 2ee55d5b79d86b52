"""Sheets as one SVG, each below the last, in millimetres."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from designer.cancellation import cancellable
from drawings.plans.composing.fonts import FAMILY, printable
from drawings.plans.composing.marks import Circle, Mark, Path, Sheet
from drawings.plans.composing.plan import printed

_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}


def svg_bytes(sheets: Sequence[Sheet]) -> bytes:
    width, height = max(sheet.size.real for sheet in sheets), sum(sheet.size.imag for sheet in sheets)
    root = Element(
        "svg",
        {"font-family": f"'{FAMILY}', 'Arial Narrow', Arial, sans-serif", "stroke-linejoin": "round"},
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width:g}mm",
        height=f"{height:g}mm",
        viewBox=f"0 0 {width:g} {height:g}",
    )
    SubElement(root, "title").text = printable(sheets[0].title)
    SubElement(root, "rect", width="100%", height="100%", fill="#ffffff")
    bottom = 0.0
    for sheet in cancellable(sheets):
        bottom += sheet.size.imag
        for panel in sheet.panels:
            # A nested svg clips what it holds. Its y runs down, so marks are drawn with theirs negated.
            across, up = f"{panel.size.real + 0.4:g}", f"{panel.size.imag + 0.4:g}"
            x, y = panel.corner.real - 0.2, bottom - panel.corner.imag - panel.size.imag - 0.2
            frame = f"-0.2 {-panel.size.imag - 0.2:g} {across} {up}"
            group = SubElement(root, "svg", x=f"{x:g}", y=f"{y:g}", width=across, height=up, viewBox=frame)
            group.extend(map(_element, panel.marks))
    indent(root, "")
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _element(mark: Mark) -> Element:
    layer = printed(mark.layer)
    style = {"class": mark.layer, "fill": layer.colour}
    if isinstance(mark, Path | Circle) and not mark.filled:
        style |= {"fill": "none", "stroke": layer.colour, "stroke-width": f"{layer.width:g}"}
        style |= {"stroke-dasharray": "3 1"} if layer.dashed else {}
    if isinstance(mark, Path):
        return Element("polyline", style, points=" ".join(f"{p.real:.3f},{-p.imag:.3f}" for p in mark.points.tolist()))
    if isinstance(mark, Circle):
        return Element(
            "circle", style, cx=f"{mark.centre.real:.3f}", cy=f"{-mark.centre.imag:.3f}", r=f"{mark.radius:g}"
        )
    style |= {"font-size": f"{mark.size:g}", "text-anchor": _ANCHORS[mark.align]}
    style |= {"font-weight": "bold"} if mark.bold else {}
    text = Element("text", style, x=f"{mark.at.real:.3f}", y=f"{-mark.at.imag:.3f}")
    text.text = mark.text
    return text
