"""The examples and links of the README and the docs. docs/code-map.md gives the rules for examples."""

import doctest
import inspect
import re
import shlex
import textwrap
from functools import cached_property
from pathlib import Path
from types import FunctionType
from typing import NamedTuple
from urllib.parse import unquote

import click
import pytest
from click.testing import CliRunner

import engine
from explorer import cli, plots

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?:^ *<!-- (?P<note>[^\n]*?) -->\n+)?^ *```(?P<language>\w*)\n(?P<text>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)
LINK = re.compile(r'\]\(([^)\s]+)[^)]*\)|\b(?:src|href|srcset)="([^"]+)"')
METHODS = (FunctionType, classmethod, staticmethod, property, cached_property)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


class Block(NamedTuple):
    line: int
    note: str
    language: str
    text: str


def blocks(page):
    text = page.read_text(encoding="utf-8")
    for found in BLOCK.finditer(text):
        line = text.count("\n", 0, found.start("text"))
        yield Block(line, found["note"] or "", found["language"], textwrap.dedent(found["text"]))


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def commands(block):
    """The words after each `stdn`, and the output that is shown for it."""
    text = block.text.replace("\\\n", " ")
    for entry in (
        re.split(r"^\$ ", text, flags=re.MULTILINE) if block.language == "console" else text.splitlines()
    ):
        line, _, output = entry.partition("\n")
        if line.split()[:1] == ["stdn"]:
            yield shlex.split(line, comments=True)[1:], output


def run_python(page, block, names):
    if not block.text.startswith(">>>"):
        exec(compile("\n" * block.line + block.text, page, "exec"), names)
        return
    report, test = (
        [],
        doctest.DocTestParser().get_doctest(block.text, names, page.name, str(page), block.line),
    )
    doctest.DocTestRunner(verbose=False, optionflags=LOOSELY).run(test, out=report.append, clear_globs=False)
    assert not report, "".join(report)
    names.update(test.globs)


def run_stdn(words, output, *, skipped):
    name = words[0] if words and words[0] in cli.COMMANDS else "app"
    command = cli.main.get_command(click.Context(cli.main), name)
    known = {
        option for parameter in command.params for option in (*parameter.opts, *parameter.secondary_opts)
    }
    assert {word.partition("=")[0] for word in words if word.startswith("--")} <= known | {
        "--help",
        "--version",
    }
    if skipped or name == "app":
        return
    target = words[-1] if words[-2:-1] == [">"] else None
    result = CliRunner().invoke(cli.main, words[:-2] if target else words, catch_exceptions=False)
    assert result.exit_code == 0, f"stdn {shlex.join(words)}\n{result.output}"
    if target:
        Path(target).write_text(result.stdout, encoding="utf-8")
    if output.strip():
        assert doctest.OutputChecker().check_output(output, result.stdout, LOOSELY), result.stdout


def run_examples(page):
    names = {"__name__": "__main__"}
    for block in blocks(page):
        skipped = block.note == "not run"
        if block.note.startswith("file: "):
            Path(block.note.removeprefix("file: ")).write_text(block.text, encoding="utf-8")
        elif block.language == "python" and not skipped:
            run_python(page, block, names)
        elif block.language in ("sh", "bash", "console"):
            for words, output in commands(block):
                run_stdn(words, output, skipped=skipped)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    for link in map("".join, LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page)))):
        if not re.match(r"[a-z]+:", link):
            name, _, anchor = unquote(link).partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield link


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


@each_page
def test_the_links_lead_somewhere(page):
    assert list(broken_links(page)) == []


def public_members():
    """(name, thing) for all that is public in `engine` and `plots`, and for the methods of its classes."""
    for module in (engine, plots):
        for name in module.__all__:
            yield name, (thing := getattr(module, name))
            for own, member in vars(thing).items() if isinstance(thing, type) else ():
                is_internal = own.startswith("_") or (member.__doc__ or "").startswith("Internal:")
                if isinstance(member, METHODS) and not is_internal:
                    yield own, getattr(thing, own)


def is_function(thing):
    return inspect.isfunction(thing) or inspect.ismethod(thing)


def call(name, function):
    """A function as the library page shows it: with its arguments and defaults, but no types."""
    parameters = inspect.signature(function).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(plain)}".replace("'", '"')


def test_the_library_page_shows_everything_that_is_public_with_its_signature():
    text = " ".join((ROOT / "docs" / "library.md").read_text(encoding="utf-8").split())
    wanted = [call(name, thing) if is_function(thing) else name for name, thing in public_members()]
    assert [
        each for each in wanted if not re.search(rf"(?:[`.]|```text ){re.escape(each)}(?!\w)", text)
    ] == []


@pytest.mark.parametrize(
    "example",
    [
        "```python\nassert 1 + 1 == 3\n```",
        "```python\nsum_ = 2\n```\n```python\n>>> sum_\n3\n```",
        "```sh\nstdn solve missing.json\n```",
        "<!-- not run -->\n```sh\nstdn solve missing.json --fast\n```",
        "```console\n$ stdn solve --help\nOther words\n```",
    ],
)
def test_a_wrong_example_is_noticed(example, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(example)
    with pytest.raises(AssertionError):
        run_examples(page)


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# The top\n[a](#the-top) [b](page.md#bottom) ![c](gone.png) [d](https://example.org)")
    assert list(broken_links(page)) == ["page.md#bottom", "gone.png"]
