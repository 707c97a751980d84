"""Fronts and routes as tables, in the units that the user knows."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from engine import Comparison, Criterion, Front, Network, Strategy, safe_csv
from explorer import text
from explorer.session.selected_routes import NamedRoute
from explorer.text.directions import action, rules_in_words
from explorer.text.savings import wording
from explorer.text.units import Measure, measures, moment


def rounded(value: float) -> float:
    """A value to twelve significant digits, which drops the noise of sums: 500 for 499.9999999999999."""
    return float(f"{value:.12g}")


def as_csv(table: pd.DataFrame) -> bytes:
    """A table as a file for a spreadsheet."""
    amounts = table.select_dtypes("float")
    return safe_csv(table.assign(**{name: amounts[name].map(rounded) for name in amounts.columns}))


def front_table(front: Front) -> pd.DataFrame:
    """`Front.to_frame`, with the numbers by which the app calls the points."""
    table = front.to_frame()
    table.insert(0, "No.", np.arange(1, len(table) + 1))
    return table


def savings_table(both: Comparison, limited: int) -> pd.DataFrame:
    """A row for each budget at which either front has a point. Savings are shares of the restricted value."""
    profile, words, units = both.profile(limited), wording(both), measures(both.free)
    unit, saved = units[limited], units[1 - limited]
    columns = {
        f"Budget: {unit.title}": profile["budget"] * unit.scale,
        f"{words.names[0]}: {saved.title}": profile["restricted"] * saved.scale,
        f"Best mix: {saved.title}": profile["mixed"] * saved.scale,
        f"{words.names[1]}: {saved.title}": profile["free"] * saved.scale,
        "Saving, %": 100 * profile["saving"],
        f"By mixing {words.routes}, %": 100 * profile["mixing"],
        f"By {words.rest}, %": 100 * (profile["saving"] - profile["mixing"]),
        "Saving with exact fronts: at least, %": 100 * profile["least"],
        "Saving with exact fronts: at most, %": 100 * profile["most"],
    }
    return pd.DataFrame(columns)


def comparison_table(
    routes: Sequence[NamedRoute], deadline: int, criteria: Sequence[Criterion] = ()
) -> pd.DataFrame:
    """A column of text for each route: the paper's criteria, any PCT or CVAR, and its chance."""
    network = routes[0].strategy.network
    by_level = [criterion for criterion in criteria if criterion.level is not None]
    units = [Measure.of(network, criterion) for criterion in (*Criterion.all_for(network), *by_level)]
    columns = {
        route.name: [
            *(unit.show(route.strategy.value(unit.criterion)) for unit in units),
            text.percent(route.strategy.chance_by(deadline), 3),
        ]
        for route in routes
    }
    rows = [*(unit.criterion.label for unit in units), f"Arrives by {moment(network, deadline)}"]
    return pd.DataFrame({"Criterion": rows, **columns})


def legs_table(strategy: Strategy) -> pd.DataFrame:
    """One row for each arc that may be used, in order: when it is entered, and what it takes.

    Times and costs are those of a traveller who uses the arc. Waits and penalties are not in them.
    """
    network, entries = strategy.network, defaultdict(list)
    for decision in strategy.decisions():
        if decision.arc is not None:
            entries[decision.arc].append((decision.time, decision.probability))
    duration = Measure.of(network, "MET")
    costs = [Measure.of(network, Criterion(False, name)) for name in network.cost_names]
    rows = []
    for arc in strategy.arcs or entries:
        times, shares = map(np.array, zip(*entries[arc], strict=True))
        weights = shares if shares.sum() > 0 else None
        rows.append(
            _arc_columns(network, arc)
            | {
                "Probability": 1.0 if strategy.arcs else float(shares.sum()),
                "Enter earliest": network.time_label(times[0]),
                "Enter on average": network.time_label(round(np.average(times, weights=weights), 1)),
                "Enter latest": network.time_label(times[-1]),
                duration.title: duration.scale
                * np.average(network.distributions.mean[network.legs[arc, times]], weights=weights),
            }
            | {
                unit.title: np.average(network.costs[cost, arc, times], weights=weights)
                for cost, unit in enumerate(costs)
            }
        )
    return pd.DataFrame(rows)


def routes_table(routes: Sequence[NamedRoute]) -> pd.DataFrame:
    """The legs of several routes in one table."""
    tables = {route.name: legs_table(route.strategy) for route in routes}
    table = pd.concat(tables, names=["Route"]).reset_index(level=0).reset_index(drop=True)
    if (network := routes[0].strategy.network).places.labels:
        table = table.assign(**{f"{end} label": table[end].map(network.node_label) for end in ("From", "To")})
    return table


def decision_table(strategy: Strategy) -> pd.DataFrame:
    """The whole strategy: one row for each node and time that can occur."""
    network, decisions = strategy.network, strategy.decisions()
    actions = {arc: action(network, arc) for arc in {decision.arc for decision in decisions}}
    table = pd.DataFrame(decisions, columns=["Node", "Step", "Arc", "Probability"]).astype({"Arc": "Int64"})
    table.insert(2, "Action", [actions[decision.arc] for decision in decisions])
    heads = {arc: network.arc_ends(arc)[1] for arc in actions if arc is not None}
    table.insert(3, "Next node", [d.node if d.arc is None else heads[d.arc] for d in decisions])
    if network.clock:
        table.insert(2, "Time", table["Step"].map(functools.cache(network.time_label)))
    if network.places.labels:
        table.insert(1, "Node label", table["Node"].map(network.node_label))
    return table


def steps_table(strategy: Strategy) -> pd.DataFrame:
    """A route step by step, as text: the legs of a path, or else what to do at each node."""
    network, rules = strategy.network, rules_in_words(strategy)
    if strategy.arcs is None:
        plain = {rule.node: action(network, rule.arc) for rule in strategy.rules()}
        shares = pd.Series(strategy.arc_use()).groupby(lambda arc: network.arc_ends(arc)[0]).sum()
        return pd.DataFrame(
            {
                "At": list(map(network.node_label, plain)),
                "Chance of passing": [text.percent(min(shares[node], 1)) for node in plain],
                "What to do": [rules.get(node, always) for node, always in plain.items()],
            }
        )
    table = legs_table(strategy).drop(columns=["Arc", "Probability"])
    if network.arc_names and not rules:
        table = _by_street(table)
    for column in table.select_dtypes("number"):
        table[column] = text.column(table[column].tolist(), 3, apart=False)
    if rules:
        table["Waiting"] = [rules.get(node, "") for node in table["From"]]
    for end in ("From", "To"):
        table[end] = table[end].map(network.node_label)
    return table


def _by_street(legs: pd.DataFrame) -> pd.DataFrame:
    """Merge the legs that follow one street."""
    turns = (legs["By"] != legs["By"].shift()) | (legs["By"] == "")
    merge = dict.fromkeys(legs, "first") | dict.fromkeys(legs.select_dtypes("number"), "sum") | {"To": "last"}
    return legs.groupby(turns.cumsum().to_numpy()).agg(merge).reset_index(drop=True)


def _arc_columns(network: Network, arc: int) -> dict[str, Any]:
    tail, head = network.arc_ends(arc)
    return {
        "From": tail,
        "To": head,
        **({"By": network.arc_names[arc]} if network.arc_names else {}),
        "Arc": arc,
    }
