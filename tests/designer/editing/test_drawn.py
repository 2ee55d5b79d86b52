"""Each change to drawn track, against closed forms, and what the equipment does."""

import math
from pathlib import Path

import pytest
from msgspec.structs import replace

from benchmarks.corridor import corridor
from designer.editing import track_data
from designer.editing.annotations import track_anchor, with_notes
from designer.editing.drawn import track_edits
from designer.editing.drawn.item_edits import altered, moved_items
from designer.editing.drawn.locks import LockedError
from designer.editing.drawn.removal import removed, trimmed
from designer.editing.drawn.revision import revised
from designer.editing.drawn.track_edits import taken_over, with_centres, with_length
from designer.editing.drawn.turnout_edits import moved_points, other_hand, resized
from designer.editing.shapes import typed
from designer.editing.templates import Template, with_template
from designer.editing.track_columns import with_radius, with_track_column
from designer.editing.tracks import FREEHAND, portion
from designer.editing.turnouts import with_turnout
from designer.errors import InputError
from designer.geometry.curves import element_from, end_of
from designer.model.notes import PlacedDimension
from designer.model.numbers import metres
from designer.model.project import Project
from designer.model.track import DOWN, UP, Beside, Cant, Course, Level, Link, Open, Position
from designer.model.turnout_sizes import NOMINAL, USUAL
from designer.railway.design import Design
from designer.railway.note_places import wording
from designer.rules.checking.report import check
from designer.storage.project_file import load
from drawings.examples import example
from tests.support import layouts
from tests.support.curved_loop import curved_loop_with_siding
from tests.support.layouts import GAP, HALF, item, junction, project, straight
from tests.support.soundness import faults

LOOP = with_template(Project(), Template("loop", "Here"))
TOE = LOOP.item("101").distance
DOUBLE = with_template(Project(), Template("crossover", "Here"))


def moved(subject, name, by):
    points = subject.item(name)
    return moved_points(subject, {name: Position(points.track, points.distance + by)}).project


def margins(subject):
    """Every distance that a rule measured, and met."""
    return {f.key: f.measured for f in check(Design(subject)).passed if f.measured is not None and f.unit == "m"}


def eastings(subject):
    design = Design(subject)
    return {each.id: design.index.point(each.position).real for each in subject.items}


def clearance(subject, name):
    design = Design(subject)
    return design.clearance_on(design.turnout_of[name], design.turnout_of[name].through)[1]


def nominal_clearance(radius, rate):
    """On the straight past the arc, which meets the main line's axis at the arc's tangent point."""
    angle = math.atan(1 / rate)
    return radius * math.tan(angle / 2) + (GAP + HALF + HALF * math.cos(angle)) / math.sin(angle)


@pytest.mark.parametrize("by", [30, -30, 400])
def test_all_that_serves_a_turnout_moves_as_far_as_it_does_and_nothing_else(by):
    before, after = eastings(LOOP), eastings(moved(LOOP, "101", by))
    middle = before["Here"]
    for name in before.keys() - {"Here"}:
        assert after[name] - before[name] == pytest.approx(by if before[name] < middle else 0, abs=0.001), name


def test_a_level_crossing_and_its_joints_stay_on_the_ground():
    road = TOE - 1200
    subject = LOOP.with_items(
        [
            item("LX", "level-crossing", "Main", road, location="Here"),
            item("JX", "joint", "Main", road + 450, location="Here"),
        ]
    )
    after = moved(subject, "101", 50)
    assert (after.item("LX").distance, after.item("JX").distance) == (road, road + 450)


