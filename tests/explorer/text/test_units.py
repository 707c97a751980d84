from dataclasses import replace

from engine import Clock, NetworkBuilder
from explorer.figures.theme import time_axis
from explorer.text.units import Measure


def test_a_clock_turns_steps_into_minutes_and_round_ticks():
    builder = NetworkBuilder()
    builder.leg("a", "b", range(200), {1: 1})
    network = builder.build(origin="a", destination="b", clock=Clock(30, 7 * 3600 + 90))
    assert Measure.of(network, "MET").show(25) == "12.5 min"
    axis = time_axis(network, 0, 100, "Time")
    assert axis["ticktext"][:2] == ["07:10", "07:20"]
    assert axis["tickvals"][:2] == [17, 37]
    assert time_axis(network, 0, 2, "Time")["ticktext"][:2] == ["07:01:00", "07:01:30"]
    assert time_axis(replace(network, modelled=True), 0, 2, "Time")["ticktext"][:2] == ["07:01", "07:02"]
    assert Measure.of(network, "MET").difference(4, 4.068) == "2 s (1.7%)"
