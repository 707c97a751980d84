"""Laying a network's bans into its graph, so that every route in the result is legal.

A junction is copied for each beginning of a turn ban that ends at it, and a copy lacks the arcs that would
complete a ban. For one trip, the local roads around its two ends are copied once more, and all others are
left out. Solvers see an ordinary network, and `Layout` takes their routes back to the user's.
"""

import dataclasses
import weakref
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from engine.arrays import Flags, Ints
from engine.model.bans import Bans
from engine.model.clock import DAY
from engine.model.endless import Extremes
from engine.model.network import Network
from engine.model.periods import PeriodTable

Hours = tuple[tuple[int, int], ...]
_PUBLIC_NODES = 200
"""Open roads that join so many nodes count as public, even if they are not the largest such part."""


@dataclass(frozen=True, eq=False)
class Layout:
    """The graph of one trip. Each node of the network keeps its index, and copies follow.

    Attributes:
        network: the network as the user knows it.
        junction: [node] → the node of the network that it stands for.
        road: [arc] → the arc of the network that it stands for.
        closed: arc → the hours at which a turn ban closes it.
    """

    network: Network
    junction: Ints
    road: Ints
    tails: Ints
    heads: Ints
    closed: Mapping[int, Hours]

    @classmethod
    def of(cls, network: Network, origin: int, destination: int) -> "Layout | None":
        """The graph for a trip; None if the network has no bans."""
        if network.bans is None:
            return None
        turns = _TURN_GRAPHS.get(network.bans)
        if turns is None or not turns.fits(network):
            turns = _TURN_GRAPHS[network.bans] = _TurnGraph(network, network.bans)
        return turns.layout(network, origin, destination)

    def laid(self) -> Network:
        """The network with this graph. It holds only what solvers read."""
        network, nodes, arcs, count = self.network, self.junction, self.road, len(self.network.nodes)
        copied = [network.nodes[node] for node in nodes[count:].tolist()]
        copies = [f"{name} (copy {at})" for at, name in enumerate(copied)]
        legs, costs = PeriodTable.of(network.legs).with_rows(arcs), PeriodTable.of(network.costs)
        terminals = (copy for copy, name in zip(copies, copied, strict=True) if name in network.terminals)
        tables = {
            "legs": self._with_closures(legs),
            "costs": costs.with_rows((slice(None), arcs)),
            "wait_steps": PeriodTable.of(network.wait_steps).with_rows(nodes),
            "wait_costs": PeriodTable.of(network.wait_costs).with_rows((slice(None), nodes)),
            "penalties": PeriodTable.of(network.penalties).with_rows((slice(None), nodes)),
        }
        changes = {
            **{name: table if network.by_period else np.asarray(table) for name, table in tables.items()},
            "nodes": (*network.nodes, *copies),
            "tails": self.tails,
            "heads": self.heads,
            "terminals": network.terminals.union(terminals),
            "added_steps": None if network.added_steps is None else network.added_steps[arcs],
            **dict.fromkeys(("arc_names", "arc_shapes", "arc_classes"), ()),
            **dict.fromkeys(("positions", "bans", "records"), None),
        }
        # Every row has been checked in the network. Checking them again would take longer than most solves.
        laid = object.__new__(Network)
        for field in dataclasses.fields(network):
            object.__setattr__(laid, field.name, changes.get(field.name, getattr(network, field.name)))
        if network.repeats is not None:
            vars(laid)["extremes"] = self._extremes()
        return laid

    def followed(self, origin: int, roads: Iterable[int]) -> list[int]:
        """The arcs that stand for a path of the network, as far as it is legal."""
        roads = list(roads)
        found = np.flatnonzero(np.isin(self.road, roads))
        leaving = zip(self.tails[found].tolist(), self.road[found].tolist(), strict=True)
        arc_of, node, arcs = dict(zip(leaving, found.tolist(), strict=True)), origin, []
        for road in roads:
            if (node, road) not in arc_of:
                break
            arcs.append(arc_of[node, road])
            node = int(self.heads[arcs[-1]])
        return arcs

    def at_copies(self, nodes: Ints, times: Ints, roads: Ints) -> tuple[Ints, Ints, Ints]:
        """Decisions at junctions, made at each of their copies. The road -1 is a wait.

        A junction has several decisions for one time only if a ban keeps some copy from the best of them. So
        a copy takes the one that the fewest copies may take.
        """
        junctions = np.arange(len(self.junction))
        options = pd.DataFrame(
            {
                "copy": np.concatenate([self.tails, junctions]),
                "node": np.concatenate([self.junction[self.tails], self.junction]),
                "road": np.concatenate([self.road, np.full(len(junctions), -1)]),
                "arc": np.concatenate([np.arange(len(self.road)), np.full(len(junctions), -1)]),
            }
        )
        options["copies"] = options.groupby(["node", "road"])["copy"].transform("size")
        found = pd.DataFrame({"node": nodes, "time": times, "road": roads}).merge(options)
        found = found.sort_values("copies", kind="stable").drop_duplicates(["copy", "time"])
        copies, times, arcs = found[["copy", "time", "arc"]].to_numpy(np.int32).T
        return copies, times, arcs

    def _extremes(self) -> Extremes:
        """Those of the network, which the tables by period would be slow to give again."""
        own, arcs = self.network.extremes, self.road
        slowest = np.zeros(len(self.junction))
        np.maximum.at(slowest, self.tails, np.nan_to_num(own.slowest[arcs], posinf=0))
        return own._replace(
            quickest=own.quickest[arcs],
            slowest=own.slowest[arcs],
            always_open=own.always_open[arcs] & ~np.isin(np.arange(len(arcs)), list(self.closed)),
            least_costs=own.least_costs[:, arcs],
            most_costs=own.most_costs[:, arcs],
            longest_path=int(slowest.sum()),
        )

    def _with_closures(self, legs: PeriodTable) -> PeriodTable:
        if not self.closed or (clock := self.network.clock) is None:
            return legs
        seconds = (clock.start_seconds + np.arange(legs.horizon) * clock.step_seconds) % DAY
        rows = np.asarray(legs.with_rows(list(self.closed)))
        for row, hours in zip(rows, self.closed.values(), strict=True):
            for start, end in hours:
                row[(start <= seconds) & (seconds < end)] = -1
        order = np.arange(len(self.road))
        order[list(self.closed)] = len(self.road) + np.arange(len(rows))
        return PeriodTable.joined([legs, PeriodTable.of(rows)]).with_rows(order)


