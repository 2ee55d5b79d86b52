import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.errors import InputError
from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.logic.evaluator import Evaluator
from designer.interlocking.logic.microlok_reader import read_logic
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example
from tests.support.layouts import item


def running(text):
    bits = Evaluator(read_logic(text))
    bits.settle()
    return bits


def put(bits, **values):
    for name, value in values.items():
        bits.put(name, value)
    bits.settle()


formulas = st.recursive(
    st.sampled_from("ABC"),
    lambda inner: st.one_of(
        inner.map("~{}".format), inner.map("({})".format), st.tuples(inner, st.sampled_from("*+"), inner).map(" ".join)
    ),
)


@given(formulas, st.tuples(st.booleans(), st.booleans(), st.booleans()))
def test_not_binds_before_and_and_and_before_or(formula, values):
    bits, named = running(f"INPUT: A, B, C; ASSIGN {formula} TO X;"), dict(zip("ABC", values, strict=True))
    put(bits, **named)
    assert bits["X"] == eval(formula.replace("~", " not ").replace("*", "and").replace("+", "or"), named)


def test_equations_run_in_order_so_that_the_first_of_two_rivals_wins():
    bits = running("input: go; assign GO * ~2b to 1a; % both \\ assign GO * ~1A TO 2B; /* end */")
    put(bits, GO=True)
    assert (bits["1A"], bits["2B"]) == (True, False)


def test_a_timer_follows_only_what_has_held_for_its_delay():
    bits = running("INPUT: A; TIMER BITS T: SET=2:SEC CLEAR=500:MSEC; ASSIGN A TO T;")
    for now, value, due in (
        (0, True, 2000),
        (1999, False, None),
        (1999, True, 3999),
        (3999, True, None),
        (4000, False, 4500),
    ):
        bits.advance(now)
        put(bits, A=value)
        assert (bits.next_due, bits["T"]) == (due, now >= 3999)


def test_logic_that_never_settles_names_its_bits():
    with pytest.raises(InputError, match=r"never settles.*: X, Y$"):
        running("ASSIGN 1 TO STILL; ASSIGN ~Y TO X; ASSIGN X TO Y;")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ASSIGN A * TO X;", "line 2"),
        ("ASSIGN B TO X;", "line 2: B is neither"),
        ("ASSIGN 1 TO A;", "line 2: A is an input"),
        ("ASSIGN A TO X;\nASSIGN A TO X;", "line 3: X is already"),
        ("ASSIGN A & A TO X;", "line 2: '&'"),
        ("ASSIGN A TO X", "middle of a statement"),
        ("T: SET=x:SEC CLEAR=0:SEC;", "not a delay"),
        (f"ASSIGN {'~' * 500}A TO X;", "nest"),
        ("", "no ASSIGN"),
    ],
)
def test_bad_logic_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read_logic(f"INPUT: A;\n{text}")


@pytest.mark.parametrize("name", EXAMPLES)
def test_what_is_written_reads_back_the_same(name):
    awkward = [
        item(each, "signal", example(name).tracks[0].name, 10 + n, "up")
        for n, each in enumerate(("to", "a b", "a-b", "Tāne;"))
    ]
    logic = compiled(control_tables(Design(example(name).with_items(awkward)))).logic
    again = read_logic(logic.text())
    assert (again.inputs, again.outputs, again.timers, again.equations) == (
        logic.inputs,
        logic.outputs,
        logic.timers,
        logic.equations,
    )


def test_split_detection_has_the_common_and_separate_functions_of_section_3_1():
    logic = compiled(control_tables(Design(example("double-line")))).logic
    names = {*logic.inputs, *logic.equations}
    assert {f"101{f}" for f in ("NLR", "RLR", "WJR", "WZR", "NWAR", "RWAR", "NOLR", "ROLR", "RLKPR")} <= names
    assert {f"101{e}{f}" for e in "AC" for f in ("NWKR", "RWKR", "NLKPR", "NWR", "RWR", "IR", "WTJR", "EOL")} <= names
    assert {f"101{machine}{f}" for machine in "ABCD" for f in ("NKR", "RKR")} <= names
    assert logic.timers["101ANWKR"] == (0, 1)
