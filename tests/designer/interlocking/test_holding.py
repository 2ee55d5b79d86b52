"""What a route holds, beside its own points, and when it lets go."""

import itertools

import pytest

from designer.interlocking.tables.control_tables import control_tables
from designer.proving.proof import prove
from designer.railway.design import Design
from drawings.examples import example
from tests.support.layouts import ANGLE, crossover, design, item, straight, track
from tests.support.signalling import fork, plain_line, route, run, sections, signal

SIDING = item("U", "line", "Branch", 600, use="siding")


def overlaps(subject, entry="1", stop="3"):
    return [(dict(way.path.lies), round(way.path.length)) for way in route(subject, entry, stop).overlaps]


def test_each_signal_may_have_its_own_overlap_and_release():
    subject = plain_line(s3={"overlap": 200, "overlap_release": 60}, s5={"overlap": 0})
    assert [overlaps(subject, *pair) for pair in ("13", "35", "57")] == [[({}, 200)], [], [({}, 500)]]
    # 1500 m at 40 km/h takes 135 s, and stopping at 0.5 m/s² takes 22.2 s.
    assert (route(subject, "1", "3").release_time, route(subject, "5", "7").release_time) == (60, 160)
    assert any("after 60 s, but a train may still be moving until 160 s" in n for n in control_tables(subject).notes)


def test_a_slower_train_needs_its_overlap_for_longer():
    assert route(plain_line(s3={"train_speed": 20}), "1", "3").release_time == 285  # 270 s and 11.1 s.


@pytest.mark.parametrize(("speed", "seconds"), [(None, 120), (80, 120), (108, 120), (109, 125), (160, 180)])
def test_approach_locking_lasts_until_a_train_at_line_speed_has_stopped(speed, seconds):
    limit = [item("V", "speed", "Main", 0, speed=speed), item("W", "speed", "Main", 1, speed=speed)] if speed else []
    subject = plain_line(item("S", "settings", deceleration=0.25), *limit)
    assert route(subject, "5", "7").approach_time == seconds


@pytest.mark.parametrize(("speed", "free"), [(80, 1), (160, 0)])
def test_the_approach_goes_back_as_far_as_a_train_needs_to_stop(speed, free):
    """From 160 km/h at 0.25 m/s² that is 3951 m. T0 ends 3000 m in rear of signal 5."""
    subject = plain_line(item("S", "settings", deceleration=0.25), item("V", "speed", "Main", 0, speed=speed))
    run(subject, f"set 1 3; set 3 5; set 5 7; occupy T0; cancel 5; expect bit 5ALSR {free}")


def test_no_drop_of_one_or_two_sections_frees_approach_locking():
    subject = fork()
    for pair in itertools.permutations(("T1", "PT", "MT"), 2):
        for ending in (pair, pair[::-1]):
            drops = [*(f"occupy {name}" for name in pair), *(f"clear {name}" for name in ending)]
            run(subject, ";".join(["set 1 3; set 3 5; occupy T0", *drops, "cancel 3; expect bit 3AALSR 0"]))


def test_a_true_sequence_frees_it_with_another_train_behind():
    steps = "set 3 5; occupy T1; occupy PT; occupy MT; expect bit 3AALSR 0; clear T1; expect bit 3AALSR 1"
    run(fork(), "set 1 3; occupy T0;" + steps)


def test_an_overlap_goes_either_way_over_power_points_but_not_over_hand_points_reversed():
    assert overlaps(fork()) == [({"101": "N"}, 500), ({"101": "R"}, 500)]
    assert overlaps(fork(points={"operation": "ground-frame"})) == [({"101": "N"}, 500)]
    assert overlaps(fork(points={"out_of_service": True})) == [({"101": "N"}, 500)]
    assert overlaps(fork(points={"detected": False})) == [({}, 100)]


