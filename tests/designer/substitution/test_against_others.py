"""Verdicts and lengths against two methods that share no code with the evaluator, the circuits or the solver."""

import random
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import product

import pytest

from designer.interlocking.logic.equations import All, Any, Logic, Not, Timer
from designer.interlocking.logic.microlok_reader import read_logic
from designer.substitution import equivalence
from designer.substitution.conditions import changed_conditions
from designer.substitution.equivalence import compare_logic

BITS = "PQRX"
LONGEST = 3


def random_pair(seed):
    """A bit reads the inputs, earlier bits, itself (a stick) and any bit with both delays, so the logic settles."""
    chance = random.Random(seed)
    slow = [name for name in BITS if chance.random() < 0.25]

    def delays(name):
        return Timer(*(chance.randint(name in slow, LONGEST) / 1000 for _ in "sc"))

    def term(name, depth):
        if depth and chance.random() < 0.85:
            return chance.choice((All, Any))((term(name, depth - 1), term(name, depth - 1)))
        bit = chance.choice(["A", "B", name, *BITS[: BITS.index(name)] * 2, *slow])
        return Not(bit) if (bit != name or bit in slow) and chance.random() < 0.3 else bit

    timers = {name: delays(name) for name in BITS if name in slow or chance.random() < 0.3}
    old = Logic(["A", "B"], ["X"], timers, {name: term(name, 2) for name in BITS})
    new, name = read_logic(old.text()), chance.choice(BITS)
    if chance.random() < 0.4:
        new.timers[name] = delays(name)
    else:
        new.equations[name] = chance.choice((All, Any))((new.equations[name], term(name, 1)))
    return old, new


def milliseconds(logic, name):
    return [round(delay * 1000) for delay in logic.timers.get(name, (0, 0))]


def value(term, bits):
    if isinstance(term, str):
        return bits[term]
    if isinstance(term, Not):
        return not value(term.term, bits)
    return (all if isinstance(term, All) else any)(value(each, bits) for each in term.terms)


def stepped(logic, state, wait, a, b):
    """A state has each bit's value and the milliseconds left on its timer, or 0."""
    bits = {"A": a, "B": b} | {name: on != (0 < left == wait) for name, (on, left) in zip(BITS, state, strict=True)}
    following = []
    for name, (_, left) in zip(BITS, state, strict=True):
        if not milliseconds(logic, name)[not (wanted := value(logic.equations[name], bits))]:
            bits[name] = wanted
        wanted = value(logic.equations[name], bits)
        remaining = left - wait if left > wait else milliseconds(logic, name)[not wanted]
        following.append((bits[name], remaining * (wanted != bits[name])))
    return tuple(following)


def fewest_steps(pair):
    """Breadth first through every state. None if the outputs never differ."""
    level, seen, steps = {(((False, 0),) * len(BITS),) * 2}, set(), 0
    while level:
        seen, steps = seen | level, steps + 1
        level = {
            tuple(stepped(logic, state, *move) for logic, state in zip(pair, states, strict=True))
            for states in level
            for move in product(
                range(min((left for state in states for _, left in state if left), default=0) + 1), *[(False, True)] * 2
            )
        } - seen
        if any(old[-1][0] != new[-1][0] for old, new in level):
            return steps
    return None


def length(pair):
    found = compare_logic(*pair)
    assert (found.result, found.shortest) in (("equivalent", False), ("different", True)), found
    return found.parting and len(found.parting.history)


@pytest.mark.parametrize("wandering", [True, False])
def test_verdicts_and_shortest_histories_agree_with_a_walk_of_every_state(wandering, monkeypatch):
    if not wandering:
        monkeypatch.setattr(equivalence, "wander", lambda _: None)
    pairs = [random_pair(seed) for seed in range(wandering, 160, 2)]
    lengths = [fewest_steps(pair) for pair in pairs]
    assert [length(pair) for pair in pairs] == lengths
    assert {None, 1, 2, 3} <= set(lengths)


