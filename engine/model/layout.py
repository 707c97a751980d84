"""A trip's network with its bans laid in. Solvers see an ordinary network, and routes are mapped back."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.model.clock import DAY
from engine.model.endless import TABLES, Extremes
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.model.turn_graph import Hours, TurnGraph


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
        turns = TurnGraph.of(network.bans, network.tails, network.heads, len(network.nodes))
        junction, road, tails, heads, closed = turns.for_trip(origin, destination)
        return cls(network, junction, road, tails, heads, closed)

    @cached_property
    def laid(self) -> Network:
        """The network with this graph. It holds only what solvers read."""
        network = self.network
        copied = [network.nodes[node] for node in self.junction[len(network.nodes) :].tolist()]
        copies = [f"{name} (copy {at})" for at, name in enumerate(copied)]
        terminals = (copy for copy, name in zip(copies, copied, strict=True) if name in network.terminals)
        graph = {
            "nodes": (*network.nodes, *copies),
            "tails": self.tails,
            "heads": self.heads,
            "terminals": network.terminals.union(terminals),
            "added_steps": None if network.added_steps is None else network.added_steps[self.road],
            **dict.fromkeys(("arc_names", "arc_shapes", "arc_classes"), ()),
            **dict.fromkeys(("positions", "bans", "records"), None),
        }
        return self._with_tables(vars(network) | graph, self._extremes() if network.repeats else None)

    def over(self, network: Network) -> "Layout":
        """The same graph for a copy of the network that differs only in its horizon or its waits."""
        layout, laid = dataclasses.replace(self, network=network), self.laid
        vars(layout)["laid"] = layout._with_tables(vars(laid), laid.extremes if laid.repeats else None)
        return layout

    def _with_tables(self, fields: Mapping[str, object], extremes: Extremes | None) -> Network:
        """A network of these fields, and of the rows that this graph takes from the tables."""
        own = {field.name: fields[field.name] for field in dataclasses.fields(Network)}
        for name in TABLES:
            rows = self.road if name in ("legs", "costs") else self.junction
            table = PeriodTable.of(getattr(self.network, name)).with_rows((..., rows))
            own[name] = self.network.stored(self._with_closures(table) if name == "legs" else table)
        # Every row has been checked in the network. Checking them again would take longer than most solves.
        laid = object.__new__(Network)
        laid.__setstate__(own | ({"extremes": extremes} if extremes else {}))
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
            least_mean=own.least_mean[arcs],
            most_mean=own.most_mean[arcs],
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
