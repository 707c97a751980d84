import dataclasses
import io

import engine
from sample_networks.running_example import running_example
from tests.engine.formats.files import note


def reloaded(network):
    stream = io.BytesIO()
    engine.save(network, stream)
    return engine.load(stream)


def test_names_that_look_alike_are_a_warning():
    network = dataclasses.replace(running_example(), nodes=("a", "2", "2.0", "d"))
    assert note(reloaded(reloaded(network)), "lookalike-names").values["names"] == [["2", "2.0"]]


def test_positions_out_of_range_are_not_degrees():
    positions = [(500_000 + node, 6e6) for node in range(4)]
    network = reloaded(dataclasses.replace(running_example(), positions=positions, geographic=True))
    assert (network.geographic, network.positions[0].tolist()) == (False, [500_000, 6e6])
    assert "out of the range" in note(network, "coordinates").message
