"""What holds all day or repeats daily has no end, before and after an edit or an export."""

import io
from pathlib import Path

import pandas as pd
import pytest

import engine
from engine import Draft, InputError
from tests.engine.formats.tables.examples import read

TABLES = {
    "list": "from,to,minutes,toll\nA,B,10,0\nB,C,10,0\nA,C,15,9",
    "hours": "from,to,toll,07:00,08:00\nA,B,0,10,10\nB,C,0,10,10\nA,C,9,15,15\nC,A,9,15,30",
    "day": "from,to,depart,until,mean (min),toll\n"
    + "\n".join(
        f"{road},{period},{rest}"
        for road, rest in (("A,B", "10,0"), ("B,C", "10,0"), ("A,C", "15,9"))
        for period in ("06:00,22:00", "22:00,06:00")
    ),
    "no end": "from,to,depart,until,travel_time,toll\n"
    "A,B,00:00,no end,10,0\nB,C,00:05,No End,10,0\nA,C,00:00,no end,15,9",
}


def minutes(network, time):
    front = engine.solve(network, origin="A", destination="C", departure=network.time_step(time))
    assert front.exact
    return [network.clock.minutes(steps) for steps, _ in front.values]


def exported(network, suffix):
    engine.save(network, stream := io.BytesIO(), format=suffix)
    return engine.load(io.BytesIO(stream.getvalue()))


def retyped(network):
    draft = Draft.of(network)
    return draft.with_table("legs", draft.table("legs")).network()


@pytest.mark.parametrize("name", TABLES)
def test_no_departure_deadline_edit_or_export_loses_a_route(name):
    network = read(TABLES[name])
    for copy in (
        network,
        retyped(network),
        *(exported(network, suffix) for suffix in ("json", "csv", "xlsx")),
    ):
        assert engine.differences(network, copy) == ([], [])
        for time in ("00:20", "05:55", "06:55", "23:55", "08:00 +3d"):
            assert minutes(copy, time) == [15, 20]
    last = engine.latest_departure(network, "09:00", origin="A", destination="C")
    assert network.time_label(last.departure) == "08:45"
    slowed = Draft.of(network).scale_time(0, 500).network()
    assert minutes(slowed, "23:55") == [15, 5010]
    assert engine.differences(network, slowed) == ([(0, 0)], [])


def test_an_edit_of_the_whole_day_leaves_a_list_the_same_at_all_times():
    assert Draft.of(read(TABLES["list"])).scale_time(0, 2, range(1440)).network().repeats == range(1)


def test_the_long_way_round_is_found():
    rows = [(f"t{at}", f"t{at + 1}", 50, 0) for at in range(40)] + [
        ("hub", f"t{at}", 10, 5) for at in range(41)
    ]
    network = engine.load(
        pd.DataFrame(rows, columns=["from", "to", "minutes", "toll"]), engine.TableOptions(two_way=True)
    )
    assert engine.solve(network, origin="t0", destination="t40").values.tolist() == [[20, 10], [2000, 0]]


def test_an_edit_of_some_hours_comes_again_every_day():
    closed = Draft.of(read(TABLES["list"])).close(2, range(420, 540)).network()
    assert [minutes(closed, time) for time in ("06:59", "07:00", "08:59 +2d", "09:00")] == [
        [15, 20],
        [20],
        [20],
        [15, 20],
    ]


def test_with_no_clock_an_edit_of_some_steps_comes_once():
    network = Draft.of(read("from,to,travel_time\na,b,2")).scale_time(0, 2, range(5, 9)).network()
    assert [network.travel_times(0, time) for time in (4, 5, 8, 9, 5000)] == [
        {2: 1},
        {4: 1},
        {4: 1},
        {2: 1},
        {2: 1},
    ]
    assert Draft.of(network).close(0, range(7, 10**9)).network().repeats is None


def test_a_stated_horizon_is_kept():
    network = read(TABLES["list"] + "\n[settings]\nsetting,value\nhorizon,60")
    assert (network.repeats, network.horizon, minutes(network, "00:42")) == (None, 60, [15])


def test_a_row_past_the_repeating_day_is_refused():
    draft = Draft.of(read(TABLES["hours"]))
    with pytest.raises(InputError, match="past the day that repeats"):
        draft.with_table("legs", draft.table("legs").replace({"06:59 +1d": "06:59 +5d"}))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_files_of_version_2_still_read(suffix):
    network = engine.load(Path(__file__).parents[1] / "files" / f"tables-version-2.{suffix}")
    assert network.repeats == (range(1440) if suffix == "csv" else range(1))
    assert minutes(network, "06:55 +2d") == [15, 20]
