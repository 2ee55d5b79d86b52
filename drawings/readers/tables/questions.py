"""What a mapping can be asked about a schedule or a survey."""

from collections.abc import Sequence
from typing import NamedTuple

from designer.errors import InputError

_MOST_SHOWN = 8
_LONGEST = 200


class Question(NamedTuple):
    """`answer` is how it is now read, and is blank if that is not known. With a `refusal` nothing can be read yet."""

    kind: str
    text: str
    example: str
    options: tuple[str, ...]
    answer: str = ""
    refusal: str = ""


class UnsettledError(InputError):
    """The file can be read once a mapping answers these questions. `fault` says what is wrong, without the way out."""

    def __init__(self, fault: InputError, questions: Sequence[Question]) -> None:
        rows = "".join(f"\n  {each.kind},{_cell(each.text)},{_options(each)}" for each in questions[:_MOST_SHOWN])
        way_out = "Correct the file, or say what it means in a CSV like this, and give that with --mapping:"
        super().__init__(f"{fault.cause}\n{way_out}\n  kind,existing,lineside{rows}", fault.file, fault.place)
        self.fault = fault


def _cell(text: str) -> str:
    return '"{}"'.format(text[:_LONGEST].replace('"', '""')) if set(text) & set(',"') else text[:_LONGEST]


def _options(question: Question) -> str:
    options = question.options
    return f"<{' or '.join(options)}>" if len(options) < 5 else f"<{', '.join(options[:3])}, ... or {options[-1]}>"
