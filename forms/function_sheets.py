"""Function test sheets."""

from collections.abc import Mapping

from designer.interlocking.simulation.function_tests import Step
from designer.interlocking.tables.routes import Route
from designer.railway.design import Design
from forms.paper import TICK_BOX, Blank, document, heading, table, title, words
from forms.route_words import destination


def function_sheets(design: Design, tests: Mapping[Route, list[Step]]) -> bytes:
    name = f"Function tests: {design.project.name or 'Untitled'}"
    steps = [step for test in tests.values() for step in test]
    story = [
        title(name),
        words(
            "Each test is written from the control tables, and starts with sections clear, points normal and signals "
            "at stop, other than automatics and distants. Undo each occupation or fault before the next step. The "
            "run on Lineside's own logic says nothing of the real interlocking."
        ),
        words(
            f"Routes: {len(tests)}. Steps: {len(steps)}. Failed on the logic: {sum(bool(s.failure) for s in steps)}.",
            True,
        ),
    ]
    for route, test in tests.items():
        rows = [
            [str(number), step.action, step.expected, f"FAILED: {step.failure}" if step.failure else "Passed", TICK_BOX]
            for number, step in enumerate(test, 1)
        ]
        kind = f"{route.kind.capitalize()} route" if route.shunt else "Route"
        story += heading(f"{kind} {route.name}, from {route.entry} to {destination(route)}", 50)
        story.append(table(["Step", "Do", "Expect", "On the logic", "On site"], rows, [12, 52, 72, 28, 16]))
        story.append(table(None, [["Tested by", Blank("Tested by"), "Date", Blank("Date")]], [22, 98, 16, 44]))
    return document(name, "Not for controlling trains.", story, gauge=design.project.gauge_note)
