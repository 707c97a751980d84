"""The lines of all arcs in two arrays, so that a city's are worked on at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]
"""One (x, y) in each row."""


@dataclass(frozen=True)
class Lines:
    """A list of lines. Line i has the `points` from `start[i]` to `start[i + 1] - 1`, and at least two."""

    points: Points
    start: NDArray[np.int64]

    @classmethod
    def between(cls, tails: Points, heads: Points, bends: Mapping[int, Points]) -> "Lines":
        """A line from each tail to its head. Those that have `bends` go through them."""
        sizes = np.full(len(tails), 2)
        sizes[list(bends)] += np.array([len(own) for own in bends.values()], int)
        start = np.append(0, np.cumsum(sizes))
        points = np.empty((start[-1], 2))
        points[start[:-1]], points[start[1:] - 1] = tails, heads
        for line, own in bends.items():
            points[start[line] + 1 : start[line + 1] - 1] = own
        return cls(points, start)

    @classmethod
    def of(cls, shapes: ArrayLike) -> "Lines":
        """The lines of Shapely's line strings or rings."""
        return cls(
            shapely.get_coordinates(shapes), np.append(0, np.cumsum(shapely.get_num_coordinates(shapes)))
        )

    def shapes(self) -> NDArray[np.object_]:
        """The lines as Shapely's line strings."""
        owners = np.repeat(np.arange(len(self)), np.diff(self.start))
        return np.asarray(shapely.linestrings(self.points, indices=owners))

    def merged(self, tolerance: float = 0) -> "Lines":
        """The same picture in few long lines, true to this distance. A two-way road comes once."""
        once = {line.wkb: line for line in shapely.normalize(self.shapes())}
        lines = shapely.line_merge(shapely.multilinestrings(list(once.values())))
        return Lines.of(shapely.get_parts(shapely.simplify(lines, tolerance, preserve_topology=False)))

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, line: int) -> Points:
        return self.points[self.start[line] : self.start[line + 1]]

    def __iter__(self) -> Iterator[Points]:
        return map(self.__getitem__, range(len(self)))

    def only(self, lines: ArrayLike) -> "Lines":
        """The lines with these indices."""
        lines = np.asarray(lines, int)
        sizes = np.diff(self.start)[lines]
        start = np.append(0, np.cumsum(sizes))
        rows = np.repeat(self.start[lines] - start[:-1], sizes) + np.arange(start[-1])
        return Lines(self.points[rows], start)

    def trace(self) -> dict[str, NDArray[np.float32]]:
        """The `x` and `y` of one trace that draws them all."""
        x, y = np.insert(self.points.astype(np.float32), self.start[1:], np.nan, axis=0).T
        return {"x": x, "y": y}

    def shifted(self, distances: ArrayLike) -> "Lines":
        """The lines moved to their right, with mitred corners: by one distance, or by one for each point."""
        steps = np.diff(self.points, axis=0)
        normals = steps[:, ::-1] * (1, -1) / np.maximum(np.hypot(*steps.T), 1e-12)[:, None]
        before, after = np.vstack([normals[:1], normals]), np.vstack([normals, normals[-1:]])
        firsts, lasts = self.start[:-1], self.start[1:] - 1
        before[firsts], after[lasts] = after[firsts], before[lasts]
        mitres = (before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.5)[:, None]
        return Lines(self.points + np.reshape(distances, (-1, 1)) * mitres, self.start)

    def halfway(self) -> tuple[Points, NDArray[np.float64]]:
        """Each line's midpoint, and its direction there in degrees clockwise from up."""
        steps = np.diff(self.points, axis=0)
        lengths = np.hypot(*steps.T)
        firsts, lasts = self.start[:-1], self.start[1:] - 1
        lengths[lasts[:-1]] = 0  # from one line to the next
        reach = np.append(0, np.cumsum(lengths))
        half = (reach[firsts] + reach[lasts]) / 2
        piece = np.clip(np.searchsorted(reach, half) - 1, firsts, lasts - 1)
        share = np.clip((half - reach[piece]) / np.maximum(lengths[piece], 1e-300), 0, 1)
        return self.points[piece] + share[:, None] * steps[piece], np.degrees(np.arctan2(*steps[piece].T))

    def nearest(self, place: ArrayLike) -> int:
        """The line that passes nearest to a place."""
        steps, towards = np.diff(self.points, axis=0), np.asarray(place) - self.points[:-1]
        share = (towards * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-300)
        gaps = np.hypot(*(towards - share.clip(0, 1)[:, None] * steps).T)
        gaps[self.start[1:-1] - 1] = np.inf
        return int(np.searchsorted(self.start, gaps.argmin(), side="right")) - 1
