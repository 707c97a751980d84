import csv
import dataclasses
import io
import itertools
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import engine
from engine.formats.tables.export import export
from engine.formats.tables.guard import guard, unguard
from tests.engine.formats.random_networks import contents, networks

AWKWARD = ["=1+1", "'=1+1", "-2", "@a", " a ", "[nodes]", "#N/A", "time", "until", "cost:x", "notes", "007"]


def saved(network, suffix):
    stream = io.BytesIO()
    engine.save(network, stream, format=suffix)
    return io.BytesIO(stream.getvalue())


def assert_same(copy, network):
    def facts(each):
        found = contents(each, but=["legs"])
        found.update({name: () for name in ("cost_units", "arc_shapes") if not any(found[name])})
        return found

    assert facts(copy) == facts(network)
    for arc, time in np.ndindex(network.legs.shape):
        expected = {steps: p for steps, p in network.travel_times(arc, time).items() if p}
        assert copy.travel_times(arc, time) == pytest.approx(expected, rel=1e-12, abs=1e-300)


@pytest.mark.parametrize(("suffix", "examples"), [("csv", 80), ("tsv", 20), ("xlsx", 30)])
def test_a_network_reads_back_the_same_or_is_refused_for_a_control_character(suffix, examples):
    @settings(derandomize=True, deadline=None, max_examples=examples, phases=[Phase.generate])
    @given(networks())
    def check(network):
        try:
            stream = saved(network, suffix)
        except engine.InputError as error:
            assert "control character" in str(error)  # noqa: PT017
            stream = engine.to_tables(network)
        assert_same(engine.load(stream), network)

    check()


def chain(names, cost_names=()):
    builder = engine.NetworkBuilder(cost_names)
    costs = range(1, len(cost_names) + 1)
    for tail, head in itertools.pairwise(names):
        builder.leg(tail, head, range(3), {1: 1, 2: 2}, costs, name=tail)
        builder.wait(tail, 0, costs)
        builder.penalty(head, 1, costs)
    return builder.build(origin=names[0], destination=names[-1], clock=engine.Clock(20, 86_380))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_awkward_names_read_back_unchanged(suffix):
    network = chain(AWKWARD, AWKWARD)
    assert_same(engine.load(saved(network, suffix)), network)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_parallel_arcs_without_names_and_closed_arcs_are_kept(suffix):
    builder = engine.NetworkBuilder()
    for steps in (1, 2, 3):
        builder.leg("a", "b", [0] * (steps != 2), {steps: 1}, name=str(steps))
    network = dataclasses.replace(builder.build(origin="a", destination="b"), arc_names=())
    assert_same(engine.load(saved(network, suffix)), network)


def test_no_exported_cell_is_a_formula():
    network = chain(["=1+1", "+a", "@b"], ["=c"])
    found = [
        cell for sheet in openpyxl.load_workbook(saved(network, "xlsx")) for row in sheet for cell in row
    ]
    assert "=1+1" in [cell.value for cell in found]
    assert all(cell.data_type != "f" for cell in found)
    rows = csv.reader(io.StringIO(saved(network, "csv").read().decode("utf-8-sig")))
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "@"))]


def test_safe_csv_guards_text_but_not_numbers():
    frame = pd.DataFrame({"=h": ["=1+1", "Århus"], "n": [-1, 2]})
    assert engine.safe_csv(frame).decode("utf-8-sig") == "'=h,n\r\n'=1+1,-1\r\nÅrhus,2\r\n"


@settings(derandomize=True, max_examples=300)
@given(st.text("'= a\n", max_size=5))
def test_guarded_text_survives_trimming(text):
    assert unguard(guard(text).strip()) == text


def test_a_network_too_long_for_a_sheet_is_refused():
    with pytest.raises(engine.InputError, match="such a table holds 2"):
        export(chain(["a", "b"]), most_rows=2)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_files_of_version_1_still_read(suffix):
    files = Path(__file__).parents[1] / "files"
    network = engine.load(files / "network-version-1.json")
    assert_same(engine.load(files / f"tables-version-1.{suffix}"), network)
