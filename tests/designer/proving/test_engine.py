"""The engine against exhaustive search of small random circuits."""

import itertools
import random

from designer.proving.model_checker.circuit import Circuit
from designer.proving.model_checker.engine import check
from designer.proving.model_checker.induction import Induction
from designer.proving.model_checker.solver import Limit


def random_circuit(seed):
    chance, circuit = random.Random(seed), Circuit()
    nodes = [circuit.input(), circuit.input(), *(circuit.latch() for _ in range(6))]
    for _ in range(14):
        nodes.append(circuit.all(*(node ^ chance.getrandbits(1) for node in chance.sample(nodes, 2))))
    for latch in circuit.latches:
        circuit.latches[latch] = chance.choice(nodes) ^ chance.getrandbits(1)
    return circuit, circuit.all(*(latch ^ (chance.random() < 0.3) for latch in chance.sample(list(circuit.latches), 3)))


def choices(circuit):
    return [set(chosen) for n in range(3) for chosen in itertools.combinations(circuit.inputs, n)]


def reachable(circuit):
    """A shortest trace to each state."""
    found, waiting = {(False,) * 6: []}, [[]]
    for trace in waiting:
        for step in choices(circuit):
            state = tuple(circuit.run([*trace, step], list(circuit.latches.values()))[-1])
            if state not in found:
                found[state] = [*trace, step]
                waiting.append(found[state])
    return list(found.values())


def test_verdicts_and_lengths_agree_with_exhaustive_search():
    results = set()
    for seed in range(300):
        circuit, bad = random_circuit(seed)
        lengths = [len(trace) + 1 for trace in reachable(circuit) if circuit.run([*trace, ()], [bad])[-1][0]]
        verdict = check(circuit, bad)
        results.add(verdict.result)
        assert (verdict.result, len(verdict.trace)) == (("violated", min(lengths)) if lengths else ("proved", 0))
        assert not lengths or circuit.run(verdict.trace, [bad])[-1] == [True]
    assert results == {"proved", "violated"}


def test_what_induction_proves_holds_in_every_reachable_state():
    count, verdicts = 0, set()
    for seed in range(100):
        circuit, bad = random_circuit(seed)
        literals = [latch + sign for latch in circuit.latches for sign in (0, 1)]
        traces = reachable(circuit)
        steps = [[*trace, step] for trace in traces for step in choices(circuit)]
        started = circuit.latch(1)
        circuit.constraints += [circuit.any(started, latch + 1) for latch in circuit.latches]
        guesses = [*itertools.combinations(literals, 1), *itertools.combinations(literals, 2)]
        induction = Induction(circuit, started, guesses, Limit(30))
        verdicts.add(never := induction.never(bad))
        assert not never or not any(circuit.run(trace, [bad])[-1][0] for trace in steps)
        induction.settle_guesses(set(circuit.latches))
        after = [dict(zip(literals, circuit.run([*trace, ()], literals)[-1], strict=True)) for trace in steps]
        count += len(induction.proved)
        assert all(any(state[each] for each in clause) for clause in induction.proved for state in after)
    assert count > 100 * 6
    assert verdicts == {True, False}


def test_a_fault_too_deep_to_find_is_unknown():
    circuit, carry = Circuit(), 1
    for _ in range(40):
        latch = circuit.latch()
        circuit.latches[latch], carry = circuit.differ(latch, carry), circuit.all(latch, carry)
    assert check(circuit, carry, seconds=0.3).result == "unknown"
    assert check(circuit, carry, cancelled=lambda: True).result == "unknown"
