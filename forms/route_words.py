"""Routes, signals and points in words, the same on paper as on the panel."""

from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.layout import Points
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.ways import is_distant
from designer.model.equipment import Item


def destination(route: Route) -> str:
    return f"open line on {route.exit}" if route.open_line else route.exit


def signal_kind(tables: ControlTables, item: Item) -> str:
    """By how it works. Any other item goes by the title of its type."""
    if is_distant(item):
        return "Distant signal"
    automatic = any(map(tables.is_automatic, tables.from_signal.get(item.id, ())))
    return "Automatic signal" if automatic else item.kind.title


def indication_words(label: str) -> str:
    return f"turnout indication {label}" if label in ("left", "right") else f"route indication {label}"


def working_words(points: Points) -> str:
    facts = {
        "split detection": points.split,
        "a trap that is open when normal": points.ends[0].turnout is None,
        "no detection": points.undetected,
    }
    return (
        "out of service" if points.fixed else ", ".join([points.working, *(fact for fact, so in facts.items() if so)])
    )