class _TurnGraph:
    """The graph with turn bans laid in, which all trips share.

    It is the Aho-Corasick automaton of the bans: a copy stands for the longest beginning of a ban that the
    traveller has just driven, and the node itself for none.
    """

    def __init__(self, network: Network, bans: Bans) -> None:
        self._ends = network.tails, network.heads, len(network.nodes)
        banned = _banned_turns(network, bans)
        begun = dict.fromkeys(arcs[:length] for arcs in banned for length in range(1, len(arcs)))
        copy_of = {arcs: node for node, arcs in enumerate(begun, len(network.nodes))}
        heads, leaving = network.heads.tolist(), _grouped(network.tails, range(network.arc_count))
        rows = [(tail, copy_of.get((arc,), heads[arc]), arc) for tail in leaving for arc in leaving[tail]]
        self.closed: dict[int, Hours] = {}
        for driven, node in copy_of.items():
            for arc in leaving.get(heads[driven[-1]], ()):
                endings = [(*driven[start:], arc) for start in range(len(driven) + 1)]
                broken = [banned[arcs] for arcs in endings if arcs in banned]
                if all(broken):  # none of them holds all day
                    if broken:
                        self.closed[len(rows)] = sum(broken, ())
                    head = next((copy_of[arcs] for arcs in endings if arcs in copy_of), heads[arc])
                    rows.append((node, head, arc))
        self.tails, self.heads, self.road = np.array(rows, np.int32).reshape(-1, 3).T
        self.junction = np.array([*range(len(network.nodes)), *(heads[arcs[-1]] for arcs in begun)], np.int32)
        local = np.isin(np.arange(network.arc_count), list(bans.local))
        self.local, self.first, self.last = (
            own[self.road] for own in (local, *_first_and_last(network, local))
        )
        self._after = _grouped(self.tails[self.first], self.heads[self.first].tolist())
        self._before = _grouped(self.heads[self.last], self.tails[self.last].tolist())

    def fits(self, network: Network) -> bool:
        """Whether it was made for this graph. A changed copy of a network may have kept its `Bans`."""
        tails, heads, count = self._ends
        return count == len(network.nodes) and np.array_equal([tails, heads], [network.tails, network.heads])

    def layout(self, network: Network, origin: int, destination: int) -> Layout:
        """A trip has three phases: local roads from the origin, open roads, and local roads again."""
        count, tails, heads = len(self.junction), self.tails, self.heads
        arrived = np.flatnonzero(self.junction == destination).tolist()
        start = sorted(_reached(self._after, [origin]) - {origin, *arrived})
        end = sorted(_reached(self._before, arrived) - {*arrived})
        # [phase, node] → its copy in that phase, or -1
        copy = np.full((3, count), -1, np.int32)
        copy[1] = np.arange(count)
        copy[0, start], copy[2, end] = np.split(count + np.arange(len(start) + len(end)), [len(start)])
        copy[0, origin], copy[:, arrived] = origin, destination
        entered = np.zeros(count, bool)
        entered[heads], entered[origin] = True, False
        moves = (
            (copy[0, tails], np.where(self.first, copy[0, heads], copy[1, heads])),
            (np.where(entered[tails], copy[1, tails], -1), copy[np.where(self.local, 2, 1), heads]),
            (np.where(self.last, copy[2, tails], -1), copy[2, heads]),
        )
        new_tails, new_heads = np.concatenate(moves, axis=1)
        kept = np.flatnonzero((new_tails >= 0) & (new_heads >= 0) & (new_tails != destination))
        arcs = kept % len(tails)
        timed = np.flatnonzero(np.isin(arcs, list(self.closed))).tolist()
        junction = np.concatenate([self.junction, self.junction[start], self.junction[end]])
        closed = {arc: self.closed[arcs[arc]] for arc in timed}
        return Layout(network, junction, self.road[arcs], new_tails[kept], new_heads[kept], closed)


