"""Tries the lemmas until those that are left hold, and hunts for a violation wherever one fails."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import cached_property
from itertools import islice

from designer.interlocking.logic.equations import bits
from designer.proving.casting import Casting
from designer.proving.invariants.certificate import Certificate, Suspect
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
        """The bits whose equations are not Lineside's own, if they are few."""
        logic, own = self.claims.logic, self.claims.wiring.logic
        differing = (name for name, each in logic.equations.items() if each != own.equations.get(name))
        found = {*differing, *(name for name, timer in logic.timers.items() if timer != own.timers.get(name))}
        return found if len(found) <= _FEW_EDITS else set()

    def try_what_was_edited(self) -> None:
        """An edit can break only what is near it at first, so that is the quickest place to find a violation."""
        certificate, near = self.certificate, self._edited()
        if not near:
            return
        self.progress("Trying what was edited")
        near |= {
            reader
            for name in near
            for reader in self.claims.readers.get(name, ())
            if name in self.claims.logic.equations
        }
        certificate.prepare(wanted := self._safety())
        for _ in range(3):
            sat = certificate.assuming(certificate.resting)
            self._follow(certificate.doubted(sat, wanted := [c for c in wanted if self.results.is_open(c.name)]))
            numbers = [n for n in certificate.kept if not near.isdisjoint(bits(certificate.model.lemmas[n].fact))]
            broken = dict(certificate.broken(certificate.resting, sat, numbers))
            self._follow(broken.values())
            if not broken:
                return
            certificate.drop(broken)
            near.update(bit for suspect in broken.values() for bit in bits(suspect.about))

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
        """Briefly."""
        for hunt in islice(self._new_hunts(islice(suspects, 3 * _CASTS)), _CASTS):
            while hunt.depth <= _SHALLOW:
                hunt.deepen()

    def hunt(self) -> None:
        """Every claim that is left gets a cast, and all the searches go deeper in turn, for half of the time left."""
        with suppress(Stopped):
            share = self.limit.part(self.limit.left / 2)
            new = self._new_hunts(self._doubted)
            for depth in range(_DEEP + 1):
                self.progress(f"Searching scenarios of {depth} steps")
                for hunt in [*self.hunts, *islice(new, 1 + _CASTS * (depth > _SHALLOW))]:
                    hunt.search.sat.limit = share
                    while hunt.depth <= depth and not hunt.is_over:
                        hunt.deepen()
        self.limit.check()
