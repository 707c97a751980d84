"""Bicriterion route choice in stochastic time-dependent networks.

The names listed here are the public interface. The modules behind them may change.
"""

from engine.analysis.alternatives import distinct_routes
from engine.analysis.baselines import to_networkx
from engine.analysis.comparison import Comparison, SavingSummary, compare
from engine.analysis.deadlines import latest_departure
from engine.analysis.departures import DepartureAdvice, DepartureSweep
from engine.analysis.observed_days import ObservedDays
from engine.analysis.recursion import Move, StateValue, backward_recursion
from engine.analysis.replay import replay
from engine.analysis.route_files import save_routes
from engine.batch.sweeps import sweep
from engine.batch.trip_files import save_trips
from engine.batch.trips import solve_many
from engine.editing import Draft
from engine.editing.differences import differences
from engine.editing.draft import Kind as DraftTable
from engine.errors import InputError, NoRouteError, StdnError, UndecidedError
from engine.formats import SAVE_FORMATS, holds_people, load, options_for, preview_table, save
from engine.formats.files.bundle import main_file
from engine.formats.tables.export import to_tables
from engine.formats.tables.guard import safe_csv
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import TablePreview
from engine.formats.tables.templates import table_template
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
from engine.roads.model import RoadModel
from engine.solvers.dispatch import METHODS
from engine.solvers.enumeration import all_strategies
from engine.solving import best_paths, solve, warm_up
from engine.study import Study, StudyResults
from engine.version import __version__ as __version__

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
