"""The label-correcting method of Miller-Hooks and Mahmassani (1998), the paper's reference [8].

Labels grow backwards from the destination. One is dropped if another at its node is no worse in
both expected criteria at every time at which the traveller can be there. That is sound for walks,
but not for paths: the better label may hold a node that the rest of the route needs.

So the search allows loops, except at *critical* nodes, and a label dominates only those that visit
all of its critical nodes. If a walk with a loop is efficient, the nodes that it repeats become
critical and the search starts again. At first no node is critical, and one search is often enough.
"""

from collections import Counter, deque
from functools import partial

import numpy as np

from engine.arrays import Longs
from engine.results.pareto import TOLERANCE
from engine.solvers.archive import Archive
from engine.solvers.hypergraph import Hypergraph, most_outcomes, tails
from engine.solvers.label_correcting import labels
from engine.solvers.label_correcting.labels import Labels, Link
from engine.solvers.run import Run, StoppedError

MAX_BYTES = 2 * 2**30
"""The most memory that labels may take."""
_WORK_PER_CALL = 10_000_000


def solve(graph: Hypergraph, archive: Archive, run: Run) -> None:
    """Fill the archive with the exact front. Nothing is proven before the end."""
    critical: list[int] = []
    while repeated := _Search(graph, critical, archive, run).repeated_nodes():
        critical += repeated
    archive.complete = True


class _Search:
    """One search, with a fixed set of critical nodes."""

    def __init__(self, graph: Hypergraph, critical: list[int], archive: Archive, run: Run) -> None:
        self._graph, self._archive, self._run = graph, archive, run
        nodes, words = len(graph.first), -(-len(critical) // 64)
        self._bits = np.zeros((nodes, words), np.uint64)
        for index, node in enumerate(critical):
            self._bits[node, index // 64] = 1 << index % 64
        self._times = graph.last - graph.first + 1
        self._times[graph.origin] = 1
        self._work_per_time = max(16, most_outcomes(graph.start))
        # Dominance forgives rounding, but along a whole path by no more than the tolerance.
        self._slack = 1 + TOLERANCE / (4 * nodes)
        self._links: list[list[tuple[int, Link]]] = [[] for _ in range(nodes)]
        for arc, (tail, head) in enumerate(zip(tails(graph).tolist(), graph.head.tolist(), strict=True)):
            run.check()
            if head not in (tail, graph.origin):
                self._links[head].append((tail, self._link(arc, tail, head)))
        self._labels = [labels.empty(1, times, words) for times in self._times]
        self._sizes = [0] * nodes
        self._trail: Longs = np.full((1024, 2), -1, np.int64)
        self._made, self._bytes = 1, 0
        end, first = graph.destination, graph.first[graph.destination]
        self._labels[end].values[0] = graph.penalty[:, first : first + self._times[end]].T.ravel()
        self._labels[end].number[0], self._sizes[end] = 0, 1

    def repeated_nodes(self) -> list[int]:
        """Search, and archive the paths. Return the nodes repeated by the walks that no path matches."""
        graph = self._graph
        queue, queued = deque([graph.destination]), {graph.destination}
        scanned = [0] * len(self._sizes)
        repeats: dict[int, list[int]] = {}
        while queue:
            node = queue.popleft()
            queued.remove(node)
            fresh = np.flatnonzero(self._labels[node].number[: self._sizes[node]] >= scanned[node])
            scanned[node] = self._made
            if node == graph.origin:
                repeats |= self._collect(fresh)
            for tail, link in self._links[node]:
                if self._extend(link, node, fresh, tail) and tail not in queued:
                    queue.append(tail)
                    queued.add(tail)
        found = self._labels[graph.origin]
        unmatched = (
            int(found.number[row])
            for row in range(self._sizes[graph.origin])
            if not self._archive.covers((found.values[row, 0], found.values[row, 1]))
        )
        return sorted({node for number in unmatched for node in repeats.get(number, ())})

    def _link(self, arc: int, tail: int, head: int) -> Link:
        graph = self._graph
        start = graph.leg_offset[arc] + graph.first[tail]
        legs = slice(start, start + self._times[tail])
        return Link(
            arc=arc,
            distribution=graph.distribution[legs],
            first_cost=graph.cost[0, legs],
            second_cost=graph.cost[1, legs],
            lead=int(graph.first[tail] - graph.first[head]),
            tail_bit=self._bits[tail],
            start=graph.start,
            steps=graph.steps,
            probability=graph.probability,
        )

    def _extend(self, link: Link, head: int, rows: Longs, tail: int) -> bool:
        """Carry these labels of the head over to the tail. Return whether the tail gained any."""
        before = self._made
        while len(rows):
            self._run.check()
            size = self._sizes[tail]
            count = max(_WORK_PER_CALL // (size + self._work_per_time * int(self._times[tail]) + 1000), 1)
            batch, rows = rows[:count], rows[count:]
            self._make_room(tail, len(batch))
            self._sizes[tail], self._made = labels.extend(
                link,
                self._labels[head],
                batch,
                self._labels[tail],
                size,
                self._trail,
                self._made,
                self._slack,
            )
            self._run.stats.prefixes += len(batch)
        return self._made > before

    def _make_room(self, node: int, count: int) -> None:
        old, size = self._labels[node], self._sizes[node]
        if size + count > len(old.number):
            rows = size + size // 2 + count
            self._claim(sum(part.nbytes for part in old) // len(old.number) * (rows - len(old.number)))
            self._labels[node] = labels.with_room(old, size, rows)
        if self._made + count > len(self._trail):
            more = np.empty((len(self._trail) + count, 2), np.int64)
            self._claim(more.nbytes)
            self._trail = np.vstack([self._trail, more])

    def _claim(self, size: int) -> None:
        self._bytes += size
        if self._bytes > MAX_BYTES:
            raise StoppedError("memory limit")

    def _collect(self, rows: Longs) -> dict[int, list[int]]:
        """Archive those labels of the origin that are paths. Return the repeated nodes of the others."""
        graph, repeats = self._graph, {}
        found: Labels = self._labels[graph.origin]
        for number, (first, second) in zip(
            found.number[rows].tolist(), found.values[rows].tolist(), strict=True
        ):
            arcs = self._walk(number)
            if repeated := [node for node, count in Counter(graph.head[arcs].tolist()).items() if count > 1]:
                repeats[number] = repeated
            else:
                self._archive.add((first, second), partial(tuple, graph.network_arc[arcs].tolist()))
        return repeats

    def _walk(self, number: int) -> list[int]:
        arcs = []
        while number:
            arc, number = self._trail[number].tolist()
            arcs.append(arc)
        return arcs
