import pytest
from msgspec.structs import replace

from designer.correlation.existing.table import TableMap
from designer.correlation.survey import accepted
from designer.correlation.survey_result import correlated
from designer.model.track import Line, Track
from designer.railway.design import Design
from drawings.readers.tables.questions import UnsettledError
from drawings.readers.tables.survey import read_survey
from tests.support.layouts import WEDGE, design, item, junction
from tests.support.storing import save

# Main runs due east, so a northing is an offset to the left.
EAST, NORTH, RAIL = 598_000, 6_352_000, 0.7175
DESIGN = design(junction(), item("J1", "joint", "Main", 20), item("3", "signal", "Main", 50, "down"))
PLAIN = "id,track,chainage{}\nJ1,Main,20{}\n3,Main,50{}\n"


@pytest.fixture
def compare(tmp_path):
    def call(text, subject=DESIGN, **mapping):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        told = TableMap({(kind, theirs): ours for kind, (theirs, ours) in mapping.items()})
        return correlated(subject, read_survey(tmp_path / "s.csv", subject, told))

    return call


def en(along, left=0.0):
    return f"{EAST + along:.4f},{NORTH + left:.4f}"


def ne(along, left=0.0):
    return f"{NORTH + left:.4f},{EAST + along:.4f}"


def statuses(found):
    return {match.id: match.status for match in found.matches}


@pytest.mark.parametrize(
    "text",
    [
        f"1,{ne(20, RAIL)},9.1,IRJ\n2,{ne(50, 3)},9.1,SIG",
        f"Job 12\n1,{en(20, RAIL)},9.1,GIJ01\n2,{en(50, 3)},9.1,SIG 3".replace(",", " "),
        f"1,{en(20, RAIL)},IRJ L\n2,{en(20, -RAIL)},IRJ R\n7,{en(50, 3)},Signal".replace(",", ";").replace(".", ","),
        f"{en(20)},9.1,J1\n{en(50, 3)},9.1,SIG",
        f"1,IRJ,{ne(20)},9.1\n2,SIG,{ne(50, 3)},9.1",
        # Point 3 is a control station, and not signal 3.
        f"Pt,N,E,Z,Code\n3,{ne(51, 8)},9,STN\n4,{ne(50, 3)},9,SIG\n5,{ne(20)},9,IRJ\n6,{ne(25, 9)},9,FENCE2",
        f"Name,Code,X,Y,Description,Base easting\n8,,{en(20)},J1,598010\n9,SIG,{en(50, 3)},,598010",
        f"id,E,N\nJ1-L,{en(20, RAIL)}\nJ1-R,{en(20, -RAIL)}\n3,{en(50, 3)}\n3,{en(50.1, 3)}\nPM 44,{en(9, 4)}",
        "Asset No,Road,Km,Side,O/S (mm),Faces\nJ1,Main,0.020,L,718,\n3,Main,0.050,Dn side,3000,Dn",
        "id,chainage\nJ1,0.020\n3,0.050",
    ],
)
def test_a_survey_as_delivered_is_the_same(compare, text):
    found = compare(text)
    assert (found.result, statuses(found)) == ("same", {"J1": "agrees", "3": "agrees"})
    assert found.discrepancies() == []


def test_every_column_and_point_that_was_not_used_is_named(compare):
    found = compare(f"id,E,N,RL,Crew\nJ1,{en(20)},9,A\n3,{en(50, 3)},9,A\nSTN1,{en(9, 4)},9,A\nX,{en(9, 40)},9,A")
    assert {each.name for each in found.unused} == {"RL", "Crew", "STN1 (row 4)", "X (row 5)"}
    assert all(any(each.name in note for note in found.notes) for each in found.unused)
    assert {m.id: m.not_compared for m in found.matches}["3"] == ("direction", "type", "RL", "Crew")


@pytest.mark.parametrize(
    ("heading", "joint", "signal", "result"),
    [
        ("Weather", "wet", "dry", "same"),
        ("Remarks", "OK", "faces down", "same"),
        ("Remarks", "not found", "", "incomplete"),
        ("Design chainage", "20", "50", "same"),
        ("Design chainage", "21", "50", "incomplete"),
        ("Via", "Main", "Main", "same"),
        ("Via", "Branch", "Main", "incomplete"),
        ("Seen by", "", "Up", "incomplete"),
        ("Delta", "0", "0.00", "same"),
        ("Delta", "1.5", "0", "incomplete"),
        ("foul", "no", "no", "same"),
        ("foul", "no", "yes", "incomplete"),
        ("Is foul", "yes", "", "different"),
        ("As-built km", "0.020", "0.052", "different"),
        ("Survey type", "RTK", "RTK", "same"),
        ("accuracy", "0.1", "1", "same"),
        ("accuracy", "0.101", "1", "incomplete"),
    ],
)
def test_a_further_column_is_compared_or_is_a_gap_if_it_might_disagree(compare, heading, joint, signal, result):
    found = compare(PLAIN.format(f",{heading}", f",{joint}", f",{signal}"))
    assert (found.result, found.complete) == (result, result != "incomplete")
    assert any(not resolution for _, resolution in found.discrepancies()) == (result != "same")


