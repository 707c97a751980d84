from explorer.session.selected_routes import Selection
from tests.explorer.views import solved


def test_the_headline_tells_a_worst_case_from_an_expectation():
    headline, _ = Selection.of(*solved("running-example", criteria=("MMT", "MEC:c2"))).summary()
    assert "worst-case travel time = " in headline
    assert "expected c2 = " in headline
