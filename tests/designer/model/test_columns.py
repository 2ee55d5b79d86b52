"""A misspelt type, column or choice must never read as a quiet no."""

import ast
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

import resources
from designer.model.catalogue import FIELDS, TYPE_NAMES, TYPES
from designer.model.columns import Choice, Column, Columns, Flag, Number, Text
from designer.model.equipment import Item
from designer.rules.checking.coverage import COVERAGE

ROOT = Path(__file__).parents[3]
COLUMNS = {name: each for name, each in vars(Columns).items() if isinstance(each, Column)}
WORDS = {"type": TYPE_NAMES} | {name: FIELDS[c.key].choices for name, c in COLUMNS.items() if FIELDS[c.key].choices}
WORDS["working"] = (*WORDS["operation"], "hand", "orders", "atms", "icaps")
WORDS["use"] = (*WORDS["use"], "crossover")


def test_the_typed_names_are_those_of_the_catalogue():
    assert tuple(TYPES) == TYPE_NAMES
    assert [column.key for column in COLUMNS.values()] == list(FIELDS)
    for column in COLUMNS.values():
        field = FIELDS[column.key]
        assert isinstance(column, {"flag": Flag, "number": Number, "text": Text, "choice": Choice}[field.kind])
        assert isinstance(column, Text) == (field.kind == "text")
        if field.choices:
            assert get_args(*get_args(column.__orig_class__)) == ("", *field.choices)


def test_a_flag_tells_no_from_blank():
    joint = Item("J1", "joint")
    assert [joint.with_details(foul=said).foul for said in (True, False, None)] == [True, False, None]


def test_a_column_of_another_type_is_never_read_as_blank():
    with pytest.raises(TypeError, match="signal, which has no column foul"):
        Item("3", "signal").foul  # noqa: B018


def test_a_misspelt_column_is_never_written():
    with pytest.raises(TypeError, match="no column fowl"):
        Item("J1", "joint").with_details(fowl=True)


def test_the_type_checker_refuses_each_kind_of_misspelling(tmp_path):
    slips = ["item.fowl", 'item.role == "startng"', 'item.type == "jiont"', 'design.all("jiont")', 'item.flag("foul")']
    source = "from designer.model.equipment import Item\nfrom designer.railway.design import Design\n"
    source += "item: Item\ndesign: Design\n" + "".join(f"print({slip})\n" for slip in slips)
    (tmp_path / "slips.py").write_text(source)
    command = [sys.executable, "-m", "mypy", "--cache-dir", tmp_path / "cache", tmp_path / "slips.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert [number for number in range(1, 10) if f"slips.py:{number}: error" in said] == [5, 6, 7, 8, 9]


def _column_read(node):
    """`x.role`, `operation(x)` and `x.use[y]` each read a column, and `location.kind` reads a location's kind."""
    if isinstance(node, ast.Name):
        return ""
    node = node.func if isinstance(node, ast.Call) else node.value if isinstance(node, ast.Subscript) else node
    name = getattr(node, "attr", None) or getattr(node, "id", "")
    return "location_kind" if ast.unparse(node).endswith("location.kind") else name


def _texts(node):
    members = node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else [node]
    return [each.value for each in members if isinstance(each, ast.Constant) and isinstance(each.value, str)]


def slips_in(source):
    """What the type checker lets by: one wrong word among several, and columns that are named in a call."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare) and (words := WORDS.get(_column_read(node.left))):
            yield from (text for other in node.comparators for text in _texts(other) if text not in ("", *words))
        called = getattr(node.func, "attr", "") if isinstance(node, ast.Call) else ""
        if called == "cell":
            yield from (text for argument in node.args for text in _texts(argument) if text not in FIELDS)
        if called == "with_details" or (called in ("add", "ensure") and ast.unparse(node.func).startswith("draft.")):
            for keyword in (each for each in node.keywords if each.arg not in (None, "leaving")):
                if keyword.arg not in FIELDS:
                    yield keyword.arg
                elif choices := FIELDS[keyword.arg].choices:
                    yield from (text for text in _texts(keyword.value) if text not in choices)


@pytest.mark.parametrize(
    ("source", "slip"),
    [
        ('item.type in ("joint", "axel-counter")', "axel-counter"),
        ('operation(points) not in ("power", "mechanicl")', "mechanicl"),
        ('site.location.kind in ("block", "lop")', "lop"),
        ('item.cell("fowl")', "fowl"),
        ('item.with_details(operation="powr")', "powr"),
        ('draft.add("eol", course, 1.0, keytype="EOL")', "keytype"),
    ],
)
def test_a_slip_is_found(source, slip):
    assert list(slips_in(source)) == [slip]


def test_the_source_has_no_slip():
    paths = [path for package in ("app", "designer", "drawings", "forms") for path in (ROOT / package).rglob("*.py")]
    assert {str(path): slips for path in paths if (slips := list(slips_in(path.read_text(encoding="utf-8"))))} == {}


def test_the_resources_name_only_types_and_choices_that_exist():
    correlation = resources.table("correlation")
    assert {*correlation["unseen"], *correlation["tolerances"], *resources.table("sign_faces")} <= {
        *TYPES,
        "rail",
        "lineside",
        "none",
    }
    for condition in (condition for entry in COVERAGE for condition in entry.when):
        column, _, value = condition.partition("=")
        assert value in (FIELDS[column].choices or ("yes", "no")) if value else column in TYPES
