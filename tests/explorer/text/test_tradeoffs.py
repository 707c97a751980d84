from dataclasses import replace

import numpy as np

from engine import Note
from explorer.text.tradeoffs import against_before, against_neighbours, against_quickest
from tests.explorer.views import solved


def test_the_sentence_on_neighbours():
    _, front = solved("running-example")
    assert against_neighbours(front, 1) == (
        "Against route 1 it saves 2 (20%) in c2 and adds 1 (20%) in c1; "
        "against route 3 it saves 2 (25%) in c1 and adds 1 (14%) in c2."
    )


def test_what_an_edit_costs():
    _, before = solved("running-example")  # (5, 10), (6, 8), (8, 7), (9, 4)

    def without(index, most=None):
        after = replace(before, points=tuple(np.delete(before.points, index)))
        return against_before(after, before, 1, most)

    assert without([]) == "The edit leaves the front as it was."
    assert without(3) == "The edit raises the least c2 by 3 (75%)."
    assert "worsens 1 of the 4 earlier points by up to 12%" in without(2)
    assert without(2, 7) == "Within the budget, the edit raises the least c1 by 1 (12%)."
    assert without(3, 5) == "The edit puts the budget out of reach."


def test_a_closure_gets_no_credit_for_the_slower_routes_that_it_lets_into_a_narrowed_search():
    _, whole = solved("town")

    def searched(first, last):
        note = Note("narrowed", "", values={"steps": whole.values[last, 0]})
        return replace(whole, points=whole.points[first : last + 1], _make_notes=lambda: [note])

    told = against_before(searched(1, 7), searched(0, 4), 1, None)
    assert told == "The edit raises the least travel time by 4.1 min (20%), among routes of up to 27.61 min."
    assert against_before(searched(6, 7), searched(0, 4), 1, None).endswith("from 21.08 min to 33.48 min.")


def test_a_route_is_set_against_the_quickest():
    _, front = solved("town")
    assert against_quickest(front, front.knee().values) == (
        "Against the quickest route, it exposes 1,289 fewer people (61%), for 4.4 min more."
    )
    assert against_quickest(front, front.points[0].values).startswith("It is the quickest route. Route 8")
    _, turned = solved("town", criteria=("MEC:exposure", "MET"))
    assert "1,289 fewer people (61%), for 4.4 min more" in against_quickest(turned, turned.knee().values)
    assert against_quickest(solved("running-example")[1], (6, 8)) == ""
