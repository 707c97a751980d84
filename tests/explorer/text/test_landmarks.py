from dataclasses import replace

from explorer.text.landmarks import ways
from sample_networks import SAMPLES


def test_routes_are_told_apart_by_the_labels_of_their_nodes():
    network = replace(SAMPLES["running-example"].load(), node_labels={"b": "Old Mill"})
    uses = [{network.arcs_between(*ends)[0]: 1.0 for ends in path} for path in (("ab", "bd"), ("ac", "cd"))]
    assert ways(network, "a", dict(enumerate(uses))) == {0: "via Old Mill", 1: "via c"}