def test_a_new_size_has_its_nominal_clearance_point_and_joints_keep_their_offset():
    wide = with_centres(LOOP, "Loop", 8).project
    after = resized(wide, "101", "800m - 1 in 15", {}).project
    assert clearance(wide, "101") == pytest.approx(nominal_clearance(300, 12), abs=0.001)
    assert clearance(after, "101") == pytest.approx(nominal_clearance(800, 15), abs=0.001)
    assert after.item("101").size == "Tangential 800:15"
    offsets = [{k: v for k, v in margins(each).items() if k.startswith("joint-offset")} for each in (wide, after)]
    assert offsets[0] and offsets[1] == pytest.approx(offsets[0], abs=0.0011)


def test_back_drives_and_hand_follow_only_if_they_were_right():
    after = resized(DOUBLE, "101B", "Tangential 1200:24", {}).project
    assert [(after.item(n).size, after.item(n).back_drives) for n in ("101A", "101B")] == [
        ("Tangential 1200:24", 2)
    ] * 2
    turned = other_hand(after.with_items([after.item("101B").with_details(hand="LHSNC")]), "Crossover").project
    assert (after.item("101A").hand, turned.item("101A").hand, turned.item("101B").hand) == ("RHSNC", "LHSNC", "LHSNC")
    assert list(faults(turned)) == []


@pytest.mark.parametrize("radius", [800, -2500, 0])
def test_a_new_radius_takes_the_loop_and_siding_round_with_it(radius):
    before = curved_loop_with_siding()
    after = with_radius(before, "Main", str(radius)).project
    design = Design(after)
    for track, centres in (("Loop", 4.5), ("Siding", 9.0)):
        point = design.index.point(Position(track, 200))
        assert design.index.centrelines["Main"].foot(point)[1].imag == pytest.approx(centres, abs=0.001)
    assert (list(faults(after)), check(design).errors) == ([], [])


def test_drawn_track_is_chained_afresh_with_its_host():
    after = track_data.with_start_chainage(curved_loop_with_siding(), "Main", "200000")
    shifts = [
        new.start_chainage - old.start_chainage
        for old, new in zip(curved_loop_with_siding().tracks, after.tracks, strict=True)
    ]
    assert shifts == pytest.approx([shifts[0]] * 3, abs=0.002)
    assert after.items == curved_loop_with_siding().items


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: moved(LOOP, "101", 950), "too short to come parallel"),
        (lambda: moved(LOOP, "101", -2000), "would lie .* off the end of Main"),
        (lambda: with_centres(LOOP, "Loop", 3.0), "never get clear"),
        (lambda: moved(curved_loop_with_siding(), "101", 260), "Siding does not fit"),
        (lambda: with_centres(LOOP, "Main", 5), "Only a track that is drawn beside another"),
        (lambda: resized(LOOP, "101", "Huge", {}), "not a size that can be drawn"),
        (lambda: trimmed(LOOP, Course("Loop", 20, UP)), "cut a turnout in two"),
        (lambda: trimmed(LOOP, Course("Main", TOE + 100, UP)), "Loop would be left with nothing to hang on"),
        (lambda: track_edits.split(LOOP, Position("Main", TOE + 100)), "Loop is drawn along Main there"),
        (
            lambda: other_hand(
                LOOP.with_tracks(
                    [replace(straight("Other", 0, 9000), elements=track_edits.translated(LOOP.tracks[0], -3j).elements)]
                ),
                "Loop",
            ),
            "cut through",
        ),
    ],
)
def test_a_change_that_cannot_fit_says_why(change, cause):
    with pytest.raises(InputError, match=cause):
        change()


def test_deleting_one_end_of_a_loop_leaves_a_siding_and_the_other_leaves_no_track():
    siding, notes = removed(LOOP, ["102"])
    assert isinstance(siding.track("Loop").intent.down, Open)
    assert (len(Design(siding).network.turnouts), list(faults(siding))) == (1, [])
    assert "GF2" in notes[0] and [each.id for each in Design(siding).all("ground-frame")] == ["GF1"]
    assert [track.name for track in removed(siding, ["101"]).project.tracks] == ["Main"]


