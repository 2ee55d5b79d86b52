"""Equations for what each signal shows: its aspect from the one ahead, and its turnout or route indication."""

from designer.interlocking.compiler.holds import Holds
from designer.interlocking.compiler.points_logic import detected, keys_in, locked
from designer.interlocking.compiler.wiring import Display, Wiring
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.aspects import CALL_ON, CAUTION, CLEAR, STOP, AspectSequence
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.indications import diverges, indications
from designer.interlocking.tables.routes import Preset, Route
from designer.interlocking.tables.ways import LONGEST, ROUTE_ENDS, SIGNALS, ends_route, is_distant, why_barred
from designer.model.equipment import Item
from designer.railway.inventory import Sighting


class SignalLogic:
    """HR is any proceed aspect, and DR is clear. The bit of an aspect between them is 1 for that aspect or a better."""

    def __init__(self, wiring: Wiring, tables: ControlTables, holds: Holds) -> None:
        self.wiring, self.tables, self.holds, self.points = wiring, tables, holds, tables.layout.points
        self._presets: dict[str, list[tuple[Route, Preset]]] = {}
        for route in tables.routes:
            for preset in route.presets:
                self._presets.setdefault(preset.signal, []).append((route, preset))

    def build(self) -> None:
        for signal in self.tables.design.all(*SIGNALS):
            self.wiring.heading(f"Signal {signal.id}")
            self._distant(signal) if is_distant(signal) else self._stop_signal(signal)

    def _cleared(self, route: Route) -> str:
        return self.wiring.bit(route.name, "HR")

    def _function(self, aspect: str) -> str:
        return "DR" if aspect == CLEAR else f"_{aspect.upper().replace('-', '_')}"

    def _at_least(self, signal: Item, aspect: str) -> Expression:
        """A shunt or call-on aspect counts as stop."""
        if aspect == CAUTION:
            return any_(*(self._cleared(r) for r in self.tables.from_signal.get(signal.id, ()) if not r.shunt))
        return self.wiring.bit(signal.id, self._function(aspect))

    def _allows(self, ahead: Item | None, sequence: AspectSequence, aspect: str, diverging: bool) -> Expression:
        """The signal ahead shows enough for this aspect, or a better."""
        if ahead is None or ahead.type != "signal":
            return False
        wanted = sequence.aspects[sequence.aspects.index(aspect) :]
        enough = (each for each in self.tables.sequences.of(ahead).aspects if sequence.shown(each, diverging) in wanted)
        return next((self._at_least(ahead, each) for each in enough), False)

    def _keys_in(self, route: Route) -> Expression:
        """ESD-05-21 §2, principles 6 and 7: a key out at the flank end allows only caution."""
        keys = [keys_in(self.wiring, self.points[name]) for name in route.lies if self.points[name].split]
        keys += [
            any_(not_(self.holds.of(overlap, "OLR")), keys_in(self.wiring, self.points[name]))
            for overlap in self.holds.overlaps[route]
            for name in overlap.lies
            if self.points[name].split
        ]
        return all_(*keys)

    def _stop_signal(self, signal: Item) -> None:
        wiring, sequence = self.wiring, self.tables.sequences.of(signal)
        routes = self.tables.from_signal.get(signal.id, [])
        presets = [self._preset(route, preset) for route, preset in self._presets.get(signal.id, ())]
        shared = any(route.name == signal.id for route in self.tables.routes)
        if shared and [route.name for route in routes] == [signal.id] and not presets:
            wiring.logic.outputs.append(proceed := wiring.bit(signal.id, "HR"))
        else:
            proceed = wiring.output(signal.id, "_HR" if shared else "HR", any_(*map(self._cleared, routes), *presets))
        shown = []
        for aspect in sequence.aspects[:0:-1]:
            ways = (
                all_(
                    self._cleared(route),
                    self._allows(route.way.path.stop, sequence, aspect, diverges(self.tables.layout, route.way.path)),
                    self._keys_in(route),
                )
                for route in routes
                if not route.shunt
            )
            shown.append((aspect, wiring.output(signal.id, self._function(aspect), any_(*ways))))
        if call_ons := [self._cleared(route) for route in routes if route.kind == "call-on"]:
            shown.append((CALL_ON, wiring.output(signal.id, self._function(CALL_ON), any_(*call_ons))))
        wiring.displays["signal", signal.id] = Display((*shown, (CAUTION, proceed)), STOP)
        if signal.type == "signal":
            labels = indications(self.tables.layout, sequence, routes)
            lit = tuple((label, self._cleared(route)) for route, label in labels.items())
            wiring.displays["indication", signal.id] = Display(lit, "none")

    def _preset(self, route: Route, preset: Preset) -> str:
        """A running shunt clears with the main route, and stays clear until that route's train has passed it."""
        wiring, way = self.wiring, route.way
        ahead = (
            passage for passage in way.path.passages if passage.end.section in (*preset.behind[-1:], *preset.ahead)
        )
        lying = (locked(wiring, self.points[each.end.points], each.lie, each.end) for each in ahead)
        on_its_way = all_(not_(wiring.clear(*preset.behind)), not_(self.holds.free(route, list(preset.behind))))
        holding = all_(any_(self._cleared(route), on_its_way), wiring.clear(*preset.ahead), *lying)
        return wiring.stick(f"{route.name}_{preset.signal}", "_PSR", self._cleared(route), holding)

    def _distant(self, signal: Item) -> None:
        """It cannot show stop. It shows better than caution only for the signal that the points lead to."""
        wiring, layout, sequence = self.wiring, self.tables.layout, self.tables.sequences.of(signal)

        def ends(seen: Sighting) -> bool:
            return ends_route(seen, shunt=False)

        useful = layout.leading_to(signal.course, LONGEST, ends, ROUTE_ENDS) if signal.course else set()
        paths = list(layout.paths(signal.course, LONGEST, ends, ROUTE_ENDS, useful)) if signal.course and useful else []
        shown = []
        for aspect in sequence.aspects[:0:-1]:
            ways = (
                all_(
                    self._allows(path.stop, sequence, aspect, diverges(layout, path)),
                    *(detected(wiring, self.points[each.end.points], each.lie, each.end) for each in path.passages),
                )
                for path in paths
                if not why_barred(layout, path)
            )
            shown.append((aspect, wiring.output(signal.id, self._function(aspect), any_(*ways))))
        wiring.displays["signal", signal.id] = Display(tuple(shown), CAUTION)
