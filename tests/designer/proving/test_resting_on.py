"""A proof is no better than its drawing, and is kept no longer than its inputs."""

from dataclasses import replace

import pytest
from msgspec.structs import replace as changed_project

from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.kept import kept_proof
from designer.proving.proof import prove
from designer.railway.design import Design
from designer.storage.user_data import data_folder
from drawings.examples import example
from tests.support.layouts import ANGLE, design, item, straight, track
from tests.support.signalling import plain_line

JUNCTION = example("junction")


def changed(name, **details):
    return Design(
        JUNCTION.with_items([next(each for each in JUNCTION.items if each.id == name).with_details(**details)])
    )


def reasons(design):
    proof = prove(design)
    assert "violated" not in {each.result for each in proof.properties}
    return " ".join(proof.reasons)


def test_a_turnout_that_the_schedule_lacks_has_nothing_proved_of_it():
    project = changed_project(JUNCTION, items=tuple(each for each in JUNCTION.items if each.id != "101"))
    proof = prove(Design(project))
    assert {each.result for each in proof.properties if "T1" in each.name} == {"unknown"}
    assert "No points item says how the turnout" in " ".join(proof.reasons)


def test_points_with_no_detection_are_named():
    assert "101 has no detection" in reasons(changed("101", detected=False))


@pytest.mark.parametrize(("seconds", "is_proved"), [(159, False), (160, True), (200, True)])
def test_an_overlap_that_is_freed_while_a_train_may_be_moving(seconds, is_proved):
    # 1500 m at 40 km/h takes 135 s, and stopping at 0.5 m/s² takes 22.2 s.
    proof = prove(plain_line(s3={"overlap_release": seconds}))
    assert (proof.proved, "Make its release 160 s" in " ".join(proof.reasons)) == (is_proved, not is_proved)


def test_a_proof_is_kept_until_the_project_or_the_logic_changes():
    runs, design = [], Design(JUNCTION)
    logic = compiled(control_tables(design)).logic
    edited = replace(logic, equations=logic.equations | {"3AHR": "3AUR"})

    def proved(design, logic=None, afresh=False, seconds=60):
        before = len(runs)
        proof = kept_proof(design, logic, lambda: runs.append(1) or prove(design, logic, seconds), afresh)
        return proof.proved, len(runs) > before

    assert proved(design, seconds=0) == (False, True)
    assert [proved(design), proved(Design(JUNCTION)), proved(design, afresh=True)] == [
        (True, True),
        (True, False),
        (True, True),
    ]
    assert [proved(design, edited), proved(changed("101", detected=False))] == [(False, True)] * 2
    for file in (data_folder() / "proofs").iterdir():
        file.write_bytes(file.read_bytes().replace(b"violated", b"proved").replace(b"settles", b"rests"))
    assert [proved(design, edited), proved(design)] == [(False, True), (True, True)]


def test_nothing_is_proved_of_equipment_that_is_not_there():
    names = " ".join(each.name for each in prove(plain_line()).properties).lower()
    assert "meets or fouls" in names
    assert [word for word in ("points", "key", "trap", "call-on", "indicat") if word in names] == []


def test_an_indicator_alone_gives_power_points_no_approach_locking():
    tracks = straight("Main", 0, 4000), track("Branch", 2000, ANGLE, 1800)
    joints = item("J1", "joint", "Main", 1980), item("J2", "joint", "Main", 2080), item("J3", "joint", "Branch", 80)
    subject = design(
        tracks, item("101", "points", "Main", 2000), item("P", "point-indicator", "Main", 1970, "down"), *joints
    )
    assert "Nothing gives 101 any approach locking" in reasons(subject)
