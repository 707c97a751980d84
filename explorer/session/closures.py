"""Which arcs make up the road that a user has clicked."""

from engine import Network


def opposite_arcs(network: Network, arc: int) -> list[int]:
    """The other direction of an arc's road: of several arcs back, those with its name, if any have it."""
    back = [each for each in network.arcs_between(*network.arc_ends(arc)[::-1]) if each != arc]
    names = network.arc_names
    return [each for each in back if names and names[each] == names[arc]] or back


def road_to_avoid(network: Network, arc: int, ends: tuple[str, str]) -> list[int]:
    """The whole street of an arc, as far as it is joined up under one name, in both directions.

    It is only the arc's own stretch if the street has no name, or if one of the trip's `ends` lies on it.
    """
    name, stretch = network.arc_names[arc] if network.arc_names else "", [arc, *opposite_arcs(network, arc)]
    if not name:
        return stretch
    named = {each: {*network.arc_ends(each)} for each, own in enumerate(network.arc_names) if own == name}
    street, nodes = [arc], named.pop(arc)
    while joined := [each for each, own in named.items() if own & nodes]:
        street += joined
        nodes = nodes.union(*map(named.pop, joined))
    return street if nodes.isdisjoint(ends) else stretch
