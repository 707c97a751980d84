"""From counts of people to the cost "exposure".

An arc's exposure is the mean number of people within the radius r along it, times length × 2 / (πr). For an
even density that is the number in a band of 2r with flat ends, and it adds up however a road is cut.
"""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Longs
from engine.errors import InputError
from engine.model.clock import DAY, Clock
from engine.model.endless import TABLES
from engine.model.limits import check_size
from engine.model.network import Network
from engine.model.people import EXPOSURE, METRES_PER_DEGREE, Box, People, Site, day_share, metres_per_degree
from engine.model.periods import PeriodTable, spans
from engine.notes import Note
from engine.roads.positions import beside
from engine.roads.rush_hour import while_open

Shapes = NDArray[np.object_]
_FINENESS = 12
"""Cells, and the points along a road at which people are counted, are this many to a radius."""
_MOST_CELLS, _MAP_CELLS, _MAP_SIDE, _MAP_CELL_METRES = 9_000_000, 250_000, 4000, 50.0
GAP_METRES = 1000.0
"""Layers leave out parks and lakes. So a gap of up to this width is empty, and a wider one unknown."""
_UNKNOWN_PERCENTILE = 90
_BLEND_LEVELS = 20
_LATTICE_POINTS = (9, 1000)
"""The fewest points that make a lattice, and the most that are looked at."""
_CHUNK = 1_000_000
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


class Counts(NamedTuple):
    """People in Shapely points or areas, in degrees.

    Attributes:
        source: what to call them in a message.
        day, night: [shape] → its people, or NaN if that is not known.
        covered: the box in which land without a shape is empty; None if the shapes alone tell.
    """

    source: str
    shapes: Shapes
    day: Floats
    night: Floats
    estimated: bool = False
    covered: Box | None = None


class _Grid(NamedTuple):
    """Cells of `size` degrees, in rows from the `corner` in the south-west. They are `metres` wide."""

    corner: Floats
    size: Floats
    shape: tuple[int, int]
    metres: float

    @classmethod
    def over(cls, box: Box, radius_m: float) -> "_Grid":
        corner, scale = np.array(box[:2]), metres_per_degree((box[1] + box[3]) / 2)
        sides = (box[2:] - corner) * scale
        metres = max(radius_m / _FINENESS, math.sqrt(sides.prod() / _MOST_CELLS))
        columns, rows = np.ceil(sides / metres).astype(int).tolist()
        return cls(corner, metres / scale, (rows, columns), metres)

    def places(self, points: Floats) -> Floats:
        """Column and row, with their fractions."""
        return np.asarray((points - self.corner) / self.size)

    def cells(self, points: Floats) -> Longs:
        """The flat index of each point's cell, or -1 outside."""
        column, row = np.floor(self.places(points)).astype(np.int64).T
        inside = (row >= 0) & (row < self.shape[0]) & (column >= 0) & (column < self.shape[1])
        return np.where(inside, row * self.shape[1] + column, -1)


def reach_of(network: Network, metres: float) -> Box:
    """The box that holds all land within this distance of a road. It may reach past 180° east or west."""
    if network.positions is None or not network.geographic or network.clock is None:
        raise InputError(
            "People can be counted only along roads that have true positions and a clock. Give the nodes a "
            "longitude and a latitude, and the times a unit."
        )
    _, points = _corners(network)
    rim = 1.1 * metres / metres_per_degree(min(np.abs(points[:, 1]).max(), 85))
    west, south, east, north = np.concatenate([points.min(axis=0) - rim, points.max(axis=0) + rim]).tolist()
    return west, south, east, north