def test_deleting_either_end_of_a_crossover_deletes_both():
    after = removed(DOUBLE, ["101B"]).project
    assert (Design(after).network.turnouts, Design(after).all("points", "eol")) == ([], [])


def test_a_siding_keeps_its_buffer_stop_at_its_end_and_its_new_ground_has_no_levels():
    siding = with_template(Project(), Template("siding", "Here", length=300))
    track = siding.track("Siding")
    level = siding.with_tracks([replace(track, profile=(Level(0.0, 10.0), Level(track.length, 9.0)))])
    assert "runaway" not in [finding.rule for finding in check(Design(level)).findings]
    longer = with_length(level, "Siding", 500).project
    assert longer.item("BS1").distance == pytest.approx(track.length + 200)
    assert ("runaway", "not-checked") in [(f.rule, f.severity) for f in check(Design(longer)).findings]


def test_an_engineers_figure_is_withdrawn_when_its_turnout_changes_but_not_when_another_does():
    canted = LOOP.with_tracks([replace(LOOP.track("Main"), cant=(Cant(0.0, 60.0),))])
    figure = item("E", "clearance-point", "Main", TOE + 60, other_track="Loop", reference="TC-1")
    subject = canted.with_items([figure])
    assert moved(subject, "102", 40).item("E") == figure
    after, notes = resized(subject, "101", "Tangential 500:15", {})
    assert (after.item("E").reference, "new reference for E" in notes[0]) == ("", True)


def test_a_tail_is_carried_on_the_end_of_its_siding():
    siding = with_template(Project(), Template("siding", "Here", length=300))
    end = Course("Siding", siding.track("Siding").length, DOWN)
    hooked = track_edits.extended(siding, end, [typed("arc", Design(siding).index.pose(end), 100, 1 / 200)])
    after = with_centres(hooked, "Siding", 6.5).project
    assert after.track("Siding").elements[-1].start - hooked.track("Siding").elements[-1].start == pytest.approx(2j)


def test_two_turnouts_and_their_equipment_slide_together():
    names = {each.id for each in LOOP.items}
    after = moved_items(Design(LOOP), names, "101", Position("Main", TOE + 25)).project
    assert [
        after_ - before for before, after_ in zip(eastings(LOOP).values(), eastings(after).values(), strict=True)
    ] == pytest.approx([25] * len(names), abs=0.001)


def test_imported_track_is_locked_but_drawn_track_may_hang_on_it():
    imported = example("crossing-loop")
    points = Design(imported).all("points")[0]
    for change in (
        lambda: moved(imported, points.id, 30),
        lambda: with_radius(imported, "Main", "900", 0),
        lambda: removed(imported, tracks=["Loop"]),
        lambda: with_radius(taken_over(imported, ["Main"]).project, "Main", "9000", 0),
    ):
        with pytest.raises(LockedError):
            change()
    assert resized(imported, points.id, "Tangential 500:15", {}).project.tracks == imported.tracks
    assert removed(imported, [points.id]).project.tracks == imported.tracks
    drawn = with_turnout(Design(imported), Course("Main", 500, DOWN), -1, NOMINAL[USUAL], USUAL)
    assert moved(drawn, Design(drawn).turnout_ids[Design(drawn).network.turnouts[0]], 30).tracks[:2] == imported.tracks


def test_points_on_locked_track_can_still_be_put_at_their_toe():
    subject = project(junction(), item("101", "points", "Main", 140))
    assert moved(subject, "101", -40).item("101").distance == 100


def test_a_version_1_loop_is_taken_over_without_moving_and_then_follows():
    old = load(Path(__file__).with_name("version-1-loop.lineside"))
    after = taken_over(old, ["Main", "Loop"]).project
    assert [track.elements for track in after.tracks] == [track.elements for track in old.tracks]
    assert isinstance(intent := after.track("Loop").intent, Beside)
    assert (intent.offset, intent.up.radius, intent.up.rate) == (4.5, 300, 12)
    assert "taken-over" in [finding.rule for finding in check(Design(after)).findings]
    assert "taken-over" not in [finding.rule for finding in check(Design(old)).findings]
    changed = with_radius(moved(after, "101", 30), "Main", "-2000").project
    assert (list(faults(changed)), check(Design(changed)).errors) == ([], [])


