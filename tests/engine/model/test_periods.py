import dataclasses
import pickle

import numpy as np
import pytest

import engine
from engine.model import limits
from engine.model.periods import PeriodTable, Timetable
from sample_networks.running_example import running_example

TABLES = ("legs", "costs", "wait_steps", "wait_costs", "penalties")


@pytest.fixture(autouse=True)
def keep_periods(monkeypatch):
    monkeypatch.setattr(limits, "DENSE_CELLS", 0)


def runs(*shape):
    return np.random.default_rng(1).integers(-1, 2, (*shape[:-1], shape[-1] // 3)).repeat(3, axis=-1)


@pytest.mark.parametrize(
    "use",
    [
        lambda table: table[1],
        lambda table: table[1][:, 2:9:2],
        lambda table: table[:, [3, 0]],
        lambda table: table[0, [1, 2], [4, 11]],
        lambda table: table[..., -1],
        lambda table: table[1, 2, 7],
        lambda table: table[1][np.arange(5) % 2 == 0],
        lambda table: table.any(axis=(0, 2)),
        lambda table: table.any(axis=2),
        lambda table: table.max(axis=-1),
        lambda table: table.min(),
        lambda table: np.asarray(pickle.loads(pickle.dumps(table))),
    ],
)
def test_a_table_by_period_reads_like_its_array(use):
    dense = runs(2, 5, 12)
    assert np.array_equal(use(PeriodTable.of(dense)), use(dense))


def test_periods_come_in_any_order_and_leave_blanks():
    rows, first, end = np.array([2, 0, 0]), np.array([3, 2, 0]), np.array([9, 3, 2])
    table = PeriodTable.from_periods((3, 5), rows, first, end, np.array([7, 8, 8]), blank=-1)
    assert np.asarray(table).tolist() == [[8, 8, 8, -1, -1], [-1] * 5, [-1, -1, -1, 7, 7]]
    assert len(table.times) == 5
    costs = PeriodTable.from_periods((3, 5), rows, first, end, np.array([[1.0, 2, 3], [4, 5, 6]]))
    assert costs[1, 0].tolist() == [6, 6, 5, 0, 0]


def test_a_timetable_holds_every_change_of_value_or_cost():
    values, costs = runs(4, 12), np.roll(runs(2, 4, 12), 1, axis=-1)
    joint = Timetable.of(values, costs)
    for row, profile in enumerate(joint.profile):
        own = slice(joint.start[profile], joint.start[profile + 1])
        lengths = joint.end[own] - joint.first[own]
        assert np.array_equal(joint.values[own].repeat(lengths), values[row])
        assert np.array_equal(joint.costs[:, own].repeat(lengths, axis=1), costs[:, row])


def test_a_huge_table_is_indexed_but_not_built():
    table = PeriodTable.filled((100_000, 100_000), 3)
    assert table[:, 5].sum() == 300_000
    assert PeriodTable.filled((3, 100_000, 100_000), 3)[[0, 2]][1][7, 5] == 3
    with pytest.raises(engine.InputError, match="stored by period"):
        np.asarray(table)


def test_a_copy_of_a_network_by_period_stays_by_period():
    dense = running_example()
    network = dataclasses.replace(dense, legs=PeriodTable.of(dense.legs))
    doubled = dataclasses.replace(network, costs=np.asarray(network.costs) * 2)
    assert doubled.by_period
    assert np.array_equal(doubled.costs, dense.costs * 2)
    assert all(np.array_equal(getattr(network, name), getattr(dense, name)) for name in TABLES)
    changes = np.diff(np.vstack([dense.legs[2], dense.costs[:, 2]])).any(axis=0)
    assert network.period_starts(2).tolist() == [0, *(np.flatnonzero(changes) + 1)]


@pytest.mark.parametrize(
    ("table", "index", "value", "words"),
    [
        ("legs", (0, 0), 99, "a distribution that does not exist"),
        ("legs", (0, slice(3, 7)), 0, '"a" → "b" leaving at step 5: it may arrive at step 8'),
        ("costs", (1, 1, 0), np.nan, '"a" → "c" leaving at step 0: the cost "c2"'),
        ("wait_steps", (1, 7), 1, 'Wait at node "b" at step 7'),
    ],
)
def test_a_network_by_period_is_checked(table, index, value, words):
    array = getattr(running_example(), table).copy()
    array[index] = value
    with pytest.raises(engine.InputError, match=words):
        dataclasses.replace(running_example(), **{table: PeriodTable.of(array)})
