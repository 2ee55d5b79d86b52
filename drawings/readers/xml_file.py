"""XML, within limits. It is read as a stream, so what is not wanted, such as a terrain model, takes no memory."""

import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import NoReturn
from xml.etree.ElementTree import Element as Node
from xml.etree.ElementTree import TreeBuilder
from xml.parsers import expat

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.storage.files import read_bytes
from drawings.readers.text import decode_text

DEEPEST = 100
MOST_TAGS = 20_000_000
LONGEST_TAG = 2_000_000
"""Bytes, of a comment too."""
MOST_KEPT = 2_000_000
_PIECE = 1 << 18


def stream(
    content: bytes,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
    encoding: str | None = None,
) -> Iterator[None]:
    """Calls back with tags that have no prefix, and pauses after each piece of `content`."""
    if content.count(b"<") > MOST_TAGS:
        raise InputError(f"it has more than {MOST_TAGS:,} XML tags")
    parser, depth = expat.ParserCreate(encoding), 0

    def refuse(cause: str) -> NoReturn:
        raise InputError(cause, place=f"line {parser.CurrentLineNumber}")

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            refuse(f"its XML nests more than {DEEPEST} deep")
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2] if ":" in tag else tag)

    def declared(*_: object) -> None:
        refuse("it uses XML entities or default attributes, which this kind of file never needs")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
    # Each of these lets a few bytes stand for any amount of text, or for another file.
    parser.EntityDeclHandler = parser.AttlistDeclHandler = parser.SkippedEntityHandler = declared
    try:
        for at in cancellable(range(0, len(content) + 1, _PIECE)):
            parser.Parse(content[at : at + _PIECE], at + _PIECE > len(content))
            if at - parser.CurrentByteIndex > LONGEST_TAG:
                refuse(f"an XML tag or comment is longer than {LONGEST_TAG // 1_000_000} MB")
            yield
    except expat.ExpatError as error:
        cause = f"it is not well-formed XML ({expat.ErrorString(error.code)})"
        raise InputError(cause, place=f"line {error.lineno}") from error


def tree(content: bytes, wanted: Collection[str], encoding: str | None = None) -> Node:
    """The root, whose children are the `wanted` elements from any depth, each whole."""
    builder, inside, kept = TreeBuilder(), 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal inside, kept
        if not kept or inside or tag in wanted:
            inside, kept = inside + bool(kept), kept + 1
            if kept > MOST_KEPT:
                raise InputError(f"it has more than {MOST_KEPT:,} XML elements in {', '.join(wanted)}")
            builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal inside
        if inside:
            inside -= 1
            builder.end(tag)

    def text(piece: str) -> None:
        if inside:
            builder.data(piece)

    for _ in stream(content, start, end, text, encoding):
        pass
    return builder.close()


def read_xml(path: Path, wanted: Collection[str], notes: list[str]) -> Node:
    """As `tree`, in whatever encoding the file really has."""
    content = read_bytes(path)
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"'](?!utf|UTF)([\w.-]+)", content[:1000])
    text = decode_text(content, path, notes, declared[1].decode() if declared else None)
    content = re.sub(rb"\A(\s*+)<\?xml[^>]*>", rb"\1", text.encode(errors="replace"), count=1)
    del text
    try:
        return tree(content, wanted, "utf-8")
    except InputError as error:
        raise InputError(error.cause, path, error.place) from error