def with_exposure(
    network: Network,
    counts: Counts,
    radius_m: float,
    sites: tuple[Site, ...] = (),
    lengths: Floats | None = None,
) -> Network:
    """The network with "exposure" as its last cost, and so as its default second criterion.

    `lengths` are those of the arcs in metres, which count where they are longer than the arcs as drawn.
    """
    grid = _Grid.over(reach_of(network, radius_m + (0 if counts.covered else GAP_METRES)), radius_m)
    counts = _with_cells(_with_single_points(counts), grid, radius_m)
    people, counted, blank = _spread(counts, grid)
    known = _known(counts, counted[0] | counted[1], grid) & (counted | ~blank)
    arcs, points, metres = samples(network, max(radius_m / _FINENESS, grid.metres / 2))
    if lengths is not None:
        stretch = lengths / np.bincount(arcs, metres, network.arc_count)
        metres *= np.where(stretch > 1.01, stretch, 1)[arcs]
    inside = known.reshape(2, -1)[:, grid.cells(points)]
    hours = 1 if np.array_equal(counts.day, counts.night, equal_nan=True) else 2
    near = np.array([_within(layer, grid, points, radius_m) for layer in people[:hours]])
    if not (inside.any(axis=1).all() and (near[inside[:hours]] > 1e-6).any()):
        raise _misses(counts, points)
    water = [own.shape for own in network.scenery.of_kind("sea", "water")] if network.scenery else []
    unknown_land = ~known & ~_filled(shapely.get_parts(np.array(water, object)), grid)
    for own, land, unknown, on_land in zip(near, known, unknown_land, inside, strict=False):
        if unknown.any():
            disc, weights = math.pi * (radius_m / grid.metres) ** 2, metres[on_land]
            seen = own[on_land] / _within(land, grid, points[on_land], radius_m).clip(disc / 4)
            busy = np.percentile(seen, _UNKNOWN_PERCENTILE, weights=weights, method="inverted_cdf")
            own += max(busy, np.average(seen, weights=weights)) * _within(unknown, grid, points, radius_m)
    exposures = [
        np.bincount(arcs, own * metres, network.arc_count) * 2 / (math.pi * radius_m) for own in near
    ]
    notes = _notes(counts, radius_m, hours, float(np.average(~inside.all(axis=0), weights=metres)), grid)
    shown = _for_the_map(np.where(unknown_land, np.nan, people), grid)
    return dataclasses.replace(
        network,
        **_with_cost(network, _four_digits(exposures[0]), _four_digits(exposures[-1])),
        people=People(**shown, radius_m=radius_m, estimated=counts.estimated, sites=sites),
        notes=(*(note for note in network.notes if not note.kind.startswith("exposure")), *notes),
    )


def _with_single_points(counts: Counts) -> Counts:
    """The points of a multipoint share its people."""
    is_many = shapely.get_type_id(counts.shapes) == shapely.GeometryType.MULTIPOINT
    points, of_many = shapely.get_parts(counts.shapes[is_many], return_index=True)
    owners = np.append(np.flatnonzero(~is_many), np.flatnonzero(is_many)[of_many])
    day, night = (own[owners] / np.bincount(owners)[owners] for own in (counts.day, counts.night))
    return counts._replace(shapes=np.append(counts.shapes[~is_many], points), day=day, night=night)


def _with_cells(counts: Counts, grid: _Grid, radius_m: float) -> Counts:
    """Points on a lattice become its cells, if it is coarse or has blanks.

    Else a road between two rows would pass nobody, and a blank would be no unknown land.
    """
    if shapely.get_dimensions(counts.shapes).any():
        return counts
    points = shapely.get_coordinates(counts.shapes)
    places = grid.places(points)
    near = places[np.argsort(np.hypot(*(places - np.flip(grid.shape) / 2).T))[: _LATTICE_POINTS[1]]]
    if len(near := np.unique(near, axis=0)) < _LATTICE_POINTS[0]:
        return counts
    sides = []
    for axis, stretch in enumerate(([1, 3], [3, 1])):  # to the next point in the row, and in the column
        spots = shapely.points(near * stretch)
        own, other = shapely.STRtree(spots).query_nearest(spots, exclusive=True, all_matches=False)
        steps = near[other] - near[own]
        steps *= np.sign(steps[:, [axis]])
        sides.append(np.median(steps, axis=0))
        if np.mean(np.hypot(*(steps - sides[-1]).T) < 0.02 * np.hypot(*sides[-1])) <= 0.5:
            return counts
    is_fine = math.sqrt(abs(np.linalg.det(sides))) * grid.metres < radius_m / 2
    if is_fine and not np.isnan(counts.day + counts.night).any():
        return counts
    return counts._replace(shapes=shapely.polygons(points[:, None] + (SQUARE - 0.5) @ sides * grid.size))


