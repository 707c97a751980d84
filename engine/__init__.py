"""Bicriterion route choice in stochastic time-dependent networks.

The names listed here are the public interface. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING

from engine.analysis.alternatives import distinct_routes
from engine.analysis.baselines import to_networkx
from engine.analysis.comparison import Comparison, SavingSummary, compare
from engine.analysis.deadlines import latest_departure
from engine.analysis.departures import DepartureAdvice, DepartureSweep
from engine.analysis.observed_days import ObservedDays
from engine.analysis.recursion import Move, StateValue, backward_recursion
from engine.analysis.replay import replay
from engine.errors import InputError, NoRouteError, StdnError, UndecidedError
from engine.generator import GridSpec, generate
from engine.model.builder import NetworkBuilder
from engine.model.clock import Clock
from engine.model.criteria import Criterion
from engine.model.distributions import Distributions
from engine.model.network import Landmark, Network
from engine.model.trip import Waiting
from engine.notes import Note
from engine.results.front import Front, Point, Routing
from engine.results.pareto import TOLERANCE, dominates, lower_hull
from engine.results.strategy import Decision, Rule, Strategy
from engine.results.trace import Stats, Step
from engine.solvers.dispatch import METHODS
from engine.solvers.enumeration import all_strategies
from engine.solving import best_paths, solve, warm_up
from engine.version import __version__ as __version__

if TYPE_CHECKING:
    from engine.deferred import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'engine' has no attribute {name!r}")
        return getattr(importlib.import_module("engine.deferred"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "METHODS",
    "SAVE_FORMATS",
    "TOLERANCE",
    "Clock",
    "Comparison",
    "Criterion",
    "Decision",
    "DepartureAdvice",
    "DepartureSweep",
    "Distributions",
    "Draft",
    "DraftTable",
    "Front",
    "GridSpec",
    "InputError",
    "Landmark",
    "Move",
    "Network",
    "NetworkBuilder",
    "NoRouteError",
    "Note",
    "ObservedDays",
    "Point",
    "RoadModel",
    "Routing",
    "Rule",
    "SavingSummary",
    "StateValue",
    "Stats",
    "StdnError",
    "Step",
    "Strategy",
    "Study",
    "StudyResults",
    "TableOptions",
    "TablePreview",
    "UndecidedError",
    "Waiting",
    "all_strategies",
    "backward_recursion",
    "best_paths",
    "compare",
    "differences",
    "distinct_routes",
    "dominates",
    "generate",
    "holds_people",
    "latest_departure",
    "load",
    "lower_hull",
    "main_file",
    "options_for",
    "preview_table",
    "replay",
    "safe_csv",
    "save",
    "save_routes",
    "save_trips",
    "solve",
    "solve_many",
    "sweep",
    "table_template",
    "to_networkx",
    "to_tables",
    "warm_up",
]
