"""Fronts and routes as tables, in the units that the user knows."""

import functools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

import engine
from engine import Comparison, Criterion, Front, Strategy
from explorer import text
from explorer.session.selected_routes import NamedRoute
from explorer.text import savings
from explorer.text.directions import action, rules_in_words
from explorer.text.sites import sites_near
from explorer.text.turns import distance, has_turns, turns
from explorer.text.units import Measure, measures, moment

_MOST_DECISIONS = 50_000


def rounded(value: float) -> float:
    """A value to twelve significant digits, which drops the noise of sums: 500 for 499.9999999999999."""
    return float(f"{value:.12g}")


def as_csv(table: pd.DataFrame, *fronts: Front) -> bytes:
    """A table as a file for a spreadsheet. A column holds what qualifies the fronts that it rests on."""
    if notes := dict.fromkeys(note.message for front in fronts for note in front.caveats):
        table = table.assign(Note=" ".join(notes))
    amounts = table.select_dtypes("float")
    return engine.safe_csv(table.assign(**{name: amounts[name].map(rounded) for name in amounts.columns}))


def front_table(front: Front) -> pd.DataFrame:
    """`Front.to_frame`, with the numbers by which the app calls the points."""
    table = front.to_frame()
    table.insert(0, "No.", np.arange(1, len(table) + 1))
    return table


def savings_table(both: Comparison, limited: int) -> pd.DataFrame:
    """A row for each budget at which either front has a point. Savings are as the page tells them."""
    profile, words, units = savings.profile(both, limited), savings.wording(both), measures(both.free)
    unit, saved = units[limited], units[1 - limited]
    of = "%" if savings.is_relative(both, limited) else "percentage points"
    columns = {
        f"Budget: {unit.title}": profile["budget"] * unit.scale,
        f"{words.names[0]}: {saved.title}": profile["restricted"] * saved.scale,
        f"Best mix: {saved.title}": profile["mixed"] * saved.scale,
        f"{words.names[1]}: {saved.title}": profile["free"] * saved.scale,
        f"Saving, {of}": 100 * profile["saving"],
        f"By mixing {words.routes}, {of}": 100 * profile["mixing"],
        f"By {words.rest}, {of}": 100 * (profile["saving"] - profile["mixing"]),
        f"Saving with exact fronts: at least, {of}": 100 * profile["least"],
        f"Saving with exact fronts: at most, {of}": 100 * profile["most"],
    }
    return pd.DataFrame(columns)


def comparison_table(
    routes: Sequence[NamedRoute], deadline: int, criteria: Sequence[Criterion] = ()
) -> pd.DataFrame:
    """A column of text for each route: the paper's criteria, those given, and its chance.

    The worst case of a modelled trip never happens, so there the 95th percentile takes its place.
    """
    network = routes[0].strategy.network
    listed = Criterion.all_for(network)
    if network.modelled:
        listed = [listed[0], Criterion.parse("PCT:95"), *(own for own in listed[1:] if not own.worst_case)]
    listed += [own for own in dict.fromkeys(criteria) if own not in listed and own.kind != "LATE"]
    units = [Measure.of(network, criterion) for criterion in listed]
    columns = {
        route.name: [
            *(unit.show(route.strategy.value(unit.criterion)) for unit in units),
            text.percent(route.strategy.chance_by(deadline), 3),
        ]
        for route in routes
    }
    rows = [*(unit.label for unit in units), f"Arrives by {moment(network, deadline)}"]
    return pd.DataFrame({"Criterion": rows, **columns})


def legs_table(strategy: Strategy) -> pd.DataFrame:
    """One row for each arc that may be used and each node with a wait, in order, and any arrival penalty.

    Times and costs are those of a traveller who passes there. Weighted by the probabilities, they add up to
    the route's expected values.
    """
    network, decisions = strategy.network, strategy.to_frame()
    groups = decisions.fillna({"arc": -1}).groupby(["node", "arc"], sort=False)
    entries = {
        (str(node), None if arc == -1 else int(str(arc))): (
            own["time"].to_numpy(),
            own["probability"].to_numpy(),
        )
        for (node, arc), own in groups
    }
    duration, *costs = (
        Measure.of(network, own) for own in ("MET", *(f"MEC:{name}" for name in network.cost_names))
    )
    use, passing = strategy.arc_use(), defaultdict[str, float](float)
    for arc, share in use.items():
        passing[network.arc_ends(arc)[0]] += share

    def row(action: str, node: str, arc: int | None, times: Any, shares: Any) -> dict[str, Any]:
        at, chance = (network.node_index(node), passing.get(node, 1.0)) if arc is None else (arc, use[arc])
        counts = weights = shares / shares.sum() if shares.sum() > 0 else np.full(len(times), 1 / len(times))
        if action == "travel":
            steps, prices = network.distributions.mean[network.legs[at, times]], network.costs
        elif action == "wait":  # One traveller may wait many times over.
            steps, prices, counts = network.wait_steps[at, times], network.wait_costs, shares / (chance or 1)
        else:
            steps, prices = np.zeros(len(times)), network.penalties
        entering = {"earliest": times[0], "on average": round(times @ weights, 1), "latest": times[-1]}
        if network.modelled:
            late = times[np.argmax(np.cumsum(weights) >= 0.95)]
            entering = {"on average": entering["on average"], "by (95th percentile)": late}
        return {
            "From": node,
            "To": node if arc is None else network.arc_ends(arc)[1],
            **({"By": "" if arc is None else network.arc_names[arc]} if network.arc_names else {}),
            "Action": action,
            "Arc": arc,
            "Probability": 1.0 if strategy.arcs else chance,
            **{f"Enter {name}": network.time_of_day(time) for name, time in entering.items()},
            duration.title: duration.scale * (steps @ counts),
            **{unit.title: prices[cost, at, times] @ counts for cost, unit in enumerate(costs)},
        }

    keys = list(entries)
    if strategy.arcs:
        along = ((network.arc_ends(arc)[0], own) for arc in strategy.arcs for own in (None, arc))
        keys = [key for key in dict.fromkeys(along) if key in entries]
    rows = [row("wait" if arc is None else "travel", node, arc, *entries[node, arc]) for node, arc in keys]
    arrivals = strategy.arrivals()
    penalty = row("arrive", strategy.destination, None, np.array([*arrivals]), np.array([*arrivals.values()]))
    rows += [penalty] if any(penalty[unit.title] for unit in costs) else []
    return pd.DataFrame(rows).astype({"Arc": "Int64"})


