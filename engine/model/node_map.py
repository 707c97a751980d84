"""Snapping to nodes: from a point, or from a street's arcs, to a node where a trip can start and end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError
from engine.model.bans import Bans
from engine.model.people import metres_per_degree
from engine.model.periods import OverTime
from engine.model.turn_graph import TurnGraph, strong_parts

REACH = 500
"""In metres: how far a point may lie from a road. One street may have gaps of twice that."""
NEIGHBOURHOOD = 3000
"""In metres: how far a road may lie from the middle of the place that it is known by."""


@dataclass(frozen=True, eq=False, repr=False)
class NodeMap:
    """Where a network's nodes lie, in metres if it is geographic. The fields are the network's."""

    nodes: tuple[str, ...]
    tails: Ints
    heads: Ints
    legs: OverTime
    positions: Floats | None
    geographic: bool
    arc_shapes: tuple[tuple[tuple[float, float], ...], ...]
    bans: Bans | None

    def usable(self, node: int) -> int:
        """This node if one can drive to it and away from it, and else the nearest such node."""
        return (
            node if self._main[node] or self.positions is None else self.near(self.points[node], "", math.inf)
        )

    def node_at(self, x: float, y: float, text: str) -> int:
        """The node for a longitude and a latitude. `text` is what to call them in a message."""
        point, swapped = shapely.points(self.projected(np.array([[x, y], [y, x]])))
        try:
            return self.near(point, text, self._reach)
        except InputError as error:
            hint = " Give the latitude first." if self._gap(swapped) <= self._reach else ""
            raise InputError(f"{error}{hint}") from None

    def around(self, node: int) -> Ints:
        """The nodes of the main part within reach of this one, nearest first. A plane has none."""
        nodes, tree = self._main_nodes
        near = nodes[tree.query(self.points[node], "dwithin", REACH)] if self.geographic else nodes[:0]
        return np.asarray(near[shapely.distance(self.points[near], self.points[node]).argsort()])

    def near(self, point: shapely.Point, text: str, reach: float = NEIGHBOURHOOD) -> int:
        """The node of the main part that is nearest to a point."""
        nodes, tree = self._main_nodes
        node = int(nodes[tree.nearest(point)])
        if (
            self.geographic
            and point.distance(self.points[node]) > reach
            and (gap := self._gap(point)) > reach
        ):
            distance = f"{gap / 1000:,.{int(gap < 10_000)}f} km"
            raise InputError(
                f'"{text}" lies {distance} from the nearest road that connects with the network.'
            )
        return node

    def _gap(self, point: shapely.Point) -> float:
        return float(self._main_roads.query_nearest(point, return_distance=True)[1].min(initial=math.inf))

    def middle(self, nodes: Ints, text: str) -> int:
        """The most central of these nodes from which one can drive; or else the nearest such one."""
        usable = nodes[self._main[nodes]]
        if self.positions is None:
            return int((usable if len(usable) else nodes)[(len(usable) or len(nodes)) // 2])
        centre = shapely.multipoints(self.points[nodes]).centroid
        if not len(usable):
            return self.near(centre, text, self._reach)
        return int(usable[shapely.distance(self.points[usable], centre).argmin()])

    def ends(self, arcs: Sequence[int] | Ints) -> Ints:
        """The nodes of these arcs."""
        return np.union1d(np.take(self.tails, arcs), np.take(self.heads, arcs))

    def parts(self, arcs: list[int]) -> list[list[int]]:
        """The streets that these arcs of one name make up, as indices into them."""
        if self.positions is None:
            return [list(range(len(arcs)))]
        ends = np.stack([self._xy[self.tails[arcs]], self._xy[self.heads[arcs]]], axis=1)
        return self.groups(shapely.linestrings(ends), 2 * REACH)

    def groups(self, shapes: Sequence[shapely.Geometry], metres: float) -> list[list[int]]:
        """The indices of shapes, grouped where they lie within so many metres of one another."""
        import networkx as nx  # Slow to import, and seldom needed.

        graph = nx.empty_graph(len(shapes))
        if len(shapes) > 1:
            gap = metres if self.geographic else 0
            graph.add_edges_from(shapely.STRtree(shapes).query(shapes, "dwithin", gap).T.tolist())
        return sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)

    @cached_property
    def _main(self) -> Flags:
        """[node] → whether it is in the strongly connected part that holds most nodes; all, if none does."""
        is_open = self.legs.max(axis=1) >= 0
        tails, heads = self.tails[is_open], self.heads[is_open]
        if self.bans:
            main = TurnGraph.of(self.bans, self.tails, self.heads, len(self.nodes)).main_part(is_open)
        else:
            main = np.isin(np.arange(len(self.nodes)), list(set().union(*strong_parts(tails, heads)[:1])))
        return np.asarray(main | (main.sum() <= max(len(np.union1d(tails, heads)) / 4, 1)))

    @cached_property
    def _main_nodes(self) -> tuple[Ints, shapely.STRtree]:
        return np.flatnonzero(self._main).astype(np.int32), shapely.STRtree(self.points[self._main])

    @cached_property
    def _main_roads(self) -> shapely.STRtree:
        assert self.positions is not None
        places, bends = self.positions.tolist(), self.arc_shapes or [()] * len(self.tails)
        arcs = np.flatnonzero(self._main[self.tails] & self._main[self.heads])
        lines = [(places[self.tails[arc]], *bends[arc], places[self.heads[arc]]) for arc in arcs]
        points = self.projected(np.array([point for line in lines for point in line]))
        owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
        return shapely.STRtree(shapely.linestrings(points, indices=owners))

    @cached_property
    def _reach(self) -> float:
        """A network of long roads leaves out the short ones that lead to them."""
        return max(REACH, float(np.median(np.hypot(*(self._xy[self.tails] - self._xy[self.heads]).T))) / 2)

    @cached_property
    def _xy(self) -> Floats:
        if self.positions is None:
            return np.column_stack([np.arange(len(self.nodes), dtype=float)] * 2)
        return self.projected(self.positions)

    @cached_property
    def points(self) -> np.ndarray:
        """[node] → its Shapely point."""
        return np.asarray(shapely.points(self._xy))

    @cached_property
    def scale(self) -> Floats:
        """The metres in a degree east and north, or ones if the network is not geographic."""
        if self.positions is None or not self.geographic:
            return np.ones(2)
        return metres_per_degree(self.positions[:, 1].mean())

    def projected(self, points: Floats) -> Floats:
        """Positions with one scale for both axes: metres, if they are geographic."""
        return np.asarray(points * self.scale)

    def centre(self, shape: shapely.Geometry) -> shapely.Point:
        """The projected middle of a shape."""
        return shapely.transform(shape.centroid, self.projected)
