"""Which package may import which."""

import ast
from pathlib import Path

import pytest

import engine

ROOT = Path(__file__).parents[1]


def uses(folder):
    """(file, dotted name) for everything that is imported, or reached as `engine.name`."""
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    for path in paths:
        place = path.relative_to(ROOT).as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Import(names=names):
                    yield from ((place, alias.name) for alias in names)
                case ast.ImportFrom(module=module, names=names):
                    yield from ((place, f"{module}.{alias.name}") for alias in names)
                case ast.Attribute(value=ast.Name(id="engine"), attr=name):
                    yield place, f"engine.{name}"


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("engine", {"explorer", "sample_networks", "streamlit", "plotly"}),
        ("sample_networks", {"explorer", "streamlit", "plotly"}),
        ("explorer/figures", {"streamlit"}),
    ],
)
def test_a_layer_imports_nothing_from_above(folder, barred):
    assert [(place, name) for place, name in uses(folder) if name.split(".")[0] in barred] == []


@pytest.mark.parametrize("folder", ["explorer", "sample_networks"])
def test_only_the_public_names_of_the_engine_are_used(folder):
    public = {f"engine.{name}" for name in engine.__all__}
    public.add("engine.formats.target.writing")  # the one safe way to write a file, not worth a public name
    inside = [(place, name) for place, name in uses(folder) if name.startswith("engine.")]
    assert inside
    assert [(place, name) for place, name in inside if name not in public] == []
