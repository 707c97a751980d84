"""Compiling the kernels for worst cases, which a small solve does not reach."""

import numpy as np

from engine.model.builder import NetworkBuilder
from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.solvers import hypergraph
from engine.solvers.archive import Archive
from engine.solvers.run import Run
from engine.solvers.strategies import staircases
from engine.solvers.strategies.budget_table import table_floor
from engine.solvers.strategies.budgeted import BudgetProblem, new_budgeting
from engine.solvers.strategies.descent import descend
from engine.solvers.strategies.policies import new_workspace
from engine.solvers.strategies.subproblem import Search


def compile_worst_case_kernels() -> None:
    """Use the staircases, the budget table and the descent once, on a network of two arcs."""
    builder, run = NetworkBuilder(["x", "y"]), Run()
    builder.leg("a", "b", 0, {1: 1, 2: 1}, [1, 2], name="one")
    builder.leg("a", "b", 0, {1: 1, 2: 1}, [2, 1], name="other")
    trip = Trip.of(builder.build(origin="a", destination="b"))
    graph = hypergraph.build(trip, (Criterion(True, "x"), Criterion(False, "y")), run)
    search, shared = Search(Archive(), run, new_workspace(graph), 0.0), new_budgeting(graph, certain=False)
    BudgetProblem(graph=graph, shared=shared).improve(search)  # finds both points
    staircases.build(graph, search, shared.stairs, staircases.MOST_STEPS)
    staircases.follow(graph, search, shared.stairs, 1.0)
    table_floor(graph, search, shared.budget, 1.0, 2)
    descend(graph, search, shared.teams, np.ones(3))
