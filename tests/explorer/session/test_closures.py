import engine
from explorer.session.closures import road_to_avoid


def test_a_street_is_avoided_whole_unless_the_trip_starts_on_it():
    builder = engine.NetworkBuilder()
    for ends, name in (("ab", ""), ("bc", "Mill"), ("cd", "Mill"), ("de", "High"), ("ef", "Mill")):
        for tail, head in (ends, ends[::-1]):
            builder.leg(tail, head, 0, {1: 1}, name=name)
    network = builder.build(origin="a", destination="f")
    assert sorted(road_to_avoid(network, 2, ("a", "f"))) == [2, 3, 4, 5]
    assert road_to_avoid(network, 2, ("d", "f")) == [2, 3]
    assert road_to_avoid(network, 1, ("c", "f")) == [1, 0]
