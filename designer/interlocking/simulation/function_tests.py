"""Function tests, written from the control tables and then run on the logic."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from designer.interlocking.compiler.points_logic import LIES, OTHER
from designer.interlocking.logic.equations import Logic
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import line_of, run_scenario
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.routes import Route, Way
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.timings import call_on_time
from designer.model.numbers import plain

_Line = tuple[object, ...]


class Step(NamedTuple):
    """`script` does it as a scenario. `failure` is blank if the logic did as expected."""

    action: str
    expected: str
    script: str
    failure: str = ""


def function_test(tables: ControlTables, route: Route, logic: Logic | None = None) -> list[Step]:
    """The steps follow on from one another, from rest."""
    simulation = Simulation(tables, logic)
    steps = list(_Writer(tables, route, simulation.wiring.names).steps())
    outcomes = (run_scenario(simulation, step.script) for step in steps)
    return [s._replace(failure="; ".join(f[2] for f in o.failures)) for s, o in zip(steps, outcomes, strict=True)]


def scenario_of(steps: list[Step]) -> str:
    comments = (" ".join(f"{step.action} {step.expected}".split()) for step in steps)
    return "\n".join(
        f"# {n}. {words}\n{s.script}\n" for n, (words, s) in enumerate(zip(comments, steps, strict=True), 1)
    )


def _step(action: str, expected: str, *lines: _Line) -> Step:
    return Step(f"{action}.", f"{expected}.", "\n".join(line_of(*line) for line in lines))


class _Writer:
    def __init__(self, tables: ControlTables, route: Route, bits: Mapping[tuple[str, str], str]) -> None:
        self.tables, self.route, self.bits, self.points = tables, route, bits, tables.layout.points
        self.thrown: _Line = ("wait", plain(tables.settings["throw_time"] + 2 * period("bob")))
        self.stop, self.proceed = (("expect", "signal", route.entry, aspect) for aspect in ("stop", "proceed"))
        self.again = (("route", route.name), self.thrown, self.proceed)
        self.replaced = f"{route.entry} goes to stop, and can be cleared again afterwards"
        self.lying: dict[str, str] = {}

    def steps(self) -> Iterator[Step]:
        route = self.route
        overlaps = sorted(filter(self._usable, route.overlaps), key=lambda way: list(way.lies.values()).count("R"))
        if route.kind == "call-on":
            road = route.permissive[-1]
            lines = (
                ("occupy", route.berth),
                ("occupy", road),
                ("wait", plain(call_on_time(self.tables.layout, route.entry, route.berth))),
            )
            yield _step(
                f"Occupy {route.berth} and {road}, and wait for a train to stand", "No signal clears", *lines, self.stop
            )
        yield from self._set(overlaps[0] if overlaps else None)
        yield from self._sections(replace(route.way, sections=route.proved), route.special.clear)
        yield from self._points()
        for other in self.tables.conflicts[route]:
            unset = ("expect", "bit", self.bits[other.name, "UR"], 0)
            yield _step(f"Call route {other.name}", "It is refused", ("route", other.name), unset, self.proceed)
        for number, overlap in enumerate(overlaps):
            if number:
                yield self._cancel()
                yield from self._set(overlap)
            yield from self._sections(overlap)
        yield self._cancel()

    def _usable(self, overlap: Way) -> bool:
        """A frame's key is out while its points are reverse, unless they lock both ways."""
        reverse = (
            self.points[name] for name, lie in overlap.lies.items() if lie == "R" and name not in self.route.lies
        )
        return all(points.working != "hand" or points.row.both_ways_lock for points in reverse)

    def _set(self, overlap: Way | None) -> Iterator[Step]:
        route = self.route
        beyond = {name: lie for name, lie in (overlap.lies if overlap else {}).items() if name not in route.lies}
        for name, lie in {**route.lies, **beyond}.items():
            points = self.points[name]
            if lie != self.lying.get(name, "N") and (points.working != "power" or name in beyond):
                lying = ("expect", "points", name, LIES[lie])
                yield _step(f"Put {name} {LIES[lie]}", "They go", *self._moving(name, lie), lying)
            self.lying[name] = lie
        lies = ", ".join(f"{name} {LIES[lie]}" for name, lie in route.lies.items())
        checks = (("expect", "points", name, LIES[lie]) for name, lie in route.lies.items())
        expected = f"{route.entry} clears" + f", with {lies}" * bool(lies)
        yield _step(f"Set route {route.name}", expected, *self.again, *checks)

    def _moving(self, name: str, lie: str) -> Iterator[_Line]:
        points = self.points[name]
        if points.working == "power":
            yield from (("call", name, LIES[lie]), self.thrown)
        elif points.working == "hand":
            if points.row.emergency:
                yield ("press", name)
            yield from (("key-out", name), ("hand", name, LIES[lie]), ("key-in", name))
            if points.row.emergency:
                yield ("cancel", name)
        else:
            longest = ("wait", plain(max(self.tables.settings["approach_locking"], period("colour_lock"))))
            yield from (("door-open", name), longest, ("press", name), longest, ("door-close", name))

    def _sections(self, way: Way, more: tuple[str, ...] = ()) -> Iterator[Step]:
        always = [*way.sections, *more, *(foul.section for foul in way.fouls if not foul.unless)]
        for name in dict.fromkeys(always):
            yield _step(f"Occupy {name}", self.replaced, ("occupy", name), self.stop, ("clear", name), *self.again)
        for foul in way.fouls:
            if foul.unless:
                end, name = foul.unless.machines[0], foul.section
                lines = (("occupy", name), ("fail", end), self.thrown, self.stop, ("repair", end), ("clear", name))
                yield _step(f"Occupy {name}, and break the detection of {end}", self.replaced, *lines, *self.again)

    def _points(self) -> Iterator[Step]:
        for name, lie in self.route.lies.items():
            if self.points[name].working == "power":
                lines = (("call", name, LIES[OTHER[lie]]), self.thrown, ("expect", "points", name, LIES[lie]))
                yield _step(f"Call {name} {LIES[OTHER[lie]]}", f"They stay {LIES[lie]}", *lines)
        for machine in (machine for passage in self.route.way.path.passages for machine in passage.end.machines):
            broken = (("fail", machine), self.stop, ("repair", machine))
            yield _step(f"Break the detection of {machine}", self.replaced, *broken, *self.again)

    def _cancel(self) -> Step:
        route, free = self.route, self.bits[self.route.name, "ALSR"]
        seconds = route.approach_time
        if self.tables.is_automatic(route) or route.kind == "call-on":
            return _step(
                f"Cancel {route.entry}",
                "It goes to stop",
                ("cancel", route.entry),
                self.stop,
                ("wait", plain(seconds)),
                ("expect", "bit", free, 1),
            )
        approach = [name for name in route.approach if name not in route.way.sections][:1]
        if not approach or seconds < 1:
            lines = (("cancel", route.entry), self.stop, ("wait", plain(seconds)), ("expect", "bit", free, 1))
            return _step(f"Cancel {route.entry}", f"It goes to stop, and is free within {plain(seconds)} s", *lines)
        return _step(
            f"Occupy {approach[0]} and cancel {route.entry}",
            f"It goes to stop, and the route stays locked for {plain(seconds)} s",
            *(("occupy", approach[0]), ("cancel", route.entry), self.stop),
            *(("wait", plain(seconds - 1)), ("expect", "bit", free, 0), ("wait", 1), ("expect", "bit", free, 1)),
            ("clear", approach[0]),
        )