_TURN_GRAPHS: "weakref.WeakKeyDictionary[Bans, _TurnGraph]" = weakref.WeakKeyDictionary()


def _banned_turns(network: Network, bans: Bans) -> dict[tuple[int, ...], Hours]:
    """Each banned sequence of arcs with its hours, or () for all day. U-turns in mid-road are among them."""
    banned: dict[tuple[int, ...], Hours] = {}
    for arcs, hours, _ in bans.turns:
        always = not hours or banned.get(arcs) == () or network.clock is None
        banned[arcs] = () if always else (*banned.get(arcs, ()), *hours)
    tails, heads = network.tails, network.heads
    pairs = np.unique(np.sort([tails, heads], axis=0), axis=1)
    in_mid_road = np.bincount(pairs.ravel(), minlength=len(network.nodes)) == 2
    leaving = np.flatnonzero(in_mid_road[tails])
    back = _grouped(tails[leaving].astype(np.int64) << 32 | heads[leaving], leaving.tolist())
    for arc in np.flatnonzero(in_mid_road[heads]).tolist():
        banned |= {(arc, other): () for other in back.get(int(heads[arc]) << 32 | int(tails[arc]), ())}
    return banned


def _first_and_last(network: Network, local: Flags) -> tuple[Flags, Flags]:
    """The arcs that a trip may use before it reaches the public roads, and those after it has left them.

    These are the local arcs, and the open arcs that lie behind them, as a yard lies behind its gate.
    """
    if not local.any():
        return local, local
    tails, heads = network.tails, network.heads
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_edges_from(zip(tails[~local].tolist(), heads[~local].tolist(), strict=True))
    parts = sorted(nx.strongly_connected_components(graph), key=len, reverse=True)
    public = set().union(*parts[:1], *(part for part in parts if len(part) >= _PUBLIC_NODES))

    def behind(near: Ints, far: Ints) -> Flags:
        by_open_arcs = _reached(_grouped(near[~local], far[~local].tolist()), public)
        nodes = list(_reached(_grouped(near, far.tolist()), public) - by_open_arcs)
        return np.isin(near, nodes) & np.isin(far, nodes)

    return local | behind(heads, tails), local | behind(tails, heads)


def _grouped(keys: np.ndarray, values: Iterable[int]) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for key, value in zip(keys.tolist(), values, strict=True):
        groups[key].append(value)
    return dict(groups)


def _reached(neighbours: Mapping[int, Sequence[int]], roots: Iterable[int]) -> set[int]:
    found = set(roots)
    pending = list(found)
    while pending:
        new = set(neighbours.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
