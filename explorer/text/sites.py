"""The schools and hospitals near a route. Their names are plain, unescaped text."""

from typing import NamedTuple

from engine import Strategy


class NearSite(NamedTuple):
    """A "School", a "Kindergarten" or a "Hospital", with its place and its distance from a route."""

    name: str
    kind: str
    place: tuple[float, float]
    metres: float


def sites_near(strategy: Strategy) -> list[NearSite]:
    """The sites within the radius of exposure of any arc that may be used, in the order of the way."""
    network, found = strategy.network, dict[object, NearSite]()
    if network.people is None or network.positions is None or not network.people.sites:
        return []
    arcs = strategy.arcs or dict.fromkeys(rule.arc for rule in strategy.rules() if rule.arc is not None)
    for arc in arcs:
        for site, metres in network.people.sites_near(network.points_along([arc])):
            if site not in found or metres < found[site].metres:
                place, kind = (site.longitude, site.latitude), site.kind.title()
                found[site] = NearSite(site.name or f"Unnamed {site.kind}", kind, place, metres)
    return list(found.values())


def sites_heading(strategy: Strategy) -> str:
    """The heading for a list of `sites_near`."""
    assert strategy.network.people
    return f"Schools and hospitals within {strategy.network.people.radius_m:,g} m"
