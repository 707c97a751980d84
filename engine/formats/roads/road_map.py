"""A road network as its file describes it: no uncertainty and no time of day yet."""

from dataclasses import dataclass, field

from engine.arrays import Floats, Ints

Shape = tuple[tuple[float, float], ...]
ORDINARY_DELAY = 0.5
"""The delay of a road about whose traffic nothing is known."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadMap:
    """What every road reader gives.

    Attributes:
        seconds: each arc's free-flow travel time.
        delay: the share of that time which a peak adds.
        attributes: name → a non-negative number for each arc: everything that could be a cost.
        costs: the attributes that are costs by default.
        notes: sentences on what was assumed in reading the file.
    """

    name: str
    nodes: tuple[str, ...]
    tails: Ints
    heads: Ints
    seconds: Floats
    delay: Floats
    attributes: dict[str, Floats]
    costs: tuple[str, ...]
    units: dict[str, str] = field(default_factory=dict)
    terminals: frozenset[str] = frozenset()
    positions: Floats | None = None
    geographic: bool = False
    arc_names: tuple[str, ...] = ()
    arc_shapes: tuple[Shape, ...] = ()
    notes: tuple[str, ...] = ()


def looks_geographic(positions: Floats) -> bool:
    """Whether bare coordinates are longitude and latitude: in range, and a small patch far from (0, 0)."""
    reach, extent = abs(positions).max(axis=0), positions.max(axis=0) - positions.min(axis=0)
    whole = (positions == positions.round()).all()
    return bool(reach[0] <= 180 and reach[1] <= 90 and reach.max() > 8 * extent.max() and not whole)


def duration(seconds: float) -> str:
    """A length of time in words: "5 s", "2.5 min"."""
    return f"{seconds:.3g} s" if seconds < 60 else f"{round(seconds / 60, 1):,g} min"
