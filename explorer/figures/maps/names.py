"""Which names of streets and places a town's map shows at each zoom, and where.

Level k holds the names for scales from 2^k down to 2^(k-1) metres a pixel. The names of one level do not
overlap, and the more important of two comes first. The map then only has to pick a level.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from engine import Network
from explorer.figures import theme
from explorer.figures.maps.geometry import geometry, road_ranks


class Style(NamedTuple):
    """How a kind of name is written, and the last level that shows it."""

    size: float
    colour: str
    last_level: int
    weight: int = 400
    slant: str = "normal"


STYLES = {
    "city": Style(15, theme.PLACE_NAME, 99, 600),
    "town": Style(14, theme.PLACE_NAME, 99, 600),
    "district": Style(12.5, theme.PLACE_NAME, 7, 600),
    "river": Style(12, theme.WATER_NAME, 6, slant="italic"),
    "water": Style(12, theme.WATER_NAME, 99, slant="italic"),
    "main road": Style(11.5, theme.MUTED, 5),
    "neighbourhood": Style(11.5, theme.PLACE_NAME, 3, 600),
    "park": Style(11.5, theme.PARK_NAME, 4, slant="italic"),
    "road": Style(11.5, theme.MUTED, 4),
    "street": Style(11, theme.MUTED, 2),
    "site": Style(11, theme.MUTED, 1, slant="italic"),
}
"""In order of importance."""
_ROAD_STYLES = ("street", "street", "road", "main road", "main road")
_LETTER = 0.5
"""The width of a letter, as a share of its size."""
_PADDING, _REPEAT, _STRIDE, _LIFT = 6, 320, 70, 9
"""In pixels: the space around a name, between two of the same, between tries along a line, and above it."""
_LEAST_AREA = 1800
"""In square pixels: a smaller park or lake has no name."""
_MOST_LETTERS = 36
_MOST_TRIES = 40_000


class Names(NamedTuple):
    """The names of all levels. Each row holds x, y, a level, an angle, and indices into `STYLES` and `texts`.

    The angle is in degrees clockwise. The text's middle is at (x, y), in map units.
    """

    rows: NDArray[np.float32]
    texts: list[str]


def level(metres_per_pixel: float) -> int:
    """The level for a scale. `painter.js` has the same rule."""
    return max(math.ceil(math.log2(metres_per_pixel)), 0)


def names(network: Network) -> Names:
    """The names of a network's streets, and of its scenery."""
    metres, kinds = geometry(network).metres, list(STYLES)
    named = [own for own in _named_shapes(network) if 0 < len(own[1]) <= _MOST_LETTERS]
    if not named:
        return Names(np.zeros((0, 6), np.float32), [])
    texts, text_of = np.unique([text for _, text, _ in named], return_inverse=True)
    shapes, owner = shapely.get_parts([shape for *_, shape in named], return_index=True)
    style, text = np.array([kinds.index(kind) for kind, *_ in named])[owner], text_of[owner]
    height = np.array([own.size for own in STYLES.values()])[style]
    width = _LETTER * height * np.char.str_len(texts)[text]
    last = np.array([own.last_level for own in STYLES.values()])[style]
    rows = []
    for own in range(level(metres / 200) + 1):
        pixel = 2**own / metres
        shown = np.flatnonzero(own <= last)
        at, places, turns = _tries(shapes[shown], width[shown] * pixel, pixel)
        at = shown[at]
        order = np.lexsort((-shapely.area(shapes)[at], -shapely.length(shapes)[at], style[at]))[:_MOST_TRIES]
        at, places, turns = at[order], places[order], turns[order]
        kept = _apart(places / pixel, turns, width[at], height[at], text[at])
        columns = np.full(len(at), own), -np.degrees(turns), style[at], text[at]
        rows.append(np.column_stack([places, *columns])[kept])
    return Names(np.concatenate(rows, dtype=np.float32), texts.tolist())


