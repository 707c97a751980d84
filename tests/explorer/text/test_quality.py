from dataclasses import replace

from engine import Note
from explorer.text import quality
from tests.explorer.views import solved


def test_a_time_limit_is_named():
    _, front = solved("running-example")
    late = replace(front, lower_bound=None, stopped="time limit", stats=replace(front.stats, seconds=10.04))
    assert quality.meaning(late).startswith("The time limit ended the search after 10 s.")


def test_a_warning_that_two_fronts_share_comes_once():
    _, front = solved("running-example")
    coarse, loose = Note("step", "Coarse.", "warning"), Note("bound", "Loose.", "warning")
    one = replace(front, network=replace(front.network, notes=(coarse, Note("unit", "Minutes."))))
    assert quality.warnings(one, None, replace(one, _make_notes=lambda: [loose])) == ["Coarse.", "Loose."]


def test_the_assumptions_leave_out_what_is_told_elsewhere():
    notes = (Note("unit", "Minutes."), Note("step", "Coarse.", "warning"), Note("unused", "Not used."))
    network = replace(
        solved("running-example")[0].network, description="Mine. Minutes. Coarse. Not used.", notes=notes
    )
    assert quality.assumptions(network, without=["unused"]) == "Mine. Minutes."
