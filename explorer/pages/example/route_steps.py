"""The first steps: the network, a path, a strategy, the hypergraph and the recursion on it."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Strategy
from explorer import text
from explorer.figures.hypergraph import HypergraphLayout
from explorer.figures.live.recursion import recursion_html, recursion_layers
from explorer.figures.live.scene import Scene
from explorer.pages.example import data
from explorer.pages.example.data import chance, name, values
from explorer.pages.example.network_figures import hypergraph, network_picture, outcome_tree
from explorer.pages.example.widgets import CHART, draw, explain, part, pick, recall, setter, show_table, task
from explorer.session.worked import State
from explorer.text import listed, pair
from explorer.text.recursion import goal
from explorer.ui import widgets
from explorer.ui.components import live

_WORKED = ("MEC:c1", "MMC:c1", "MEC:c2", "MMC:c2")


def network(picture: DeltaGenerator) -> None:
    """Figure 1 and Table 1."""
    table, arc = data.legs(), recall("arc")
    st.markdown(
        "You leave **a** at time 0, bound for **d**. How long an arc takes is partly chance, and depends "
        "on when you enter it. So do its two costs, c1 and c2: think of money and risk. You want both low."
    )
    task("Click an arc to find it in the timetable.")
    rows = [
        (f"{leg.tail} → {leg.head}", str(leg.time), listed(leg.arrivals, "or"), pair(leg.costs))
        for leg in table
    ]
    fines = [("Penalty at d", "", str(time), pair(fine)) for time, fine in data.penalties().items()]
    lit = [leg.arc == arc for leg in table] + [False] * len(fines)
    show_table(("Arc", "Leave at", "Arrive at", "Costs (c1, c2)"), rows + fines, lit)
    st.caption(
        "Two arrival times are equally likely. This is the paper's Table 1, with the penalties that its "
        "results imply."
    )
    lines = [f"time {leg.time} → {listed(leg.arrivals, 'or')}" for leg in table if leg.arc == arc]
    draw(picture, network_picture({arc: "<br>".join(lines)}, {arc: 0.5}), setter("arc"))


def _sums(strategy: Strategy) -> None:
    """Both expected costs, outcome by outcome."""
    trips, names = data.outcomes(strategy), strategy.network.cost_names
    for cost, expected in enumerate(values(strategy)):
        terms = (f"{chance(trip.probability)} × {text.number(trip.total[cost])}" for trip in trips)
        st.markdown(f"Expected {names[cost]} = {' + '.join(terms)} = **{text.number(expected)}**")


def expected_cost(picture: DeltaGenerator) -> None:
    """One path's expected costs, worked out."""
    st.markdown(
        "Fix a path before you leave: that is **a priori** routing. Chance still decides when you reach "
        "each node, and so what you pay. Weigh the total of each outcome by its chance, and you have the "
        "path's **expected cost**. Above each node stands what its next arc costs."
    )
    task("Pick a path.")
    path = data.paths()[pick("Path", "path", [name(path) for path in data.paths()])]
    with st.container(border=True):
        _sums(path)
    fines = listed(f"{pair(fine)} at time {time}" for time, fine in data.penalties().items())
    st.caption(
        f"Arriving at d carries a penalty of {fines}: we inferred these, as the paper does not state them "
        "but its results need them."
    )
    draw(picture, outcome_tree(path))


def _strategy_index() -> int:
    """At first the paper's S₂, which is the strategy that is best in c1."""
    return recall("strategy", len(data.paths()))


def _verdict(strategy: Strategy) -> str:
    point = values(strategy)
    kind = (
        f"This is the path **{name(strategy)}**." if strategy.path else "This strategy is **no single path**."
    )
    best = min(values(path)[0] for path in data.paths())
    gain = f" No path gets c1 below {text.number(best)}." if point[0] < best else ""
    return f"{kind} Its expected costs are **{pair(point)}**.{gain}"


