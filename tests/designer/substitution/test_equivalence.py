import copy
import random
from dataclasses import replace
from itertools import product

import pytest

from designer.errors import InputError
from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.logic.equations import All, Any, Logic, Not, Timer
from designer.interlocking.logic.evaluator import Evaluator
from designer.interlocking.logic.microlok_reader import read_logic
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from designer.substitution import equivalence
from designer.substitution.conditions import changed_conditions
from designer.substitution.equivalence import compare_logic
from designer.substitution.histories import changes
from designer.substitution.renaming import renamed
from drawings.examples import example
from tests.support.examples import SMALL_EXAMPLES


def compared(old, new, **options):
    return compare_logic(*(read_logic(f"INPUT: A, B; OUTPUT: X; {text}") for text in (old, new)), **options)


def timer(name, up, down=0):
    return f"{name}: SET={up}:MSEC CLEAR={down}:MSEC;"


def backwards(term):
    if isinstance(term, Not):
        return Not(backwards(term.term))
    return type(term)(tuple(map(backwards, term.terms[::-1]))) if isinstance(term, All | Any) else term


def disguised(logic):
    logic = replace(logic, equations={name: backwards(term) for name, term in logic.equations.items()})
    return renamed(logic, {name: f"Q{n}" for n, name in enumerate(logic.equations) if name not in logic.outputs})


def logic_of(name):
    return compiled(control_tables(Design(example(name)))).logic


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("ASSIGN ~(A + B) TO X;", "ASSIGN ~B * ~A TO X;", "equivalent"),
        ("ASSIGN (A + X) * B TO X;", "ASSIGN S TO X; ASSIGN A * B + S * B TO S;", "equivalent"),
        ("ASSIGN (A + X) * B TO X;", "ASSIGN A * B TO X;", "different"),
        (f"{timer('X', 30000)} ASSIGN A TO X;", f"{timer('T', 30000)} ASSIGN T TO X; ASSIGN A TO T;", "equivalent"),
        (f"{timer('X', 30000)} ASSIGN A TO X;", f"{timer('X', 30001)} ASSIGN A TO X;", "different"),
        (
            f"{timer('X', 5)} ASSIGN A TO X;",
            f"{timer('T', 2)} {timer('X', 3)} ASSIGN A TO T; ASSIGN T TO X;",
            "equivalent",
        ),
        ("ASSIGN A TO X;", "INPUT: C; ASSIGN A * ~C TO X;", "different"),
        ("ASSIGN A TO X;", "INPUT: C; ASSIGN A TO X;", "equivalent"),
        ("OUTPUT: Y; ASSIGN A TO X, Y;", "ASSIGN A TO X, Y;", "different"),
        ("INPUT: C; ASSIGN C TO X;", "ASSIGN A TO C; ASSIGN C TO X;", "different"),
        ("ASSIGN A TO X;", "ASSIGN A TO X; ASSIGN A * B * ~F TO F;", "unknown"),
    ],
)
@pytest.mark.parametrize("wandering", [True, False])
def test_small_cases(old, new, result, wandering, monkeypatch):
    if not wandering:
        monkeypatch.setattr(equivalence, "wander", lambda _: None)
    assert compared(old, new).result == result


def test_a_shorter_delay_shows_when_it_runs_out():
    found = compared(f"{timer('X', 120000)} ASSIGN A TO X;", f"{timer('X', 60000)} ASSIGN A TO X;")
    assert changes(found.parting.history) == [(0, {"A": 1}), (60, {})]
    assert (found.parting.outputs, found.shortest) == ({"X": (False, True)}, True)


def test_a_cancelled_search_is_unknown():
    assert compared("ASSIGN A * B TO X;", "ASSIGN B * A TO X;", cancelled=lambda: True).result == "unknown"