def _spread(counts: Counts, grid: _Grid) -> tuple[Floats, Flags, Flags]:
    """[day or night, row, column] → people, whether a count lies there, and whether an area without one does.

    An area is filled evenly.
    """
    owners, cells = _cells_inside(counts.shapes, grid)
    hits = np.bincount(owners, minlength=len(counts.shapes))
    bounds = shapely.bounds(counts.shapes)
    is_whole = (grid.cells(bounds[:, :2]) >= 0) & (grid.cells(bounds[:, 2:]) >= 0)
    in_cells = np.where(is_whole, hits, np.maximum(hits, shapely.area(counts.shapes) / grid.size.prod()))
    small = np.flatnonzero((hits == 0) & (is_whole | (in_cells < 1)))  # points, and areas between centres
    centres = shapely.get_coordinates(shapely.centroid(counts.shapes[small]))
    owners, cells = np.append(owners, small), np.append(cells, grid.cells(centres))
    owners, cells, size = owners[cells >= 0], cells[cells >= 0], math.prod(grid.shape)

    def summed(by_shape: NDArray[Any]) -> Floats:
        return np.reshape([np.bincount(cells, own[owners], size) for own in by_shape], (2, *grid.shape))

    people, is_area = np.array([counts.day, counts.night]), shapely.get_dimensions(counts.shapes) > 0
    is_blank = np.isnan(people)
    return (
        summed(np.nan_to_num(people) / in_cells.clip(1)),
        summed(~is_blank) > 0,
        summed(is_blank & is_area) > 0,
    )


def _cells_inside(shapes: Shapes, grid: _Grid) -> tuple[Longs, Longs]:
    """Each area with each cell whose centre it holds."""
    bounds, (rows, columns) = shapely.bounds(shapes), grid.shape
    low, high = (np.ceil(grid.places(bounds[:, at : at + 2]) - 0.5).clip(0, (columns, rows)) for at in (0, 2))
    low, (widths, heights) = low.astype(np.int64), (high - low).astype(np.int64).T
    owners = np.repeat(np.arange(len(shapes)), heights)
    row, found = spans(low[:, 1], heights), [np.zeros((2, 0), np.int64)]
    shapely.prepare(shapes[widths * heights > 16])
    for part in _chunks(widths[owners]):
        sizes = widths[owners[part]]
        owner, y, x = (
            np.repeat(owners[part], sizes),
            np.repeat(row[part], sizes),
            spans(low[owners[part], 0], sizes),
        )
        inside = shapely.intersects_xy(
            shapes[owner], *(grid.corner + (np.stack([x, y], 1) + 0.5) * grid.size).T
        )
        found.append(np.stack([owner, y * columns + x])[:, inside])
    owners, cells = np.concatenate(found, axis=1)
    return owners, cells


