"""Bicriterion route choice in stochastic time-dependent networks.

The names listed here are the public interface. The modules behind them may change.
"""

from engine.builder import NetworkBuilder
from engine.clock import Clock
from engine.criteria import Criterion
from engine.enumeration import all_strategies
from engine.errors import InputError, NoRouteError, StdnError
from engine.formats import load, save
from engine.formats.roads.model import RoadModel
from engine.formats.tables.guard import safe_csv
from engine.front import Front, Point
from engine.generator import GridSpec, generate
from engine.network import Landmark, Network
from engine.record import Step
from engine.solving import best_paths, solve, warm_up
from engine.strategy import Strategy
from engine.study import Study, StudyResults
from engine.trip import Waiting

__all__ = [
    "Clock",
    "Criterion",
    "Front",
    "GridSpec",
    "InputError",
    "Landmark",
    "Network",
    "NetworkBuilder",
    "NoRouteError",
    "Point",
    "RoadModel",
    "StdnError",
    "Step",
    "Strategy",
    "Study",
    "StudyResults",
    "Waiting",
    "all_strategies",
    "best_paths",
    "generate",
    "load",
    "safe_csv",
    "save",
    "solve",
    "warm_up",
]
