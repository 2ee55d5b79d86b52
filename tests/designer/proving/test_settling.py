"""Settling from the equations' structure, against running every state of small logic."""

import itertools
import random

from designer.interlocking.logic.equations import All, Any, Logic, Not
from designer.interlocking.logic.evaluator import value_of
from designer.proving.model_checker.circuit import Circuit
from designer.proving.model_checker.settling import Restlessness
from designer.proving.model_checker.solver import Limit

INPUTS, BITS = ["A", "B"], ["P", "Q", "R", "S"]


def expression(chance, depth=2):
    if not depth or chance.random() < 0.2:
        name = chance.choice(INPUTS + BITS)
        return Not(name) if chance.random() < 0.3 else name
    return chance.choice([All, Any])((expression(chance, depth - 1), expression(chance, depth - 1)))


def settles_from_every_state(logic):
    for first in itertools.product([False, True], repeat=len(INPUTS + BITS)):
        values = dict(zip(INPUTS + BITS, first, strict=True))
        for _ in range(2 ** len(BITS) + 1):
            before = dict(values)
            for name, each in logic.equations.items():
                values[name] = value_of(each, values.get)
        if values != before:
            return False
    return True


def test_logic_is_shown_to_settle_just_if_it_does():
    verdicts = []
    for seed in range(300):
        chance, circuit = random.Random(seed), Circuit()
        logic = Logic(INPUTS, [], {}, {name: expression(chance) for name in BITS})
        restless = Restlessness(circuit, logic, {name: circuit.input() for name in INPUTS}, Limit(60)).restless(
            lambda *_: ()
        )
        verdicts.append(settles_from_every_state(logic))
        assert verdicts[-1] == (not restless), seed
    assert 50 < sum(verdicts) < 250