def test_taken_over_crossovers_are_known_for_what_they_are():
    double = example("double-line")
    after = taken_over(double, [track.name for track in double.tracks]).project
    assert sum(isinstance(track.intent, Link) for track in after.tracks) == len(Design(double).network.crossovers)


def test_a_freehand_branch_swings_with_its_toe():
    subject = taken_over(project(junction(), item("101", "points", "Main", 100)), ["Main", "Branch"]).project
    after = moved(subject, "101", 30)
    assert after.track("Branch").elements[0].start - subject.track("Branch").elements[0].start == pytest.approx(30)


@pytest.mark.parametrize("carrying", [False, True])
def test_a_revised_alignment_keeps_the_equipment_and_says_what_moved(carrying):
    before = project(junction(), item("101", "points", "Main", 100), item("J", "joint", "Main", 140))
    after, report = revised(before, junction(toe=104), carrying)
    assert (after.item("101").distance, after.item("J").distance) == pytest.approx((104, 144 if carrying else 140))
    assert "The toe of 101 moved 4.00 m, to Main 0+104.000." in report
    assert any(line.startswith("J moved 4.00 m") for line in report) == carrying
    assert bool(check(Design(after)).errors) != carrying


def test_a_revision_that_runs_the_other_way_turns_no_sign_round_on_the_ground():
    before = project([straight("Main", 0, 400)], item("S", "signal", "Main", 100, "down"))
    after = revised(before, [straight("Main", 400, 0)]).project
    assert (after.item("S").distance, after.item("S").direction) == (pytest.approx(300), "up")


def test_a_change_on_a_corridor_is_what_it_would_be_on_that_location_alone():
    whole, alone = corridor(5), corridor(1, first=3)
    there, here = (moved(taken_over(each, ["Loop 3"]).project, "301", -20) for each in (whole, alone))
    assert here.item("LA301").distance == alone.item("LA301").distance - 20
    for each in (each for each in here.items if each.track):
        assert there.item(each.id).distance - 16_000 * (each.track == "Main") == pytest.approx(each.distance, abs=1e-3)
    assert [each for each in there.items if each.location != "Place 3"] == [
        each for each in whole.items if each.location != "Place 3"
    ]


CANTED = LOOP.with_tracks([replace(LOOP.track("Main"), cant=(Cant(0.0, 40.0),))]).with_items(
    [item("E", "clearance-point", "Main", TOE + 60, other_track="Loop", reference="TC-1")]
)


@pytest.mark.parametrize(
    "change",
    [
        lambda: with_track_column(CANTED, "Main", "gauge", "1600"),
        lambda: track_data.with_cant_rows(CANTED, "Main", [["100000", "150"]]),
        lambda: with_radius(CANTED, "Main", "900"),
        lambda: revised(CANTED, [replace(each, gauge=1.6, intent=None) for each in CANTED.tracks]),
    ],
)
def test_an_engineers_figure_is_withdrawn_with_any_change_to_what_it_was_worked_for(change):
    assert change().project.item("E").reference == ""


def test_levels_hold_only_on_the_ground_where_they_were_taken():
    siding = with_template(Project(), Template("siding", "Here", length=300))
    track = replace(siding.track("Siding"), profile=(Level(0.0, 10.0), Level(300.0, 9.0)))
    subject = siding.with_tracks([track]).with_items([item("RL", "level", "Siding", 200, level=9.3)])
    near, (far, notes) = with_centres(subject, "Siding", 4.501).project, with_centres(subject, "Siding", 4.7)
    assert (near.item("RL").level, len(near.track("Siding").profile)) == (9.3, 2)
    assert (far.item("RL").level, far.track("Siding").profile) == (None, ())
    assert "Siding and RL" in notes[0]