def _chunks(sizes: Longs) -> Iterator[Longs]:
    """Runs of indices whose sizes add up to about `_CHUNK`."""
    yield from np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(np.cumsum(sizes) // _CHUNK)) + 1)


def _known(counts: Counts, touched: Flags, grid: _Grid) -> Flags:
    """The cells that the counts speak for: those in their shapes, and in the narrow gaps between them."""
    known = np.zeros(grid.shape, bool)
    if counts.covered:
        corners = np.floor(grid.places(np.reshape(counts.covered, (2, 2)))) + np.array([[0], [1]])
        (left, low), (right, high) = corners.clip(0).astype(int)
        known[low:high, left:right] = True
        return known
    points, apart = counts.shapes[shapely.get_dimensions(counts.shapes) == 0], 0.0
    if len(points) > 1:  # each speaks for the land halfway to the next
        flat = shapely.transform(points, lambda xy: xy / grid.size)
        some = flat[:: len(flat) // 1000 + 1]
        distances = shapely.STRtree(flat).query_nearest(some, return_distance=True, exclusive=True)[1]
        apart = float(np.median(distances)) if len(distances) else 0.0
    reach = math.ceil(max(GAP_METRES / 2 / grid.metres, apart))
    reach = min(reach, max(grid.shape))
    closed = ~_grown(~_grown(np.pad(touched, reach + 1), reach), max(reach - math.ceil(apart / 2), 0))
    return closed[reach + 1 : -reach - 1, reach + 1 : -reach - 1]


def _grown(mask: Flags, reach: int) -> Flags:
    """The cells that lie at most so many rows and columns from one of the mask."""
    for _ in range(2):
        sums = np.concatenate([np.zeros((1, mask.shape[1]), np.int32), mask.cumsum(0, np.int32)])
        rows = np.arange(len(mask))
        mask = (sums[(rows + reach + 1).clip(0, len(mask))] > sums[(rows - reach).clip(0)]).T
    return mask


def _filled(areas: Shapes, grid: _Grid) -> Flags:
    filled = np.zeros(grid.shape, bool)
    filled.flat[_cells_inside(areas, grid)[1]] = True
    return filled


def _corners(network: Network) -> tuple[Longs, Floats]:
    """The ends and bends of all arcs, in order: the arc of each, and its place."""
    assert network.positions is not None
    tails, heads = network.positions[network.tails].tolist(), network.positions[network.heads].tolist()
    shapes = network.arc_shapes or [()] * network.arc_count
    corners = np.array(
        [point for ends in zip(tails, shapes, heads, strict=True) for point in (ends[0], *ends[1], ends[2])]
    )
    corners[:, 0] = beside(corners[:, 0], corners[0, 0])
    return np.repeat(np.arange(network.arc_count), [len(shape) + 2 for shape in shapes]), corners


def samples(network: Network, apart: float) -> tuple[Longs, Floats, Floats]:
    """Points along the arcs: the arc of each, its place, and the metres of road that it stands for."""
    owners, corners = _corners(network)
    starts = np.flatnonzero(np.diff(owners) == 0)
    moves = corners[starts + 1] - corners[starts]
    metres = np.hypot(moves[:, 0] * np.cos(np.radians(corners[starts, 1])), moves[:, 1]) * METRES_PER_DEGREE
    pieces = np.ceil(metres / apart).astype(np.int64).clip(1)
    segment = np.repeat(np.arange(len(starts)), pieces)
    along = (spans(np.zeros_like(pieces), pieces) + 0.5) / pieces[segment]
    points = corners[starts[segment]] + moves[segment] * along[:, None]
    return owners[starts[segment]], points, (metres / pieces)[segment].clip(1e-9)


def _within(layer: NDArray[np.generic], grid: _Grid, points: Floats, radius_m: float) -> Floats:
    """The sum of the cells within the radius of each point. The disc is cut into strips from west to east."""
    (rows, columns), (x, y) = grid.shape, grid.places(points).T
    sums = np.concatenate([np.zeros((rows, 1)), layer.cumsum(axis=1)], axis=1).ravel()
    radius, total = radius_m / grid.metres, np.zeros(len(points))
    across = radius_m / (METRES_PER_DEGREE * np.cos(np.radians(points[:, 1])) * grid.size[0])
    edges = np.linspace(-1, 1, 2 * _FINENESS + 1)
    half_widths = np.diff(edges * np.sqrt(1 - edges**2) + np.arcsin(edges)) / 2 * _FINENESS
    for middle, half in zip((edges[1:] + edges[:-1]) / 2, half_widths, strict=True):
        first = (y + middle * radius).astype(np.int64).clip(0, rows - 1) * (columns + 1)
        for side in (1, -1):
            end = (x + side * half * across).clip(0, columns - 1e-6)
            cell = first + end.astype(np.int64)
            total += side * (sums[cell] + (end % 1) * (sums[cell + 1] - sums[cell]))
    return (total * radius / _FINENESS).clip(0)


def _with_cost(network: Network, day: Floats, night: Floats) -> dict[str, Any]:
    """The fields of the network that change. If it is endless, it now repeats day by day."""
    assert network.clock is not None
    repeats, tables = network.repeats, {name: PeriodTable.of(getattr(network, name)) for name in TABLES}
    if old := repeats:
        cycle = max(round(DAY / network.clock.step_seconds), 1) if (day != night).any() else 1
        repeats = range(old.start, old.start + math.lcm(len(old), cycle))
        check_size(0, 0, repeats.stop, 0, by_period=True)
        tables = {name: table.repeated(old, repeats.stop) for name, table in tables.items()}
    legs, kept = tables["legs"], [name for name in network.cost_names if name != EXPOSURE]
    nothing = PeriodTable.filled(tables["wait_steps"].shape, 0.0)
    exposure = while_open(_by_the_hour(day, night, network.clock, legs.horizon), legs)
    for name, added in (("costs", exposure), ("wait_costs", nothing), ("penalties", nothing)):
        rows = [*(tables[name].with_rows(network.cost_index(cost)).compacted() for cost in kept), added]
        tables[name] = PeriodTable.joined(rows).with_rows(
            np.arange(len(rows) * len(added)).reshape(len(rows), -1)
        )
    units = (*map(network.cost_unit, kept), "people")
    return {**tables, "repeats": repeats, "cost_names": (*kept, EXPOSURE), "cost_units": units}


def _by_the_hour(day: Floats, night: Floats, clock: Clock, horizon: int) -> PeriodTable:
    """[arc, time] → exposure, in a staircase from night to day. Arcs with the same values share periods."""
    share = day_share(clock.start_seconds + np.arange(horizon) * float(clock.step_seconds))
    share = np.round(share * _BLEND_LEVELS) / _BLEND_LEVELS
    times = np.flatnonzero(np.diff(share, prepend=-1))
    kinds, kind = np.unique(day + 1j * night, return_inverse=True)
    values = _four_digits(kinds.imag[:, None] + (kinds.real - kinds.imag)[:, None] * share[times])
    return PeriodTable.on_grid(times, values, horizon).with_rows(kind)


def _four_digits(values: Floats) -> Floats:
    scale = 10.0 ** (3 - np.floor(np.log10(values.clip(1e-3))).clip(None, 3))
    return np.asarray(np.round(values * scale) / scale)


def _for_the_map(people: Floats, grid: _Grid) -> dict[str, Any]:
    """The box, and coarser grids of people per km²."""
    too_many = max(math.sqrt(math.prod(grid.shape) / _MAP_CELLS), max(grid.shape) / _MAP_SIDE)
    by = math.ceil(max(_MAP_CELL_METRES / grid.metres, too_many) - 1e-9)
    rows, columns = (-(-size // by) for size in grid.shape)
    padded = np.pad(
        people, ((0, 0), (0, rows * by - grid.shape[0]), (0, columns * by - grid.shape[1])), "edge"
    )
    day, night = np.round(padded.reshape(2, rows, by, columns, by).mean(axis=(2, 4)) * 1e6 / grid.metres**2)
    far = grid.corner + grid.size * by * (columns, rows)
    return {"box": (*grid.corner.tolist(), *far.tolist()), "day": day, "night": night}


def _notes(counts: Counts, radius_m: float, hours: int, outside: float, grid: _Grid) -> Iterator[Note]:
    when = "by day and by night" if hours > 1 else "the same at all hours"
    source = (
        "is an estimate from the floor area and use of buildings"
        if counts.estimated
        else f"comes from {counts.source}"
    )
    message = f"Exposure counts the people within {radius_m:g} m of a route, {when}. It {source}."
    yield Note("exposure", message, values={"option": "radius_m", "estimated": counts.estimated})
    if outside >= 0.005:
        message = (
            f"{max(outside, 0.01):.0%} of the roads get no count from {counts.source}. Nothing is known of "
            "the people there, so that land counts as densely peopled."
        )
        level: Literal["warning", "note"] = "warning" if outside > 0.25 else "note"
        yield Note("exposure-outside", message, level, values={"share": outside})
    if grid.metres > radius_m / 2:
        message = (
            f"The roads lie so far apart that people are placed only to within {grid.metres:,.0f} m. "
            "Use a larger radius or a smaller network, and check for nodes in the wrong place."
        )
        yield Note("exposure-coarse", message, "warning", values={"option": "radius_m"})


def _misses(counts: Counts, roads: Floats) -> InputError:
    town = "{1:.3f},{0:.3f}".format(*np.median(roads, axis=0))
    where = ""
    if len(counts.shapes):
        middle = np.median(shapely.get_coordinates(shapely.centroid(counts.shapes)), axis=0)
        where = ", and it lies around {1:.3f},{0:.3f}".format(*middle)
    return InputError(
        f"{counts.source} has no people near any road that it covers. The roads lie around {town} "
        f"(latitude, longitude){where}. Check that it is for this town, its CRS, and the order of its "
        "coordinates."
    )
