"""A trip's network with its bans laid in. Solvers see an ordinary network, and routes are mapped back."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.model.clock import DAY
from engine.model.endless import Extremes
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