@pytest.mark.parametrize(("by", "distance"), [(0.009, 2600), (0.011, None), (9, None)])
def test_a_sighting_distance_holds_only_near_where_it_was_measured(by, distance):
    subject = LOOP.with_items([item("LI", "light-indicator", "Main", TOE - 5, "down", "Here", sighting_distance=2600)])
    assert moved(subject, "101", by).item("LI").sighting_distance == distance


def test_cant_is_asked_for_again_when_imported_track_gets_a_new_curve():
    taken = taken_over(example("crossing-loop"), ["Main", "Loop"]).project
    number = next(n for n, each in enumerate(taken.track("Main").elements) if getattr(each, "curvature", 0))
    after = with_radius(taken, "Main", "1800", number).project
    assert [[each.topic for each in check(Design(p)).assumptions] for p in (taken, after)] == [[], ["cant"]]


def test_freehand_track_is_bent_only_gently_and_keeps_its_turnouts():
    drawn = track_edits.made_freehand(LOOP, ["Loop"])
    after = moved(drawn, "101", -40)
    assert (clearance(after, "101"), list(faults(after))) == (pytest.approx(clearance(LOOP, "101"), abs=0.001), [])
    with pytest.raises(InputError, match=r"bend too sharply|cut through"):
        with_radius(drawn, "Main", "800", 1)


def test_equipment_follows_a_turnout_in_a_revision_that_runs_the_other_way():
    before = project(junction(), item("101", "points", "Main", 100), item("J", "joint", "Main", 140))
    after, report = revised(before, [straight("Main", 400, 0), junction(toe=120)[1]], carrying=True)
    assert (after.item("101").distance, after.item("J").distance) == pytest.approx((280, 240))
    assert not any("gone" in line for line in report)


def test_an_engineers_figure_is_withdrawn_when_the_loop_goes_to_the_other_side_of_a_curve():
    figure = item("E", "clearance-point", "Main", TOE + 60, other_track="Loop", reference="TC-1")
    curved = with_radius(LOOP, "Main", "3000").project.with_items([figure])
    assert other_hand(curved, "Loop").project.item("E").reference == ""


@pytest.mark.parametrize(("by", "walk"), [(0.009, 210), (0.011, None), (-1.9, None)])
def test_a_typed_walk_holds_only_while_the_key_is_as_far_from_its_points(by, walk):
    key = item("K", "eol", "Main", TOE - 200, points="101", walk=210)
    subject, to = LOOP.with_items([key]), Position("Main", TOE - 200 + by)
    edits = altered(subject, "K", key.at(to)), moved_items(Design(subject), ["K"], "K", to)
    assert [(edit.project.item("K").walk, len(edit.notes)) for edit in edits] == [(walk, int(not walk))] * 2
    assert moved(subject, "101", 30).item("K").walk == 210


@pytest.mark.parametrize(("at", "rodding"), [(-50, 70), (-10, 40)])
def test_typed_rodding_grows_when_its_frame_goes_further_off_and_never_shrinks(at, rodding):
    frame = item("F", "ground-frame", "Main", TOE - 20, points="101", rodding=40)
    after = altered(LOOP.with_items([frame]), "F", frame.at(Position("Main", TOE + at))).project
    assert after.item("F").rodding == rodding


