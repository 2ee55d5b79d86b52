"""Tries the lemmas until those that are left hold, and hunts for a violation wherever one fails."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import cached_property
from itertools import islice

from designer.interlocking.logic.equations import bits
from designer.proving.casting import Casting
from designer.proving.invariants.certificate import Certificate, Step, Suspect
from designer.proving.model_checker.circuit import TRUE
from designer.proving.model_checker.solver import Limit, Stopped
from designer.proving.properties.claims import Claim, Claims
from designer.proving.results import Results
from designer.proving.scan_model import Lemma
from designer.proving.scenarios.hunt import Hunt

_CASTS = 4
"""How many suspects of one kind are followed up at a time."""
_SHALLOW, _DEEP = 5, 16
"""Steps."""
_MOMENT, _LONGEST = 3.0, 30.0
"""Seconds."""
_FEW_EDITS = 20


class Inquiry:
    """No search is made for the claims of `unhunted`."""

    def __init__(
        self,
        claims: Claims,
        results: Results,
        lemmas: Sequence[Lemma],
        start: Callable[[str], bool],
        unhunted: Container[str],
        limit: Limit,
        progress: Callable[[str], None],
    ) -> None:
        self.claims, self.results, self.unhunted, self.limit, self.progress = claims, results, unhunted, limit, progress
        progress("Building the model")
        self.certificate = Certificate(claims, results.open, lemmas, start, limit)
        self.hunts: list[Hunt] = []
        self.restless: list[str] = []
        self._doubted: list[Suspect] = []

    def at_first(self, name: str) -> bool:
        return self.certificate.first.get(name) == TRUE

    @cached_property
    def _casting(self) -> Casting:
        return Casting(self.claims, self.certificate.first)

    def _edited(self) -> set[str]:
        """The bits whose equations are not Lineside's own, if they are few, with those that they lost or gained."""
        logic, own = self.claims.logic, self.claims.wiring.logic
        differing = (name for name, each in logic.equations.items() if each != own.equations.get(name))
        found = {*differing, *(name for name, timer in logic.timers.items() if timer != own.timers.get(name))}
        if len(found) > _FEW_EDITS:
            return set()
        reads = ({*bits(logic.equations.get(name, False))} ^ {*bits(own.equations.get(name, False))} for name in found)
        return self._with_followers(found).union(*reads)

    def _with_followers(self, names: set[str]) -> set[str]:
        """With the equations that read them, and any that only repeat those."""
        claims = self.claims
        found = {
            reader for name in names for reader in claims.readers.get(name, ()) if reader in claims.logic.equations
        }
        return names.union(
            found, (r for name in found for r in claims.readers.get(name, ()) if len(claims.sources[r]) == 1)
        )

    def try_what_was_edited(self) -> None:
        """An edit can break only what is near it at first, so that is the quickest place to find a violation."""
        if near := self._edited():
            self.progress("Trying what was edited")
            self._shake_near(near, [self.certificate.resting])

    def _shake_near(self, near: set[str], steps: list[Step]) -> None:
        """Drops the lemmas about those bits that break, and then any that those held up."""
        certificate = self.certificate
        certificate.prepare(self._safety())
        while True:
            numbers = [n for n in certificate.kept if not near.isdisjoint(bits(certificate.model.lemmas[n].fact))]
            solvers, broken = [certificate.assuming(step) for step in steps], dict[int, Suspect]()
            for step, sat in zip(steps, solvers, strict=True):
                broken |= certificate.broken(step, sat, [number for number in numbers if number not in broken])
            self._follow(broken.values())
            if not self.results.is_violated:
                self._follow(certificate.doubted(solvers[0], self._safety()))
            if not broken:
                return
            certificate.drop(broken)
            near = self._with_followers({bit for suspect in broken.values() for bit in bits(suspect.about)})

    def _safety(self) -> list[Claim]:
        return [c for c in self.results.open if c.name not in self.unhunted and c.name not in self.results.goals]

    def ruled_out(self) -> list[Claim]:
        """The open claims whose hazards are never true. Afterwards the certificate keeps only what is proved."""
        certificate = self.certificate
        resting, moving = certificate.resting, certificate.moving

        def while_moving() -> tuple[dict[int, Suspect], list[str]]:
            broken = dict(certificate.broken(moving, certificate.assuming(moving), certificate.kept))
            return broken, [] if broken else certificate.restless()

        while True:
            self.progress(f"Proving {len(certificate.kept):,} lemmas")
            certificate.prepare(wanted := self.results.open)
            with ThreadPoolExecutor(1) as second_core:
                other = second_core.submit(copy_context().run, while_moving)
                sat = certificate.assuming(resting)
                broken = dict(certificate.broken(resting, sat, certificate.kept))
                self._doubted = list(certificate.doubted(sat, wanted))
                more, self.restless = other.result()
            if not (broken := more | broken):
                doubted = {suspect.claim.name for suspect in self._doubted if suspect.claim}
                return [claim for claim in wanted if claim.name not in doubted]
            self._follow(self._doubted)
            self._follow(broken.values())
            certificate.drop(broken)
            self._shake_near({bit for each in broken.values() for bit in bits(each.about)}, [resting, moving])

    def _new_hunts(self, suspects: Iterable[Suspect]) -> Iterator[Hunt]:
        for suspect in suspects:
            if not suspect.claim or (
                self.results.is_open(suspect.claim.name) and suspect.claim.name not in self.unhunted
            ):
                cast = self._casting.cast(suspect)
                if not any(hunt.cast.includes(cast) for hunt in self.hunts):
                    self.hunts.append(Hunt(self.claims, cast, self.results, self.at_first, self.limit))
                    yield self.hunts[-1]

    def _follow(self, suspects: Iterable[Suspect]) -> None:
        """Briefly: each for a few steps, then by walking a train, and then all of them deeper for a moment."""
        new = []
        for hunt in islice(self._new_hunts(islice(suspects, 3 * _CASTS)), _CASTS):
            new.append(hunt)
            while hunt.depth <= _SHALLOW:
                hunt.deepen()
        for hunt in new:
            if not self.results.is_violated:
                self.limit.check()
                hunt.walk()
        if not self.results.is_violated:
            self._deepen(new, _MOMENT)

    def _deepen(self, hunts: list[Hunt], seconds: float) -> None:
        share = self.limit.part(seconds)
        with suppress(Stopped):
            for depth in range(_DEEP + 1):
                for hunt in hunts:
                    hunt.search.sat.limit = share
                    while hunt.depth <= depth and not hunt.is_over:
                        hunt.deepen()
        self.limit.check()

    def hunt(self) -> None:
        """Every claim that is left gets a cast, and all the searches go deeper in turn, for half of the time left."""
        self.progress("Searching for scenarios")
        waiting = iter(self._doubted)
        while some := list(islice(waiting, _CASTS)):
            self._follow(some)
        self._deepen(self.hunts, min(self.limit.left / 2, _LONGEST))
