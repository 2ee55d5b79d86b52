"""The README and the manual are true: their examples run, their links lead somewhere, and they name what is public.

Each page's commands and Python run in order, in a folder that holds what `lineside demo -o demo` writes. A command
exits 0 unless its comment says `# exits N`. A fenced block after the words "this as `NAME`:" is saved by that name.
"""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from app.cli.main import run
from docs.tables import pages

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
}
PUBLIC = tomllib.loads((ROOT / "tests" / "public.toml").read_text(encoding="utf-8"))
DEMO = "lineside demo -o demo"
_EXAMPLE = re.compile(
    r"this\s+as\s+`(?P<name>[^`]+)`:\s+```\w*\n(?P<content>.*?)```|```python\n(?P<python>.*?)```"
    r"|^ *(?P<command>lineside (?:[^\n]*\\\n)*[^\n]*)",
    re.DOTALL | re.MULTILINE,
)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("manual"))
        assert run(shlex.split(DEMO)[1:]) == 0
    return folder


@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if _EXAMPLE.search(text)])
def test_the_examples_run(name, demo, tmp_path, monkeypatch, lineside):
    shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for example in _EXAMPLE.finditer(PAGES[name]):
        if example["name"]:
            Path(example["name"]).write_text(example["content"], encoding="utf-8")
        elif example["python"]:
            exec(example["python"], {})
        elif (command := example["command"].replace("\\\n", "")) != DEMO:
            words, stated = shlex.split(command, comments=True)[1:], re.search(r"# exits (\d)", command)
            outcome = lineside(*words)
            assert outcome.status == (int(stated[1]) if stated else 0), f"{command}\n{outcome.err}"
            assert all(Path(words[n + 1]).exists() for n, word in enumerate(words) if word == "-o"), command


def _flags(command):
    return set(re.findall(r"--?[a-z][-a-z]*", " ".join(PUBLIC["usage"][command])))


@pytest.mark.parametrize("name", PAGES)
def test_a_command_in_a_sentence_or_table_has_real_flags(name):
    for command, rest in re.findall(r"`lineside ([a-z][-a-z]*)([^`]*)`", PAGES[name]):
        assert set(re.findall(r"(?<![\w-])--?[a-z][-a-z]*", rest)) <= _flags(command) | {"--help"}, command


def test_every_command_flag_key_and_python_name_is_in_the_manual():
    page = PAGES["docs/scripting.md"]
    for command in PUBLIC["usage"]:
        row = next(line for line in page.splitlines() if f"`lineside {command} " in line)
        keys = {key.split(".")[-1] for key in PUBLIC["json"].get(command, ()) if "." not in key}
        wanted = (_flags(command) - {"--json", "--output"}) | {f"`{key}`" for key in keys}
        assert [words for words in wanted if words not in row] == [], command
    assert [each for each in PUBLIC["python"] if f"`{each.removeprefix('class ')}`" not in page] == []


@pytest.mark.parametrize("name", pages())
def test_the_reference_pages_are_up_to_date(name):
    assert PAGES[f"docs/{name}"] == pages()[name], "run python -m docs.tables"


def _links(name):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[name]):
        yield ((ROOT / name).parent / target if target else ROOT / name).resolve(), heading


@pytest.mark.parametrize("name", PAGES)
def test_every_link_and_picture_resolves(name):
    for path, heading in _links(name):
        assert path.is_file()
        if name != "README.md":
            assert path.relative_to(ROOT.resolve()).parts[0] in ("docs", "resources"), "the wheel does not hold it"
        if heading:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8").lower(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_every_page_is_on_the_front_page_and_every_picture_is_used():
    docs = (ROOT / "docs").resolve()
    assert set(docs.glob("*.md")) - {path for path, _ in _links("docs/README.md")} == {docs / "README.md"}
    assert set(docs.glob("pictures/*")) <= {path for name in PAGES for path, _ in _links(name)}
