"""The lesson's steps in criterion space: the paths, and then all strategies."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Strategy, dominates
from explorer import text
from explorer.pages.example import data
from explorer.pages.example.data import name, values
from explorer.pages.example.front_figures import paths_picture, strategies_picture
from explorer.pages.example.widgets import draw, explain, pick, recall, setter, solved, task
from explorer.text import listed, pair


def criterion_space(picture: DeltaGenerator) -> None:
    """The paths as points, what each gives up against the others, and a detour that is dominated."""
    routes = (*data.paths(), data.detour())
    st.markdown(
        "Back to fixed routes. Plot each by its two expected costs (MEC, in the paper), and you have "
        "**criterion space**: down and left is better. A route is **dominated** if another is better in one "
        "cost and no worse in the other, and **efficient** if none is. The points of the efficient paths "
        "form the **front**."
    )
    task("Click a point. One of them is dominated.")
    chosen = routes[pick("Route", "point", [name(route) for route in routes], 1)]
    st.container(border=True).markdown(_against_the_paths(chosen))
    st.markdown("A real network has far too many paths to list. The paper finds the front in two phases.")

    def choose(index: int) -> None:
        setter("point")(routes.index(data.strategies()[index]))

    draw(picture, paths_picture(chosen), choose)


def _against_the_paths(route: Strategy) -> str:
    here, lines = values(route), []
    if better := [name(path) for path in data.paths() if dominates(values(path), here)]:
        return (
            f"The detour **{name(route)}** is dominated: {listed(better)} is better in both costs. Nobody "
            "should take it, whatever the two costs are worth to them."
        )
    for other in data.paths():
        gaps = [there - own for there, own in zip(values(other), here, strict=True)]
        if min(gaps) < 0:
            gain = gaps.index(min(gaps))
            lines.append(
                f"- {name(other)} saves {text.number(-gaps[gain])} in c{gain + 1}, but adds "
                f"{text.number(gaps[1 - gain])} to c{2 - gain}."
            )
    also = f", and dominates {name(data.detour())}" if dominates(here, values(data.detour())) else ""
    return f"**{name(route)}** is efficient{also}:\n" + "\n".join(lines)


def all_strategies(picture: DeltaGenerator) -> None:
    """Figure 2(b)."""
    strategies, paths = data.strategies(), data.paths()
    winner, loser = next(
        (one, path) for path in paths for one in strategies if dominates(values(one), values(path))
    )
    explain(
        f"Add the {len(strategies) - len(paths)} strategies that are no paths. The one at "
        f"**{pair(values(winner))}** dominates the path at **{pair(values(loser))}** that phase two worked "
        "so hard for. The gap between the two fronts is the price of fixing your route in advance. A square "
        "is **supported**, but **non-extreme**: on the orange hull, and not at a corner of it.",
        "strategy",
        "dominated",
        "efficient",
        "supported",
        "hull",
        "extreme",
    )
    task("Click any point.")
    chosen = strategies[recall("last", strategies.index(winner))]
    here, points = values(chosen), [values(strategy) for strategy in strategies]
    better, worse = (
        [pair(p) for p in points if dominates(p, here)],
        [pair(p) for p in points if dominates(here, p)],
    )
    verdict = (
        f"is dominated by {listed(better)}"
        if better
        else "is efficient" + (f", and dominates {listed(worse)}" if worse else "")
    )
    st.container(border=True).markdown(f"**{pair(here)}** {verdict}. {_how_it_goes(chosen)}")
    fronts = solved(method="two-phase"), solved(routing="adaptive")
    draw(picture, strategies_picture(*fronts, chosen), setter("last"))


def _how_it_goes(strategy: Strategy) -> str:
    if strategy.path:
        return f"It is the path {name(strategy)}."
    ways = data.ways(strategy)
    if len(ways) > 1:
        return f"It goes {listed(ways, 'or')}, depending on the clock."
    nodes = [node for node, _ in data.outcomes(strategy)[0].states]
    twice = listed(sorted({node for node in nodes if nodes.count(node) > 1}))
    return f"It always goes {ways[0]}. That is no path, because it passes {twice} twice."