@pytest.mark.parametrize("name", SMALL_EXAMPLES)
def test_an_example_equals_itself_reordered_and_renamed(name):
    logic = logic_of(name)
    assert compare_logic(logic, disguised(logic)).result == "equivalent"
    assert changed_conditions(logic, disguised(logic)) == []


def test_case_study_3_a_substitute_that_lost_a_foul_section():
    old = logic_of("junction")
    kept = All(tuple(term for term in old.equations["3AHR"].terms if term != "6T"))
    new = disguised(replace(old, equations=old.equations | {"3AHR": kept}))
    found = compare_logic(old, new)
    assert (found.result, found.shortest, found.parting.outputs["3HR"]) == ("different", True, (False, True))
    assert "6T" not in found.parting.history[-1].high
    assert [row[:3] for row in changed_conditions(old, new)] == [("3AHR", "lost", "6T")]


def test_one_second_off_one_timer_of_a_large_station_is_found(monkeypatch):
    monkeypatch.setattr(equivalence, "_SHORTENING", 0.1)
    old = logic_of("double-line")
    new = replace(old, timers=old.timers | {"16UJR": Timer(old.timers["16UJR"].set - 1)})
    assert compare_logic(old, new, seconds=170).result == "different"


def random_pair(chance):
    def term(depth):
        if not depth or chance.random() < 0.2:
            name = chance.choice("AABBPQX")
            return Not(name) if chance.random() < 0.25 else name
        return chance.choice((All, Any))((term(depth - 1), term(depth - 1)))

    def delays():
        return Timer(chance.randrange(4) / 1000, chance.randrange(3) / 1000)

    timers = {name: delays() for name in "PQX" if chance.random() < 0.4}
    old = Logic(["A", "B"], ["X"], timers, {name: term(2) for name in chance.sample("PQX", 3)})
    new, name = copy.deepcopy(old), chance.choice("PQX")
    match chance.randrange(4):
        case 0:
            new.timers[name] = delays()
        case 1:
            new.equations[name] = new.equations.pop(name)
        case 2:
            new.equations[name] = chance.choice((All, Any))((new.equations[name], term(1)))
        case 3:
            new.equations[name] = term(2)
    return old, disguised(new)


def explored(pair):
    """Every state, breadth first: the steps to the first difference, and how many logics can fail to settle at once."""
    level, seen, depth, restless = [[Evaluator(logic) for logic in pair]], set(), 0, set()
    while level:
        following, depth, parted = [], depth + 1, False
        for state in level:
            due = min((side.next_due - side.now for side in state if side.next_due is not None), default=0)
            for wait, a, b in product(range(due + 1), (False, True), (False, True)):
                sides, faults = [copy.copy(side) for side in state], 0
                for side in sides:
                    side._values, side._due = side._values.copy(), side._due.copy()
                    side.advance(side.now + wait)
                    side.put("A", a)
                    side.put("B", b)
                    try:
                        side.settle()
                    except InputError:
                        faults += 1
                key = tuple((*s._values, *sorted((bit, at - s.now) for bit, at in s._due.items())) for s in sides)
                if faults:
                    restless.add(faults)
                elif sides[0]["X"] != sides[1]["X"]:
                    parted = True
                elif key not in seen:
                    seen.add(key)
                    following.append(sides)
        if parted:
            return depth, restless
        level = following
    return None, restless


def agrees_with_exploration(seed):
    pair = random_pair(random.Random(seed))
    found, (depth, restless) = compare_logic(*pair, seconds=20), explored(pair)
    if found.result == "equivalent":
        assert depth is None and 1 not in restless, seed
    elif found.result == "different":
        assert depth and (len(found.parting.history) == depth if found.shortest else restless), seed
    else:
        assert found.parting.fault and restless, seed
    return found.result


def test_the_proofs_agree_with_exploring_every_state(monkeypatch):
    monkeypatch.setattr(equivalence, "wander", lambda _: None)
    results = [agrees_with_exploration(seed) for seed in range(150)]
    assert min(results.count("equivalent"), results.count("different")) > 30
