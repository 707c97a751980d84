import dataclasses

import pytest

import engine
from engine import Criterion
from sample_networks.running_example import running_example


def test_every_criterion_reads_back_from_its_text():
    criteria = Criterion.all_for(running_example())
    assert [str(c) for c in criteria] == ["MET", "MMT", "MEC:c1", "MMC:c1", "MEC:c2", "MMC:c2"]
    assert [Criterion.parse(str(criterion)) for criterion in criteria] == criteria


def test_a_cost_name_is_kept_as_it_is():
    criterion = Criterion.parse(" mmc:CO2: kg")
    assert criterion == Criterion(worst_case=True, cost="CO2: kg")
    assert criterion.label == "Worst-case CO2: kg (MMC)"


@pytest.mark.parametrize("text", ["", "MEC", "MEC:", "MET:c1", "time", None])
def test_what_is_no_criterion(text):
    with pytest.raises(engine.InputError, match="is no criterion"):
        Criterion.parse(text)


@pytest.mark.parametrize("given", [None, "met, MEC:C2", ["MET", Criterion(False, "c2")]])
def test_ways_to_give_a_pair(given):
    assert engine.solve(running_example(), given).to_dict()["criteria"] == ["MET", "MEC:c2"]


@pytest.mark.parametrize(
    ("given", "cost"),
    [("MEC:risk (people)", "risk (people)"), ("MEC:risk", "risk (people)"), ("MEC:toll, EUR", "toll, EUR")],
)
def test_a_cost_name_may_hold_a_unit_or_a_comma(given, cost):
    builder = engine.NetworkBuilder(["risk (people)", "toll, EUR"])
    builder.leg("a", "b", 0, {1: 1}, [1, 2])
    network = builder.build(origin="a", destination="b")
    assert engine.solve(network, f"{given},MET").criteria == (Criterion(False, cost), Criterion(False))


def test_text_does_not_pass_for_the_worst_case_flag():
    with pytest.raises(engine.InputError, match=r"Criterion\.parse"):
        Criterion("MET")


def test_a_set_has_no_first_criterion():
    with pytest.raises(engine.InputError, match="have an order"):
        engine.solve(running_example(), {"MET", "MMT"})


def test_a_criterion_knows_its_unit_in_a_network():
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", 0, {1: 1}, [1])
    plain = builder.build(origin="a", destination="b")
    timed = dataclasses.replace(plain, clock=engine.Clock(30), cost_units=("EUR",))
    time, toll = engine.Criterion.pair_for(plain)
    assert (time.unit_in(plain), toll.unit_in(plain)) == ((1, "steps"), (1, ""))
    assert (time.unit_in(timed), toll.unit_in(timed)) == ((0.5, "min"), (1, "EUR"))


@pytest.mark.parametrize(
    ("given", "text", "label"),
    [
        ("late: 141", "LATE:141", "Chance of arriving late (LATE)"),
        ("LATE:08:30", "LATE:08:30", "Chance of arriving late (LATE)"),
        ("pct:95%", "PCT:95", "95th-percentile travel time (PCT)"),
        ("CVAR:99.9", "CVAR:99.9", "Mean time of the slowest 0.1% (CVAR)"),
    ],
)
def test_the_criteria_of_reliability_read_back(given, text, label):
    criterion = Criterion.parse(given)
    assert (str(criterion), criterion.label, Criterion.parse(text)) == (text, label, criterion)
    assert (criterion.worst_case, criterion.cost, criterion.code) == (False, None, text.split(":")[0])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("LATE", "is no criterion"),
        ("PCT:high", "is no criterion"),
        ("PCT:0.95", "in percent"),
        ("CVAR:100", "use MMT"),
        ("LATE:-3", "A deadline is"),
        ("LATE:8:60", "A deadline is"),
        ("LATE:08:30", "has no clock"),
    ],
)
def test_a_bad_level_or_deadline_is_named(given, message):
    with pytest.raises(engine.InputError, match=message):
        engine.solve(running_example(), f"MET,{given}")


def night():
    builder = engine.NetworkBuilder()
    builder.leg("a", "b", range(100), {1: 1})
    return builder.build(origin="a", destination="b", clock=engine.Clock(120, 23 * 3600))


@pytest.mark.parametrize(
    ("time", "step"), [("23:10", 5), ("23:11:59", 5), ("0:10", 35), ("00:10 +1d", 35), ("09:00 +1d", 300)]
)
def test_a_time_of_day_becomes_the_last_step_that_is_in_time(time, step):
    assert engine.solve(night(), ("MET", f"LATE:{time}")).to_dict()["criteria"] == ["MET", f"LATE:{step}"]


def test_a_deadline_before_the_clock_starts_is_refused():
    with pytest.raises(engine.InputError, match="before the network's first time, 23:00"):
        engine.solve(night(), ("MET", "LATE:22:00"))