def test_no_overlap_leads_into_a_trapped_siding_and_one_from_it_ends_at_the_trap():
    trap = item("C", "catch-points", "Branch", 70, "up")
    subject = fork(SIDING, trap, *signal("4", "Branch", 150, "up"), *signal("6", "Branch", 900, "up"))
    assert overlaps(subject) == [({"101": "N"}, 500)]
    assert overlaps(subject, "6", "4") == [({}, 80)]


@pytest.mark.parametrize(("normal", "open_for", "closed_for"), [("Main", "5", "7"), ("Branch", "5", "7")])
def test_a_trap_is_worked_and_proved_whichever_leg_is_normal(normal, open_for, closed_for):
    subject = fork(item("C", "catch-points", "Branch", 70, "up", points="101"), points={"normal": normal})
    assert route(subject, "3", "7").way.path.lies == {"101": "N" if normal == "Branch" else "R"}
    for stop in (open_for, closed_for):
        run(subject, f"set 3 {stop}; wait 5; expect signal 3 proceed; fail C; expect signal 3 stop")
    run(subject, "set 1 3; set 3 7; wait 5; train X Main 100 down 200 60; wait 400; expect section BT occupied")


def test_a_trap_that_no_turnout_works_is_a_set_of_points():
    subject = plain_line(item("D", "derailer", "Main", 2600, "up"))
    assert route(subject, "3", "5").way.path.lies == {"D": "R"}
    run(
        subject,
        "set 3 5; expect signal 3 stop; wait 5; expect signal 3 proceed; call D normal; expect points D reverse",
    )
    assert prove(subject, seconds=30).proved


@pytest.mark.parametrize(("facts", "exits"), [({"out_of_service": True}, ["5"]), ({"detected": False}, [])])
def test_no_route_needs_points_that_cannot_be_moved_or_proved(facts, exits):
    tables = control_tables(fork(points=facts))
    assert [each.exit for each in tables.from_signal.get("3", ())] == exits
    assert any(note.startswith("There is no route from 3 to 7") for note in tables.notes)


def test_spiked_points_with_no_detection_need_none():
    run(fork(points={"out_of_service": True, "detected": False}), "set 3 5; fail 101; expect signal 3 proceed")


def diamond(*more):
    """Line B crosses Main at 2000 m. Points 201, 200 m short of that, can turn its down trains into a spur."""
    start = 2000 - 1000 * complex(0.96, 0.28)
    across = straight("B", start, start + 2000 * complex(0.96, 0.28))
    spur = track("Spur", start + 800 * complex(0.96, 0.28), 0.2838 - ANGLE, 120)
    return design(
        (straight("Main", 0, 4000), across, spur),
        item("201", "points", "B", 800),
        *signal("3", "Main", 1800),
        *signal("5", "Main", 3500),
        *signal("21", "B", 700),
        *signal("23", "B", 1900),
        *(item(f"K{n}", "joint", on, at) for n, (on, at) in enumerate((("Main", 2100), ("Main", 2500), ("B", 900)))),
        *sections("Main", T1=1000, XT=1900, YT=2300, ZT=3000),
        *more,
    )


def test_points_beside_a_diamond_are_held_away_until_the_train_is_past():
    subject = diamond()
    assert route(subject, "3", "5").way.flank == {"201": "R"}
    run(
        subject,
        "set 3 5; expect signal 3 stop; wait 5; expect signal 3 proceed; occupy XT; occupy YT; clear XT;"
        "expect locking 201 locked; occupy ZT; clear YT; call 201 normal; wait 5;"
        "expect points 201 normal",
    )


def test_points_behind_a_signal_give_no_flank_protection():
    assert route(diamond(*signal("25", "B", 880)), "3", "5").way.flank == {}