def test_an_indicator_that_is_moved_by_hand_is_sighted_again_but_a_level_is_only_corrected():
    light = item("LI", "light-indicator", "Main", TOE - 5, "down", "Here", sighting_distance=2600)
    subject = LOOP.with_items([light, item("RL", "level", "Main", TOE, level=9.3)])
    after = moved_items(Design(subject), ["LI", "RL"], "LI", Position("Main", TOE - 50)).project
    assert (after.item("LI").sighting_distance, after.item("RL").level) == (None, 9.3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda subject: with_radius(subject, "Main", "1000").project, "4.50 m straight"),
        (lambda subject: with_centres(subject, "Loop", 6).project, "6.00 m straight"),
        (lambda subject: moved(subject, "101", 150), "4.50 m straight"),
        (lambda subject: moved(subject, "101", 350), "No figure: that part of track Loop is gone"),
    ],
)
def test_a_dimension_of_track_centres_goes_on_showing_them(change, words):
    design = Design(LOOP)
    start = track_anchor(design, Position("Main", TOE + 300))
    end = track_anchor(design, Position("Loop", design.index.centrelines["Loop"].foot(start.point)[0]))
    after = change(with_notes(LOOP, [PlacedDimension("N1", start, end)]))
    assert wording(Design(after), after.notes[0]) == [words]


def test_typed_rodding_grows_when_the_trap_that_its_frame_works_goes_further_off():
    trap = item("C", "catch-points", "Loop", 70, "up")
    subject = LOOP.with_items([item("F", "ground-frame", "Main", TOE, points="101", rodding=80), trap])
    after = altered(subject, "C", trap.at(Position("Loop", 100))).project
    assert after.item("F").rodding == pytest.approx(110, abs=0.1)


def test_a_revised_profile_withdraws_typed_levels_and_the_sighting_over_it():
    main = straight("Main", 0, 5000)
    typed = item("R1", "level", "Main", 0, level=10), item("R2", "level", "Main", 5000, level=10)
    subject = project([main], *typed, item("S", "signal", "Main", 3000, "down", sighting_distance=400))
    after = revised(subject, [replace(main, profile=(Level(0.0, 10.0), Level(5000.0, 60.0)))]).project
    assert (after.item("R1").level, after.item("R2").level, after.item("S").sighting_distance) == (None, None, None)
    assert revised(subject, [main]).project.items == subject.items


@pytest.mark.parametrize(("sighted", "kept"), [(900, 900), (2600, None)])
@pytest.mark.parametrize("change", ["crest", "bend"])
def test_a_sighting_distance_is_withdrawn_by_a_change_to_another_track_of_its_approach(change, sighted, kept):
    main, east = straight("Main", 0, 3000), straight("East", 3000, 9000)
    subject = project([main, east], item("LI", "light-indicator", "Main", 2000, "up", sighting_distance=sighted))
    crest = replace(east, profile=(Level(0.0, 10.0), Level(500.0, 30.0), Level(6000.0, 10.0)))
    bend = layouts.track("East", 3000, 0.0, 100, (2000, 1 / 3000), 3900)
    assert revised(subject, [crest if change == "crest" else bend]).project.item("LI").sighting_distance == kept


def test_a_revision_reports_track_that_has_swung_a_long_way():
    subject = project([straight("Main", 0, 6000)], item("K", "kilometrage-sign", "Main", 5900, "up"))
    notes = revised(subject, [layouts.track("Main", 0, 0.0, 1000, (1000, 1 / 3000), 4000)]).notes
    assert "Main moved sideways by up to" in notes[0] and any(note.startswith("K moved") for note in notes)


def test_a_typed_braking_distance_is_withdrawn_with_the_grades_that_it_was_for():
    loop = example("crossing-loop")
    falling = replace(loop.track("Main"), profile=(Level(0.0, 90.0), Level(9000.0, 0.0)))
    results = (revised(loop, [main]).project for main in (loop.track("Main"), falling))
    assert [bool(each.item("Wattle Flat").braking_distance) for each in results] == [True, False]


@pytest.mark.parametrize(("level", "kept"), [(212.4, 212.4), (209.0, None)])
def test_a_siding_loses_its_levels_when_its_host_is_lowered_under_its_toe(level, kept):
    main, siding = layouts.siding()
    main = replace(main, profile=(Level(0.0, 212.4), Level(main.length, 212.4)))
    subject = project([main, siding], item("RL", "level", "Siding", 0, level=212.4))
    lowered = replace(main, profile=(Level(0.0, 200.0), Level(4000.0, level), Level(main.length, 200.0)))
    assert revised(subject, [lowered]).project.item("RL").level == kept