def routes_table(routes: Sequence[NamedRoute]) -> pd.DataFrame:
    """The legs of several routes in one table."""
    tables = {route.name: legs_table(route.strategy) for route in routes}
    table = pd.concat(tables, names=["Route"]).reset_index(level=0).reset_index(drop=True)
    if (network := routes[0].strategy.network).places.labels:
        table = table.assign(**{f"{end} label": table[end].map(network.node_label) for end in ("From", "To")})
    return table


def decision_table(strategy: Strategy) -> pd.DataFrame:
    """The whole strategy: one row for each node and time that can occur.

    A town has a million of those. So if there are many, a row holds for as long as a node keeps its choice.
    """
    network, table = strategy.network, strategy.to_frame()
    table.columns = pd.Index(["Node", "Step", "Arc", "Probability"])
    if len(table) > _MOST_DECISIONS:
        rules = pd.DataFrame(strategy.rules(), columns=["Node", "Step", "Last step", "Arc", "Probability"])
        table = rules.astype({"Arc": "Int64"})[[*table.columns, "Last step"]]
    arcs = table["Arc"].dropna().unique().tolist()
    table.insert(
        2,
        "Action",
        table["Arc"].map({arc: action(network, arc) for arc in arcs}).fillna(action(network, None)),
    )
    table.insert(
        3,
        "Next node",
        table["Arc"].map({arc: network.arc_ends(arc)[1] for arc in arcs}).fillna(table["Node"]),
    )
    if network.clock:
        table.insert(2, "Time", table["Step"].map(functools.cache(network.time_of_day)))
    if network.clock and "Last step" in table:
        table["Last time"] = table["Last step"].map(network.time_of_day)
    if network.places.labels:
        table.insert(1, "Node label", table["Node"].map(network.node_label))
    return table


def sites_table(strategy: Strategy) -> pd.DataFrame:
    """The schools and hospitals near a route, as text, in the order in which it passes them."""
    rows = [(site.name, site.kind, distance(site.metres)) for site in sites_near(strategy)]
    return pd.DataFrame(rows, columns=["Name", "Kind", "Distance"])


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
    if has_turns(network):
        return _turns_table(strategy, strategy.arcs, rules)
    table = legs_table(strategy).drop(columns=["Arc", "Probability"])
    if network.arc_names and not rules:
        table = _by_street(table)
    actions = table.pop("Action")
    for column in table.select_dtypes("number"):
        table[column] = text.column(table[column].tolist(), 3, apart=False)
    if rules:
        table["Waiting"] = table["From"].map(rules).where(actions == "wait", "")
    for end in ("From", "To"):
        table[end] = table[end].map(network.node_label)
    table["To"] = table["To"].where(
        actions == "travel", actions.map({"wait": "(wait)", "arrive": "(penalty)"})
    )
    return table


def _turns_table(strategy: Strategy, arcs: Sequence[int], rules: Mapping[str, str]) -> pd.DataFrame:
    """A row for each instruction to the driver, with what the way to the next one takes."""
    network, told = strategy.network, turns(strategy.network, arcs)
    legs = legs_table(strategy).dropna(subset="Arc").set_index("Arc")
    costs = (f"MEC:{name}" for name in network.cost_names if name != "length")
    table = {
        "Directions": [turn.words for turn in told],
        "Distance": [distance(turn.metres) for turn in told],
        "At about": [legs.loc[turn.arcs[0], "Enter on average"] for turn in told],
    }
    for title in (Measure.of(network, own).title for own in ("MET", *costs)):
        table[title] = text.column([legs[title][list(turn.arcs)].sum() for turn in told], 3, apart=False)
    if rules:
        passed = ([network.arc_ends(arc)[0] for arc in turn.arcs] for turn in told)
        table["Waiting"] = ["; ".join(rules[node] for node in nodes if node in rules) for nodes in passed]
    return pd.DataFrame(table)


def _by_street(legs: pd.DataFrame) -> pd.DataFrame:
    """Merge the legs that follow one street."""
    turns = (legs["By"] != legs["By"].shift()) | (legs["By"] == "")
    merge = dict.fromkeys(legs, "first") | dict.fromkeys(legs.select_dtypes("number"), "sum") | {"To": "last"}
    return legs.groupby(turns.cumsum().to_numpy()).agg(merge).reset_index(drop=True)