def test_the_exit_status_follows_the_result(lineside, tmp_path):
    subject = design(junction(), item("J1", "joint", "Main", 300))
    save(subject.project, project := tmp_path / "a.lineside")
    (survey := tmp_path / "s.csv").write_text(f"1,{ne(300)},9,IRJ\n2,{ne(320)},9,XQ")
    (mapping := tmp_path / "m.csv").write_text("kind,existing,lineside\ncode,XQ,ignore")
    unknown, told = lineside("correlate", project, survey), lineside("correlate", project, survey, "--mapping", mapping)
    assert (unknown.status, told.status) == (1, 0)
    assert "Result: incomplete" in unknown.out and "code XQ is not known" in unknown.out and "2 (row 2, XQ)" in told.err


@pytest.mark.parametrize(
    ("joint", "signal", "moved"),
    [(1.25, 6.0, None), (1.251, 3, "J1"), (0, 6.001, "3"), (0, -3, "3"), (0, 0, None), (0, 60, "3")],
)
def test_side_and_offset_are_checked_from_coordinates_and_from_columns(compare, joint, signal, moved):
    wanted = {name: "moved" if name == moved else "agrees" for name in ("J1", "3")}
    assert statuses(compare(f"id,E,N\nJ1,{en(20, joint)}\n3,{en(50, signal)}")) == wanted
    assert statuses(compare(PLAIN.format(",offset", f",{-joint:+}", f",{-signal:+}"))) == wanted


def test_an_accepted_side_is_the_designs_from_then_on(compare):
    text = f"id,E,N\nJ1,{en(20)}\n3,{en(50, -7)}"
    updated = Design(accepted(DESIGN.project, compare(text).matches))
    results = [compare(text.replace(en(50, -7), en(50, left)), updated).result for left in (-7.5, -7.501, 3)]
    assert results == ["same", "different", "different"]


@pytest.mark.parametrize(
    ("cells", "status"),
    [
        (f"{en(20.1)},", "agrees"),
        (f"{en(20.101)},", "differs"),
        (f"{en(25)},", "differs"),
        (f"{en(20, RAIL)},R", "differs"),
    ],
)
def test_a_survey_must_agree_with_itself(compare, cells, status):
    assert statuses(compare(f"id,chainage,E,N,side\nJ1,20,{cells}"))["J1"] == status


def test_a_joint_in_the_rails_of_another_track_or_past_the_end_has_moved(compare):
    subject = design(junction(), item("J", "joint", "Main", 160), item("B", "buffer-stop", "Main", 400))
    there = subject.index.point(replace(subject.items["J"], track="Branch", distance=60).position)
    joint, buffer = (compare(f"id,E,N\nJ,{there.real},{there.imag}\nB,{en(400.6)}", subject).matches)[::-1]
    assert (joint.status, joint.found.track, buffer.status, buffer.distance) == ("moved", "Branch", "moved", 0.6)


def test_each_rails_joint_must_agree_and_must_pass(compare):
    assert statuses(compare(f"id,E,N\nJ1L,{en(20.15, RAIL)}\nJ1R,{en(19.85, -RAIL)}"))["J1"] == "moved"
    limit = 100 + WEDGE + 3.5
    subject = design(junction(), item("J", "joint", "Main", limit + 0.02))
    found = compare(f"id,E,N\nJ L,{en(limit + 0.11, RAIL)}\nJ R,{en(limit - 0.03, -RAIL)}", subject)
    assert (statuses(found), found.result) == ({"J": "agrees"}, "different")
    assert [error.rule for error in found.new_errors] == ["joint-offset"]


def test_an_order_that_the_track_cannot_show_is_asked_for(compare):
    subject = design((Track("Main", (Line(1000, 1000, 0, 100),)),), item("J1", "joint", "Main", 20))
    with pytest.raises(UnsettledError, match="order,no heading,<PNEZD or PENZD>"):
        compare("1,1000,1020,9,IRJ", subject)
    assert compare("1,1000,1020,9,IRJ", subject, order=("no heading", "PNEZD")).result == "same"


def test_a_schedule_in_an_offices_words_serves_as_a_survey(compare):
    subject = design(junction(), item("1T", "section", "Main", 9), item("C", "control-point", "Main", 50, "up"))
    assert compare("Asset ID,Asset Type,Ch (m)\n1T,Track circuit,9\nC,Control Point,50", subject).result == "same"


def test_a_design_figure_never_stands_in_for_one_that_was_not_measured(compare):
    found = compare("id,chainage,Measured chainage\nJ1,20,\n3,50,50")
    assert (statuses(found)["J1"], found.complete) == ("missing", False)
