from dataclasses import replace

import pytest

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


@pytest.mark.parametrize(("hours", "is_told"), [(2, True), (22, False)])
def test_the_headline_names_a_limit_on_arrivals_only_if_it_is_near(hours, is_told):
    _, front = solved("town")
    steps = round(60 * hours / front.network.clock.minutes(1))
    limit = Note("unrolled", "Up to a limit.", values={"steps": steps, "within": f"{hours} h"})
    capped = replace(front, _make_notes=lambda: [limit])
    assert (f"within {hours} h" in quality.headline(capped)) == is_told
    assert f"within {hours} h" in quality.meaning(capped)
    assert quality.small_print(capped, capped) == ["Up to a limit."]
