from engine import Strategy
from explorer.session.sample_views import sample_view
from explorer.text.directions import rules_in_words


def test_rules_in_words():
    network = sample_view("running-example").network
    choices = {("a", 0): "b", ("b", 1): "c", ("b", 3): "d", ("c", 2): "d"}
    assert rules_in_words(Strategy.from_decisions(network, choices)) == {
        "b": "at node b, until time 1 go to c, later go to d"
    }
