"""No edit to what an entity plots is ever `same`, and saving it again always is."""

import math
import random

import pytest
from ezdxf.entities import DXFGraphic, factory
from ezdxf.math import Matrix44

from drawings.comparing.vector.comparison import compare_dxf, compare_readings
from drawings.comparing.vector.dxf_reader import read
from tests.support.dxf_kinds import COMMON, KINDS, PENLESS, sheet, write_files

SEALED = {"3D solid", "embedded object", "proxy", "foreign object", "annotative text"}


def saved(path, kind, edit=None, version="R2018"):
    drawing = sheet(version)
    entity = KINDS[kind][0](drawing.modelspace())
    if edit:
        edit(entity)
    drawing.saveas(path)
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_each_edit_is_found(tmp_path, kind):
    write_files(tmp_path)
    old, edits = read(saved(tmp_path / "old.dxf", kind)), KINDS[kind][1]
    pen = {} if kind in PENLESS else dict(random.Random(kind).sample(list(COMMON.items()), 1))
    for name, edit in (edits | pen).items():
        comparison = compare_readings(old, read(saved(tmp_path / "new.dxf", kind, edit)))
        unread = (kind in SEALED and name not in pen) or (kind, name) == ("image", "file")
        assert comparison.result == ("incomplete" if unread else "different"), name


def everything(version, leaving=()):
    """Each kind in a block of its own, well apart."""
    drawing = sheet(version)
    for number, (kind, (draw, _)) in enumerate(KINDS.items()):
        if kind not in {"block", "stretched block", *leaving}:
            draw(block := drawing.blocks.new(f"KIND{number}"))
            drawing.modelspace().add_blockref(block.name, (number % 7 * 90, 100 + number // 7 * 90))
    return drawing


@pytest.mark.parametrize(("version", "form"), [("R2018", "bin"), ("R2013", "asc"), ("R2004", "asc")])
def test_another_version_is_the_same(tmp_path, version, form):
    write_files(tmp_path)
    # Older versions hold a solid in another form, and have no meshes, multileaders or underlays.
    leaving = {"3D solid", "mesh", "multileader", "underlay", "helix"} if version == "R2004" else ()
    everything("R2018", leaving).saveas(tmp_path / "old.dxf")
    everything(version, leaving).saveas(tmp_path / "new.dxf", fmt=form)
    comparison = compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf")
    assert (comparison.changes, comparison.gaps) == ([], [])


@pytest.mark.parametrize("explode", [False, True])
def test_a_shift_turn_and_scale_of_everything_is_the_same(tmp_path, explode):
    write_files(tmp_path)
    # ezdxf cannot explode some of these, and would draw the rest afresh, not just as they were.
    lost = {*SEALED, "table", "shape", "clipped block", "dimension with no block", "leader", "tolerance", "multileader"}
    lost |= {"dimension", "multiline"}
    leaving = {"viewport", *(lost if explode else ())}
    everything("R2018", leaving).saveas(tmp_path / "old.dxf")
    space = (drawing := everything("R2018", leaving)).modelspace()
    for entity in list(space):
        entity.transform(Matrix44.scale(25.4) @ Matrix44.z_rotate(math.radians(37)) @ Matrix44.translate(5e5, 6e6, 0))
        if explode and entity.dxftype() == "INSERT":
            entity.explode()
    drawing.saveas(tmp_path / "new.dxf")
    comparison = compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf")
    assert ([change.label for change in comparison.changes], comparison.gaps) == ([], [])


def test_every_kind_that_ezdxf_knows_is_edited():
    """A kind that is read just as its parent is needs no edits of its own."""
    known = {each for each in factory.ENTITY_CLASSES.values() if issubclass(each, DXFGraphic)}
    edited = {type(draw(sheet().modelspace())) for draw, _ in KINDS.values()}
    rest = {each.DXFTYPE for each in known if not any(issubclass(each, one) for one in edited)}
    solids = {name for name in rest if name.endswith("SURFACE")} | {"BODY", "REGION"}
    parts, alike = {"ATTRIB", "SEQEND", "VERTEX"}, {"DWFUNDERLAY", "DGNUNDERLAY", "PDFREFERENCE", "LIGHT"}
    assert rest <= solids | parts | alike
