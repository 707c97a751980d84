"""The first steps: the network, a path, a strategy and the hypergraph."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Strategy
from explorer import text
from explorer.pages.example import data
from explorer.pages.example.data import chance, name, values
from explorer.pages.example.network_figures import hypergraph, network_picture, outcome_tree
from explorer.pages.example.widgets import draw, explain, pick, recall, setter, show_table, task
from explorer.text import listed, pair
from explorer.ui import widgets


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
        "Two arrival times are equally likely. This is Table 1 of Nielsen, Andersen and Pretolani (2006), "
        "with the penalties for arriving early that its results imply."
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

        def choose(head: str, at: data.State = at) -> None:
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
    st.caption(f"The outcomes cost {'; '.join(trips)}. The wider an arc, the likelier it is used.")
    use = current.arc_use()
    times = {arc: listed((leg.time for leg in chosen.values() if leg.arc == arc), "or") for arc in use}
    labels = {arc: f"<b>{chance(share)}</b><br>at time {times[arc]}" for arc, share in use.items()}
    draw(picture, network_picture(labels, use))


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