def test_a_typed_braking_distance_goes_with_the_grades_of_any_track_on_the_approach():
    near, far = straight("Main", 0, 1000), straight("Mid", 1000, 4000)
    place = item("L", "location", braking_distance=1800), item("Y", "yard-limit", "Main", 900, "up", "L")
    falling = replace(far, profile=(Level(0.0, 0.0), Level(3000.0, 78.0)))
    assert revised(project([near, far], *place), [falling]).project.item("L").braking_distance is None


@pytest.mark.parametrize(("to", "kept"), [(1400, 1800), (1500, None), (500, 1800)])
def test_a_typed_braking_distance_goes_when_its_sign_moves_to_a_greater_fall(to, kept):
    main = straight("Main", 0, 9000, profile=(Level(0.0, 0.0), Level(5000.0, 0.0), Level(9000.0, 100.0)))
    sign = item("Y", "yard-limit", "Main", 1000, "up", "L")
    subject = project([main], item("L", "location", braking_distance=1800), sign)
    assert altered(subject, "Y", sign.at(Position("Main", to))).project.item("L").braking_distance == kept
    assert removed(subject, ["Y"]).project.item("L").braking_distance is None


def kinked(main, at, degrees):
    """Straight, with its far part swung about one place."""
    first = portion(main, 0.0, at).elements
    end = end_of(first[-1])
    far = element_from(end._replace(heading=end.heading + math.radians(degrees)), main.length - at)
    return replace(main, elements=(*first, far))


@pytest.mark.parametrize("degrees", [0.5, 15])
def test_a_revision_names_a_new_corner_once_and_says_how_far_each_sign_really_moved(degrees):
    before = project([straight("Main", 0, 5000)], item("LA", "location-ahead", "Main", 4000, "up"))
    main = kinked(before.tracks[0], 1000, degrees)
    after, notes = revised(before, [main])
    assert f"Main now has a corner of {degrees:.1f}° at Main 1+000.000." in notes
    # It goes square to the new track.
    assert any(note.startswith(f"LA moved {metres(3000 * math.sin(math.radians(degrees)))},") for note in notes)
    assert revised(after, [main]).notes == ("Nothing has moved.",)


@pytest.mark.parametrize(("degrees", "fits"), [(0, True), (0.5, True), (5, False), (-15, False)])
def test_a_turnout_is_not_bent_round_a_corner(degrees, fits):
    subject = LOOP.with_tracks([kinked(LOOP.track("Main"), LOOP.item("102").distance + 80, degrees)])
    if fits:
        assert not [f for f in check(Design(with_length(subject, "Loop", 990).project)).findings if "corner" in f.rule]
    else:
        with pytest.raises(InputError, match="of radius 300 m, would need a curve of"):
            with_length(subject, "Loop", 990)


@pytest.mark.parametrize("centres", [0.5, 1.99, 20.01, 300])
def test_every_refusal_of_a_loops_centres_gives_one_range(centres):
    with pytest.raises(InputError, match="2 to 20 m"):
        with_centres(LOOP, "Loop", centres)


def test_a_radius_that_would_close_a_circle_is_refused_with_the_track_and_the_least_that_fits():
    main = project([replace(straight("Main", 0, 1000), intent=FREEHAND)])
    with pytest.raises(InputError, match=r"element 1 of Main: .* full circle at a radius of 60.* more than 159\.155"):
        with_radius(main, "Main", "60")
    with pytest.raises(InputError, match="element 1 of Main"):
        with_radius(main, "Main", "-159.154")
    assert end_of(with_radius(main, "Main", "160").project.tracks[0].elements[0]).curvature == pytest.approx(1 / 160)
