"""Notes, leaders and dimensions that differ between two projects, as each plan would show them."""

from collections.abc import Iterator

from designer.correlation.changes import Change
from designer.correlation.track_changes import SAME, change_at, differing, listing
from designer.model.notes import Note, PlacedDimension, anchors_of, title_of
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.railway.note_places import spot_of, text_point, wording


def note_changes(old: Design, new: Design) -> Iterator[Change]:
    """A dimension whose figure has changed is a change, even if only what it is tied to was moved."""
    before, after = ({(title_of(note), note.id): note for note in design.project.notes} for design in (old, new))
    for key in before | after:
        title, was, now = " ".join(key).replace(key[0], key[0].capitalize(), 1), before.get(key), after.get(key)
        if was and now:
            names, said, says = differing(_facts(old, was), _facts(new, now))
            points, earlier = _points(new, now), _points(old, was)
            gap = max(abs(one - other) for one, other in zip(points, earlier, strict=True))
            if names:
                yield change_at("changed", f"{title} changed in {listing(names)}", points, said, says)
            elif gap > SAME:
                yield change_at("moved", f"{title} moved {gap:.3f} m", [*points, *earlier])
        elif now:
            yield change_at("added", f"{title} added", _points(new, now), new=_facts(new, now)["wording"])
        elif was:
            yield change_at("removed", f"{title} removed", _points(old, was), old=_facts(old, was)["wording"])


def _facts(design: Design, note: Note) -> dict[str, str]:
    facts = {"wording": " / ".join(wording(design, note))}
    facts |= {end: spot_of(design, anchor).name or "a fixed point" for end, anchor in anchors_of(note).items()}
    return facts | ({"offset": metres(note.offset)} if isinstance(note, PlacedDimension) else {})


def _points(design: Design, note: Note) -> list[complex]:
    ends = [spot_of(design, anchor).point for anchor in anchors_of(note).values()]
    return ends if isinstance(note, PlacedDimension) else [text_point(design, note), *ends]