def test_flank_protection_never_stops_a_route_that_could_otherwise_be_set():
    """With a shunt signal that reads over 201 normal as far as a limit short of the diamond."""
    subject = diamond(*signal("61", "B", 760, kind="shunt-signal"), item("L", "shunt-limit", "B", 890, "down"))
    assert route(subject, "3", "5").way.flank == {}
    assert any("201 give no flank protection to 3" in note for note in control_tables(subject).notes)


@pytest.mark.parametrize(("figure", "foul"), [(76.5, []), (76.6, ["BT"]), (90, ["BT"])])
def test_a_joint_inside_the_track_engineers_clearance_point_makes_the_section_beyond_it_foul(figure, foul):
    subject = fork(item("E", "clearance-point", "Branch", figure, other_track="Main", reference="TC-1"))
    assert [each.section for each in route(subject, "3", "5").way.fouls] == foul


@pytest.mark.parametrize(("rear", "seconds"), [((), 180), (signal("1", "Main", 500), 60)])
def test_a_shunt_signal_that_trains_meet_at_line_speed_is_approach_locked_for_that_speed(rear, seconds):
    speed = item("S", "settings", deceleration=0.25), item("V", "speed", "Main", 0, speed=160)
    shunt = *signal("51", "Main", 5000, kind="shunt-signal"), item("B", "buffer-stop", "Main", 7000)
    assert route(design([straight("Main", 0, 7000)], *speed, *shunt, *rear), "51", "B").approach_time == seconds


def test_a_call_on_clears_a_running_shunt_and_its_train_still_stops_short_of_the_one_ahead():
    subject = fork(*signal("51", "Main", 1980, kind="shunt-signal"), home={"call_on": True})
    steps = "train A Main 2800 down 200 0; train B Main 1500 down 200 60; wait 200; call-on 3 5; wait 5;"
    run(subject, steps + "expect signal 51 proceed; wait 400; expect section PT clear; expect section T1 clear")


@pytest.mark.parametrize(("speed", "doubted"), [(60, False), (66, False), (67, True)])
def test_an_approach_to_motor_points_that_is_too_short_to_stop_in_is_not_checked(speed, doubted):
    """43BT is 340.1 m long, which is enough from 66.4 km/h at 0.5 m/s²."""
    subject = Design(example("worked-points").with_items([item("SETTINGS", "settings", line_speed=speed)]))
    assert any(note.startswith("Not checked: 43BT") for note in control_tables(subject).notes) == doubted


@pytest.mark.parametrize("facts", [{}, {"role": "distant"}])
def test_the_approach_reaches_the_last_signal_that_a_driver_saw_however_far_back_that_is(facts):
    """5000 m at 110 km/h takes 163.6 s."""
    rows = *signal("1", "Main", 4000, **facts), *signal("3", "Main", 9000), *signal("5", "Main", 9900)
    more = item("K", "joint", "Main", 5000), *sections("Main", FAR=4500), item("V", "speed", "Main", 0, speed=110)
    home = route(design([straight("Main", 0, 11_000)], *rows, *more), "3", "5")
    assert ("FAR" in home.approach, home.approach_time) == (True, 165)


def test_a_call_does_not_stir_points_that_only_protect_an_overlap():
    """The crossover's two ends are separate sets, so the far one is only a flank of the overlap that goes straight
    on."""
    lines = crossover()
    ends = [
        item(name, "points", *each.toe)
        for name, each in zip(("101", "102"), design(lines).network.turnouts, strict=True)
    ]
    joints = item("JX", "joint", lines[2].name, lines[2].length / 2), item("JU", "joint", "Up", 500)
    subject = design(lines, *ends, *joints, *signal("1", "Down", 20), *signal("3", "Down", 60, overlap=300))
    simulation, motors = run(subject, "set 1 3; wait 5; expect signal 1 caution"), []
    far = next(iter(route(subject, "1", "3").overlaps[0].flank))
    simulation.on_settled = lambda: motors.append(simulation.bits[f"{far}RWR"])
    assert simulation.call(simulation.layout.points[far], "R") and not any(motors)
