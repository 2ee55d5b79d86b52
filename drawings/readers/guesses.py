"""What a reader had to choose or leave out."""

from collections.abc import Iterable

from designer.model.assumed import Assumed


class Guess(str):
    """A note that could change a verdict. Among a reader's notes it reads like any other, and the project keeps it."""

    assumed: Assumed

    def __new__(cls, assumed: Assumed, words: str = "") -> "Guess":
        note = super().__new__(cls, words or assumed.statement)
        note.assumed = assumed
        return note


def assumed_in(notes: Iterable[str]) -> list[Assumed]:
    return [note.assumed for note in notes if isinstance(note, Guess)]
