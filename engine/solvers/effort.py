"""When a search stops. `Effort.of` is the one place that interprets the `epsilon` of `solve`."""

import numbers
from dataclasses import dataclass

from engine.errors import InputError
from engine.model.checks import quoted

DEFAULT_EPSILON = 0.01


@dataclass(frozen=True)
class Effort:
    """How hard to try. Most limits are counts, not seconds, so that results can be repeated.

    Attributes:
        epsilon: the ε to prove.
        exact_if_cheap: whether to go on to the exact front, within the `cheap_` limits.
        may_give_up: whether a search may end short of ε: when it stalls, or past the `_seconds` limits.
        cheap_prefixes: for paths.
        cheap_threshold_prefixes: for paths under PCT or CVAR.
        cheap_sweeps, cheap_swept_legs: for strategies: sweeps of the hypergraph, and sweeps × its legs.
        cheap_corridor_legs, cheap_corridor_prefixes: for paths in a city: arcs × steps, and prefixes.
        bound_prefixes: for the lower bounds in a city, if it may give up.
        refining_prefixes: for a finer bound on costs that change with the hour, once a rough one stands.
        seed_prefixes: for the paths from which a search for strategies starts.
        worst_case_seconds, expected_seconds: for strategies, with and without a worst-case criterion.
        corridor_seconds: for a corridor that proves nothing. Its first finds lower ε the most.
    """

    epsilon: float
    exact_if_cheap: bool = False
    may_give_up: bool = False
    cheap_prefixes: int = 50_000_000
    cheap_threshold_prefixes: int = 20_000_000
    cheap_sweeps: int = 2000
    cheap_swept_legs: int = 3_000_000
    cheap_corridor_legs: int = 1_000_000
    cheap_corridor_prefixes: int = 200_000
    bound_prefixes: int = 95_000_000
    refining_prefixes: int = 24_000_000
    seed_prefixes: int = 2_000_000
    worst_case_seconds: float = 10.0
    expected_seconds: float = 60.0
    corridor_seconds: float = 8.0

    @classmethod
    def of(cls, epsilon: float | None, time_limit: float | None) -> "Effort":
        """What these arguments of `solve` ask for."""
        if epsilon is not None:
            if not (isinstance(epsilon, numbers.Real) and 0 <= epsilon < 1):
                raise InputError(
                    f"Epsilon must be at least 0 and under 1 (0.01 means 1%), not {quoted(epsilon)}."
                )
            return cls(float(epsilon))
        return cls(DEFAULT_EPSILON, exact_if_cheap=True, may_give_up=time_limit in (None, float("inf")))

    @property
    def final_epsilon(self) -> float:
        """The ε that a search sets out for, if it can be stopped on the way."""
        return 0.0 if self.exact_if_cheap else self.epsilon

    def sweeps_on(self, legs: int) -> int:
        """How many sweeps are cheap, on a hypergraph of so many legs."""
        return min(self.cheap_sweeps, self.cheap_swept_legs // legs)