def _named_shapes(network: Network) -> Iterator[tuple[str, str, shapely.Geometry]]:
    """The style, the name and the shape in map units of everything that may be labelled."""
    shape, ranks = geometry(network), road_ranks(network)
    for feature in network.scenery.features if network.scenery and network.positions is not None else ():
        kind = "park" if feature.kind in ("wood", "sand") else feature.kind
        if feature.name and kind in STYLES:
            yield kind, feature.name, shapely.transform(feature.shape, shape.project)
    streets = defaultdict(list)
    for arc in shape.roads.tolist() if network.arc_names else ():
        streets[network.arc_names[arc].partition(" / ")[0]].append(arc)
    lines = shape.centres.shapes()
    for name, arcs in streets.items():
        if any(map(str.isalpha, name)):
            rank = int(np.median(ranks[arcs])) if ranks.any() else 2
            yield _ROAD_STYLES[rank], name, shapely.line_merge(shapely.multilinestrings(lines[arcs]))


def _tries(
    shapes: NDArray[np.object_], widths: NDArray[np.float64], pixel: float
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.float64]]:
    """Where names could stand: the index of the shape, the middle of the text, and its turn in radians."""
    dimensions, lengths = shapely.get_dimensions(shapes), shapely.length(shapes)
    spots = np.flatnonzero((dimensions == 0) | (shapely.area(shapes) > _LEAST_AREA * pixel**2))
    inside = shapely.get_coordinates(shapely.point_on_surface(shapes[spots]))
    counts = np.where(
        (dimensions == 1) & (lengths > 0.6 * widths), (lengths - widths) // (_STRIDE * pixel), -2
    )
    counts = np.where(counts < -1, 0, np.maximum(counts, 0) + 1).astype(int)
    at = np.repeat(np.arange(len(shapes)), counts)
    turn = np.arange(len(at)) - np.repeat(counts.cumsum() - counts, counts)
    # From the middle of a line outwards.
    along = lengths[at] / 2 + (turn + 1) // 2 * np.where(turn % 2, 1, -1) * _STRIDE * pixel
    ends = np.clip(along + np.array([[-0.5], [0], [0.5]]) * widths[at], 0, lengths[at])
    start, middle, end = (
        shapely.get_coordinates(shapely.line_interpolate_point(shapes[at], own)) for own in ends
    )
    chord = (end - start) * np.where(end[:, :1] < start[:, :1], -1, 1)
    span = np.hypot(*chord.T)
    straight = (span > 0.93 * (ends[2] - ends[0])) & (np.hypot(*((start + end) / 2 - middle).T) < 7 * pixel)
    up = chord[:, ::-1] * (-1, 1) / np.maximum(span, 1e-12)[:, None]
    places = (start + 2 * middle + end) / 4 + _LIFT * pixel * up
    return (
        np.concatenate([spots, at[straight]]),
        np.vstack([inside, places[straight]]),
        np.concatenate([np.zeros(len(spots)), np.arctan2(*chord.T[::-1])[straight]]),
    )


def _apart(
    places: NDArray[np.float64],
    turns: NDArray[np.float64],
    widths: NDArray[np.float64],
    heights: NDArray[np.float64],
    texts: NDArray[np.int64],
) -> Sequence[int]:
    """The names that keep clear of all the earlier ones that are kept. Sizes are in pixels."""
    if not len(places):
        return []
    half = np.column_stack([np.cos(turns), np.sin(turns)]) * widths[:, None] / 2
    baselines = shapely.linestrings(np.stack([places - half, places + half], axis=1))
    ones, others = shapely.STRtree(baselines).query(baselines, "dwithin", heights + 2 * _PADDING)
    starts = np.searchsorted(ones, np.arange(len(places) + 1))
    covered, written, kept = np.zeros(len(places), bool), defaultdict[int, list[list[float]]](list), []
    for at, (place, text) in enumerate(zip(places.tolist(), texts.tolist(), strict=True)):
        if not covered[at] and all(math.dist(place, other) > _REPEAT for other in written[text][-200:]):
            covered[others[starts[at] : starts[at + 1]]] = True
            written[text].append(place)
            kept.append(at)
    return kept
