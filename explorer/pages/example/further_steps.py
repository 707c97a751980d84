"""The lesson's last steps: worst cases, waiting, and what the Compare page measures."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import engine
from engine import Comparison, dominates
from explorer import text
from explorer.pages.example import data
from explorer.pages.example.data import name, values, worst
from explorer.pages.example.front_figures import (
    savings_picture,
    search_picture,
    waiting_picture,
    worst_picture,
)
from explorer.pages.example.widgets import draw, explain, leave_for, part, pick, recall, setter, solved, task
from explorer.session.sample_views import sample_view
from explorer.text import listed, pair
from explorer.text.directions import rules_in_words
from explorer.text.savings import share
from explorer.ui import state

SAVING_PARTS = 4
_PRICES = (0, 1, 2)


def worst_cases(picture: DeltaGenerator) -> None:
    """The paths by their dearest outcomes."""
    paths = data.paths()
    explain(
        "An average is no comfort on the one bad day. So judge a path by the most that it can cost, however "
        "unlikely: its **worst case** (MMC, in the paper). Each arrow leads from a path's expected costs to "
        "its worst ones, and the front changes.",
        "expected",
        "front",
        "dominated",
    )
    task("Click a point.")
    path = paths[pick("Path", "worst", [name(path) for path in paths], 1)]
    totals = listed(dict.fromkeys(pair(trip.total) for trip in data.outcomes(path)), "or")
    better = [name(other) for other in paths if dominates(worst(other), worst(path))]
    verdict = f"Now it is dominated, by {listed(better)}." if better else "It stays efficient."
    st.container(border=True).markdown(
        f"A trip by **{name(path)}** costs {totals}. Its worst case is **{pair(worst(path))}**. {verdict}"
    )
    st.caption("Each cost has its own worst case, so the two may come from different trips.")
    draw(picture, worst_picture(path), setter("worst"))


def waiting(picture: DeltaGenerator) -> None:
    """The a priori front with waits at every node, at a price that the reader picks."""
    explain(
        "Keep to one path, but **wait** at a node when a later start is cheaper. Each step of waiting adds "
        "its price to both costs. One path can now give several points, as it has many ways to wait.",
        "front",
        "a priori",
    )
    task("Pick the price of waiting, and click a point.")
    price = _PRICES[pick("Price", "price", [f"{price} a step" if price else "Free" for price in _PRICES], 1)]
    front = solved(price=price)
    if not front:
        draw(picture, search_picture(None))
        return
    index = min(recall("wait", 2), len(front.points) - 1)
    point = front.points[index]
    rules = "; ".join(rules_in_words(point.strategy).values())
    how = f"{rules[0].upper()}{rules[1:]}." if rules else "It never waits."
    st.container(border=True).markdown(f"**{pair(point.values)}** is the path {name(point.strategy)}. {how}")
    if {each.values for each in front.points} == set(map(values, data.paths())):
        st.markdown("At this price waiting never pays, and the front is the one without it.")
    draw(picture, waiting_picture(front, index), setter("wait"))


def savings(picture: DeltaGenerator) -> None:
    """The saving within one budget, its two parts, and the paper's ε."""
    fixed, adaptive = solved(method="two-phase"), solved(routing="adaptive")
    if not (fixed and adaptive):
        st.markdown("This step is drawn as soon as the solver is ready.")
        draw(picture, search_picture(None))
        return
    both, shown = engine.compare(fixed, adaptive), min(part(), SAVING_PARTS)
    budget = both.summary(0).greatest_at
    *before, last = _savings_in_words(both, budget)[:shown]
    for words in before if shown < SAVING_PARTS else ():
        st.markdown(words)
    st.container(border=True).markdown(last)
    if shown == SAVING_PARTS:
        _ways_on()
    draw(picture, savings_picture(both, budget, shown))


def _savings_in_words(both: Comparison, budget: float) -> list[str]:
    """A paragraph for each part of the step."""
    (row,) = both.profile(0, [budget]).to_dict("records")
    left, right = data.hull_edge(both.restricted, budget)
    on_left = text.ratio((right[0] - budget) / (right[0] - left[0]))
    return [
        f"Set a **budget**: c1 may be at most {text.number(budget)}. The best path then has c2 = "
        f"{text.number(row['restricted'])}, and the best strategy {text.number(row['free'])}. That is a "
        f"**saving** of {share(row['saving'])}. Is it all due to looking at the clock?",
        f"No. Send {on_left} of the trips by the path at {pair(left)}, and the rest by {pair(right)}. On "
        f"average that keeps the budget, with c2 = {text.number(row['mixed'], 3)}. So **mixing** fixed "
        f"routes saves {share(row['mixing'])}, and needs no clock.",
        f"Only the other {share(row['saving'] - row['mixing'])}, below the paths' hull, comes from "
        "**reacting** to the clock. The Compare page shades the two kinds apart, at every budget.",
        "The paper sums up the gap in one number, **ε**. Take that share off both costs of every path, and "
        f"each strategy is matched or beaten by one of them. Here **ε = {share(both.epsilon)}**. As ε "
        "eases the budget too, the greatest saving can be far larger on other networks.",
    ]


def _ways_on() -> None:
    st.markdown("That is the whole idea. On a grid with rush hours, the front has dozens of points.")
    with st.container(horizontal=True):
        for label, page in (("Explore a grid", "explore"), ("Compare its fronts", "compare")):
            if st.button(label, type="primary" if page == "explore" else "secondary"):
                state.session().open(sample_view("grid-5x8"))
                leave_for(page)
    if state.session().in_view.is_own:
        st.caption("These open a sample. Your own network stays one click away, on the Network page.")
