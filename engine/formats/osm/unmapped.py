"""People for the residential streets whose buildings nobody has mapped. Else they would look safest."""

import numpy as np
import pandas as pd
import shapely

from engine.arrays import Floats
from engine.model.network import Network
from engine.model.people import metres_per_degree
from engine.notes import Note
from engine.roads.exposure import Counts, samples

_CLASSES = ("residential", "living_street")
_APART_METRES, _NEAR_METRES, _BLOCK_METRES = 40, 100, 500
_LEAST_MAPPED_METRES = 5000
"""With less street that has its buildings, the file does not tell what is usual."""


def with_unmapped_streets(counts: Counts, network: Network) -> tuple[Counts, tuple[Note, ...]]:
    """The buildings' counts, and along each street that has none nearby, what is usual for the others."""
    points, metres = _streets(network)
    assert counts.covered is not None
    scale = metres_per_degree((counts.covered[1] + counts.covered[3]) / 2)
    spots = shapely.points(points * scale)
    homes = shapely.points(shapely.get_coordinates(shapely.centroid(counts.shapes)) * scale)
    is_mapped = np.zeros(len(spots), bool)
    is_mapped[shapely.STRtree(homes).query_nearest(spots, _NEAR_METRES, all_matches=False)[0]] = True
    is_bare = ~is_mapped & shapely.intersects_xy(shapely.box(*counts.covered), *points.T)
    if metres[is_mapped].sum() < _LEAST_MAPPED_METRES or not is_bare.any():
        return counts, ()
    home, spot = shapely.STRtree(spots).query_nearest(homes, _NEAR_METRES, all_matches=False)
    table = pd.DataFrame(
        {"metres": metres}
        | {name: np.bincount(spot, getattr(counts, name)[home], len(spots)) for name in ("day", "night")}
    )
    blocks = table[is_mapped].groupby(np.floor(points[is_mapped] * scale / _BLOCK_METRES) @ (1, 1j)).sum()
    day, night = (
        np.percentile(blocks[name] / blocks["metres"], 50, weights=blocks["metres"], method="inverted_cdf")
        for name in ("day", "night")
    )
    share = metres[is_bare].sum() / metres.sum()
    message = (
        f"{max(share, 0.01):.0%} of the residential streets have no mapped buildings. They are "
        f"estimated like the others, at {1000 * day:,.0f} people per km by day, {1000 * night:,.0f} by night."
    )
    note = Note(
        "exposure-unmapped", message, "warning" if share > 0.25 else "note", values={"share": float(share)}
    )
    return counts._replace(
        shapes=np.append(counts.shapes, shapely.points(points[is_bare])),
        day=np.append(counts.day, day * metres[is_bare]),
        night=np.append(counts.night, night * metres[is_bare]),
    ), (note,)


def _streets(network: Network) -> tuple[Floats, Floats]:
    """Points along the residential streets, and the metres that each stands for. Both ways count once."""
    arcs, points, metres = samples(network, _APART_METRES)
    tails, heads = network.tails + 0j, network.heads + 0j
    is_two_way = np.isin(tails + 1j * heads, heads + 1j * tails)
    kept = (np.isin(network.arc_classes, _CLASSES) & ~(is_two_way & (network.tails > network.heads)))[arcs]
    return points[kept], metres[kept]
