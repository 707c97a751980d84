"""Which package may import which."""

import ast
import functools
import graphlib
from collections import defaultdict
from pathlib import Path

import pytest

import engine

ROOT = Path(__file__).parents[1]

# A part may import only from the levels before its own. A part that is not named here must just not close
# a circle of imports. A part may stand in more than one order.
ORDERS = [
    "engine: arrays notes < errors < jit model < results < solvers < solving < analysis < batch < study",
    "engine: jit model < kernels < results formats",
    "engine: kernels < roads < formats",
    "engine: model < formats generator < editing < batch < study",
    "explorer: text < session < figures < plots < export < ui < pages < app",
    "explorer: export < cli ui",
]
# Reading, making and editing a network need nothing that solves.
SOLVING = {"results", "solvers", "solving", "analysis", "batch", "study"}


@functools.cache
def uses(folder):
    """(file, dotted name) for everything that is imported, or reached as `engine.name`."""
    top = ROOT / folder
    paths, found = [top] if top.is_file() else sorted(top.rglob("*.py")), []
    assert paths
    for path in paths:
        place = path.relative_to(ROOT).as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Import(names=names):
                    found += [(place, alias.name) for alias in names]
                case ast.ImportFrom(module=module, names=names):
                    found += [(place, f"{module}.{alias.name}") for alias in names]
                case ast.Attribute(value=ast.Name(id="engine"), attr=name):
                    found.append((place, f"engine.{name}"))
    return found


def imports_between(folder):
    """(file, its part, the part that it imports), for the packages and modules directly in a folder."""
    depth, prefix = len(folder.split("/")), folder.replace("/", ".") + "."
    for place, name in uses(folder):
        own = place.split("/")[depth].removesuffix(".py")
        if name.startswith(prefix) and own != (other := name.split(".")[depth]):
            yield place, own, other


@pytest.mark.parametrize("order", ORDERS)
def test_imports_go_one_way(order):
    package, levels = order.split(":")
    level = {part: at for at, parts in enumerate(levels.split("<")) for part in parts.split()}
    ranked = [each for each in imports_between(package) if each[1] in level and each[2] in level]
    assert ranked
    assert [(place, other) for place, own, other in ranked if level[other] >= level[own]] == []


@pytest.mark.parametrize("package", ["engine", "explorer"])
def test_no_imports_form_a_circle(package):
    needs = defaultdict(set)
    for _, own, other in imports_between(package):
        needs[own].add(other)
    graphlib.TopologicalSorter(needs).prepare()


def test_networks_are_read_made_and_edited_without_the_solvers():
    makers = {"roads", "formats", "generator", "editing"}
    assert [each for each in imports_between("engine") if each[1] in makers and each[2] in SOLVING] == []


def test_no_page_imports_another_and_nothing_imports_a_script():
    assert list(imports_between("explorer/pages")) == []
    scripts = [each for each in uses("explorer") if each[1].split(".")[1:4:2] == ["pages", "page"]]
    assert scripts == []


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("engine", {"explorer", "sample_networks", "streamlit", "plotly"}),
        ("sample_networks", {"explorer", "streamlit", "plotly"}),
        ("explorer/text", {"streamlit", "plotly"}),
        ("explorer/session", {"streamlit", "plotly"}),
        ("explorer/figures", {"streamlit"}),
        ("explorer/plots.py", {"streamlit"}),
        ("explorer/export", {"streamlit"}),
    ],
)
def test_a_layer_keeps_clear_of_the_libraries_above_it(folder, barred):
    assert [(place, name) for place, name in uses(folder) if name.split(".")[0] in barred] == []


@pytest.mark.parametrize("folder", ["explorer", "sample_networks"])
def test_only_the_public_names_of_the_engine_are_used(folder):
    public = {f"engine.{name}" for name in [*engine.__all__, "__version__"]}
    # The safe way to write a file, and where compiled kernels are kept, are not worth public names.
    public |= {"engine.formats.files.target.writing", "engine.jit.cache.kernel_folder"}
    inside = [(place, name) for place, name in uses(folder) if name.startswith("engine.")]
    assert inside
    assert [(place, name) for place, name in inside if name not in public] == []
