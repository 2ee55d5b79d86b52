"""berkeley-abc, on the exported model."""

import shutil

import pytest

from benchmarks.mutants import dropped_terms
from benchmarks.second_opinion import Abc
from designer.proving.proof import Prover
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example

pytestmark = pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs berkeley-abc")


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_agrees_that_each_example_is_safe(name):
    prover = Prover(Design(example(name)))
    local = prover.away_from_routes()
    assert prover.prove().proved
    abc = Abc(prover)
    # No lemmas are proposed for points that drivers work, so it must find its own.
    apart = [n for n, claim in enumerate(abc.names, 1) if claim in local and not prover.tables.routes]
    assert abc.holds_by_induction([number for number in abc.outputs[1:] if number not in apart], 150)
    assert not apart or abc.failing(apart, 150) == set()


@pytest.mark.parametrize("name", ["junction", "icaps"])
def test_it_agrees_that_the_logic_settles(name):
    assert Abc(Prover(Design(example(name)))).failing([0], 150) == set()


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("level-crossing", "LX1_CROSSING_IDLE without XT"),
        ("junction", "3AHR without 6T"),
        ("junction", "101RWAR without 3A_3AT_USR"),
    ],
)
def test_it_finds_the_same_properties_violated(name, title):
    design = Design(example(name))
    slip = next(each for each in dropped_terms(Prover(design).claims.logic, title.split()[0]) if each.title == title)
    prover = Prover(design, slip.logic)
    prover.prove(every=True)
    abc = Abc(prover)
    failed = abc.failing(abc.outputs[1:-1], 150)
    assert failed and not abc.holds_by_induction(abc.outputs[1:], 150)
    theirs = ["violated" if number in failed else "proved" for number in abc.outputs[1:-1]]
    assert [prover.ledger.all[each].result for each in abc.names] == theirs
