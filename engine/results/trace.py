"""What a solver tells about its work: counts, times and the steps of the two-phase method."""

from dataclasses import dataclass, field
from typing import Literal

Values = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Step:
    """One step of the two-phase method (section 3).

    Attributes:
        kind: "weighting" is one weighted problem of phase one, solved. "triangle" opens a triangle,
            "path" is the next ranked path in it, and "closed" ends its search. With a worst-case
            criterion the hybrid method mixes the phases: a triangle follows its weighting at once.
        weights: the parametric cost is `weights[0] × W1 + weights[1] × W2`.
        level: the parametric cost at which the sweep line stands.
        between: the upper-left and lower-right points that gave the weights; None for the two ends.
        values, arcs: the path that was found ("weighting" and "path").
        new: whether that path gave a point that no earlier one dominates or equals.
        upper_bound: the parametric cost at which the triangle's search will stop, after this step.
    """

    kind: Literal["weighting", "triangle", "path", "closed"]
    weights: Values
    level: float
    between: tuple[Values, Values] | None = None
    values: Values | None = None
    arcs: tuple[int, ...] = ()
    new: bool = False
    upper_bound: float | None = None


@dataclass(frozen=True)
class TriangleStats:
    """The search of one triangle (section 4.3). `points` leaves out the two that span it."""

    seconds: float
    ranked: int
    points: int
    epsilon: float


@dataclass
class Stats:
    """How much work a solve took.

    Attributes:
        states, legs, links: the pruned hypergraph's nodes, hyperarcs and plain arcs (waits and
            arrivals at the destination): n, m_h and m_a of the paper's Table 2.
        prefixes: partial paths looked at; labels, for the label-correcting method.
        subproblems: restricted problems bounded in the search for strategies.
        phase_one_seconds, triangles: for the two-phase method only, in processor time.
        steps_left_out: dominated ranked paths that the record of steps had no room for.
    """

    seconds: float = 0.0
    states: int = 0
    legs: int = 0
    links: int = 0
    prefixes: int = 0
    subproblems: int = 0
    sweeps: int = 0
    phase_one_seconds: float = 0.0
    triangles: list[TriangleStats] = field(default_factory=list)
    steps_left_out: int = 0