def change_of_mind(picture: DeltaGenerator) -> None:
    """The reader decides, for each time, what to do at the first node on the way."""
    strategies, first = data.strategies(), data.legs()[0]
    node, current = first.head, strategies[_strategy_index()]
    states = [(node, time) for time in first.arrivals]
    if not set(states) <= data.choices(current).keys():
        current = strategies[len(data.paths())]
    chosen = data.choices(current)
    st.markdown(
        f"You reach **{node}** at time {listed(first.arrivals, 'or')}. Why not look at the clock before "
        "you go on? A plan with one choice for each node and time is a **strategy**, and following one is "
        "**time-adaptive** routing."
    )
    task(f"Decide what to do at {node}.")
    row = st.container(horizontal=True, gap="medium")
    for at in states:

        def choose(head: str, at: State = at) -> None:
            wanted = {each: chosen[each].head for each in states} | {at: head}
            setter("strategy")(data.nearest(wanted, current))

        heads = {leg.head: f"go to {leg.head}" for leg in data.legs() if (leg.tail, leg.time) == at}
        with row:
            widgets.segments(f"If it is time {at[1]}", heads, f"lesson-at-{at[1]}", chosen[at].head, choose)
    with st.container(border=True):
        st.markdown(_verdict(current))
        _sums(current)
    trips = (
        f"{pair(trip.total)} by {data.way(trip)}, arriving at {trip.states[-1][1]}"
        for trip in data.outcomes(current)
    )
    st.caption(f"The outcomes cost {'; '.join(trips)}. The wider an arc, the more it is used.")
    # A trip can take an arc twice, so the chances of its leaving times may not be added.
    use, taken = current.arc_use(), current.decisions()
    labels = {
        arc: "<br>".join(
            f"<b>{chance(own.probability)}</b> at time {own.time}" for own in taken if own.arc == arc
        )
        for arc in use
    }
    draw(picture, network_picture(labels, {arc: min(share, 1) for arc, share in use.items()}))


def over_time(picture: DeltaGenerator) -> None:
    """Figures 6 to 8."""
    strategies = data.strategies()
    explain(
        "Draw each node once for every time at which you can be there: b₃ is b at time 3. Each row of the "
        "timetable becomes an arrow that forks where chance decides, a **hyperarc**. A strategy picks one "
        "hyperarc out of each node that it can reach. The solver works on this **time-expanded hypergraph**.",
        "strategy",
    )
    task(f"Click a grey hyperarc, or pick one of the {len(strategies)} strategies.")
    current = strategies[pick("Strategy", "strategy", [name(each) for each in strategies], _strategy_index())]
    rule = "; ".join(f"from {leg.tail} at time {leg.time} go to {leg.head}" for leg in data.turns(current))
    st.container(border=True).markdown(_verdict(current) + ("" if current.path else f" The rule: {rule}."))
    st.caption("These are Figures 6 to 8 of the paper, with the arrows drawn in the direction of travel.")

    def choose(index: int) -> None:
        leg = data.legs()[index]
        setter("strategy")(data.nearest({(leg.tail, leg.time): leg.head}, current))

    draw(picture, hypergraph(current), choose)


def recursion_parts() -> int:
    """One for the destination, one for each other node of the hypergraph, and one for the result."""
    return len(data.worked(_WORKED[0]).inner) + 2


def recursion(picture: DeltaGenerator) -> None:
    """The backward recursion, a node at a time."""
    explain(
        "To find the best strategy for one cost, give each node a **value**: the least that the rest of the "
        "trip costs from there. Work from the latest node to the earliest, so that each sum needs only "
        "values that are known. This is the **backward recursion**.",
        "strategy",
        "expected",
        "worst-case",
    )
    task("Pick what to keep low, and press Next for each node.")
    every = [data.worked(criterion) for criterion in _WORKED]
    worked = every[pick("Criterion", "worked", [goal(each.criterion) for each in every])]
    live.board(recursion_html(worked), key="lesson-sums")
    shown = {"node": min(part(), recursion_parts()) - 1}
    live.scene(Scene(recursion_layers(worked, CHART), shown), key="lesson-scene")
    draw(picture, HypergraphLayout(worked).figure())