class Blif:
    """The same step for ABC, with each timer as one latch for each millisecond that may be left."""

    def __init__(self, pair):
        self.lines = [".model pair", f".inputs A B {' '.join(f'w{n}' for n in range(1, LONGEST + 1))}", ".outputs bad"]
        left = {(side, name, n): f"{side}{name}{n}" for side in "on" for name in BITS for n in range(1, LONGEST + 1)}
        # The wait lasts until the first millisecond at which a timer runs out or its w is 0.
        passes = [self.all()]
        for n in range(1, LONGEST + 1):
            due = [latch for key, latch in left.items() if key[2] == n - 1]
            passes.append(self.all(passes[-1], f"w{n}", self.none(*due)))
        waits = [self.all(passes[n], self.none(*passes[n + 1 : n + 2])) for n in range(LONGEST + 1)]
        outputs = [self.side(side, logic, waits) for side, logic in zip("on", pair, strict=True)]
        self.lines += [f".names {self.differ(*outputs)} bad", "1 1", ".end"]

    def gate(self, signals, *rows):
        self.lines += [f".names {' '.join(signals)} g{len(self.lines)}", *(f"{row} 1" for row in rows)]
        return self.lines[-1 - len(rows)].split()[-1]

    def all(self, *signals):
        signals = sorted(set(signals))
        return self.gate(signals, "1" * len(signals))

    def none(self, *signals):
        signals = sorted(set(signals))
        return self.gate(signals, "0" * len(signals))

    def any(self, *signals):
        return self.none(self.none(*signals))

    def differ(self, one, other):
        return self.gate((one, other), "01", "10")

    def term(self, term, bits):
        if isinstance(term, str):
            return bits[term]
        if isinstance(term, Not):
            return self.none(self.term(term.term, bits))
        return (self.all if isinstance(term, All) else self.any)(*(self.term(each, bits) for each in term.terms))

    def side(self, side, logic, waits):
        def leaves(name, n):
            return self.any(*(self.all(f"{side}{name}{n + w}", waits[w]) for w in range(n == 0, LONGEST - n + 1)))

        bits = {"A": "A", "B": "B"} | {name: self.differ(side + name, leaves(name, 0)) for name in BITS}
        for name in BITS:
            (up, down), wanted = milliseconds(logic, name), self.term(logic.equations[name], bits)
            bits[name] = bits[name] if up else self.any(bits[name], wanted)
            bits[name] = bits[name] if down else self.all(bits[name], wanted)
            wanted = self.term(logic.equations[name], bits)
            going_on = {n: leaves(name, n) for n in range(1, LONGEST + 1)}
            for n, kept in going_on.items():
                delay = self.any(*[wanted] * (up == n), *[self.none(wanted)] * (down == n))
                now = self.any(kept, self.all(self.none(*going_on.values()), delay))
                self.lines.append(f".latch {self.all(self.differ(wanted, bits[name]), now)} {side}{name}{n} 0")
            self.lines.append(f".latch {bits[name]} {side}{name} 0")
        return bits["X"]


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs berkeley-abc")
def test_verdicts_and_shortest_histories_agree_with_abc(tmp_path):
    pairs = [random_pair(seed) for seed in range(1000, 1050)]
    for number, pair in enumerate(pairs):
        (tmp_path / f"{number}.blif").write_text("\n".join(Blif(pair).lines) + "\n")
    # pdr decides, and bmc3 finds the first step at which the outputs can differ.
    script = "".join(
        f"echo PAIR; read {n}.blif; strash; pdr; read {n}.blif; strash; bmc3 -F 12;" for n in range(len(pairs))
    )
    said = subprocess.run(["berkeley-abc", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    lengths = [
        None if "Property proved" in part else int(re.findall(r"asserted in frame (\d+)", part)[1]) + 1
        for part in said.stdout.split("\nPAIR")[1:]
    ]
    assert [length(pair) for pair in pairs] == lengths
    assert {None, 1, 2, 3} <= set(lengths)


@pytest.mark.parametrize("seed", range(40))
def test_a_logic_loses_and_gains_nothing_against_itself_whatever_timers_lie_idle(seed):
    logic = random_pair(seed)[0]
    idle = replace(logic, timers={**logic.timers, "IDLE": Timer(seed + 1.0)})
    assert changed_conditions(idle, idle) == changed_conditions(idle, logic) == changed_conditions(logic, idle) == []
