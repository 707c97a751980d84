"""The board and the scene on which two fronts are compared, on the Compare page and in its report."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import plotly.graph_objects as go

from engine import TOLERANCE, Comparison, Front, Strategy
from explorer import text
from explorer.figures import marks, scripts, theme
from explorer.figures.comparison import comparison_chart, places, roles
from explorer.figures.live.budgets import budget_stops
from explorer.figures.live.choosing import point_tooltip
from explorer.figures.live.film import film
from explorer.figures.live.scene import Dragging, Layer, Option, Pointing, Scene
from explorer.figures.live.sketches import (
    Look,
    arrival_axes,
    bar_width,
    chosen_option,
    routes_layer,
    sketches,
    span_of,
)
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.routes import arcs_of, trip_map
from explorer.figures.maps.small_map import node_names, small_map
from explorer.session.cache import kept_with_owner
from explorer.session.compared import Standpoint
from explorer.session.selected_routes import NamedRoute
from explorer.text import quality, savings
from explorer.text.directions import MOST_STAGES, goes_by_streets, node_rules
from explorer.text.units import measures, short_names

SIDES = ("restricted", "free")
"""The names of each front's layer of points, and of its map."""
_WIDE = 1.25
"""Maps that are so much wider than tall stand one above the other."""


@dataclass(frozen=True)
class Compared:
    """A comparison as seen from a standpoint. A settled layer's value is the budget, or a point's values."""

    both: Comparison
    standpoint: Standpoint

    @property
    def fronts(self) -> tuple[Front, Front]:
        """The restricted front and the free one."""
        return self.both.restricted, self.both.free

    @property
    def budget(self) -> float:
        """The budget that was set, or else a round one that gives the greatest saving."""
        if self.standpoint.budget is not None:
            return self.standpoint.budget
        return _overview(self.both, self.standpoint.limited)[0]

    @property
    def summary(self) -> tuple[str, str]:
        """The headline and its explanation, in plain text."""
        return _overview(self.both, self.standpoint.limited)[1:]

    @cached_property
    def picks(self) -> tuple[int | None, int | None]:
        """The index of the point on each front, or None."""
        return self.standpoint.picks(self.both, self.budget)

    @cached_property
    def routes(self) -> dict[str, NamedRoute]:
        """A side's name → its route, for the sides that have one."""
        sides = zip(
            SIDES, self.fronts, self.picks, savings.wording(self.both).names, roles(self.both), strict=True
        )
        return {
            side: NamedRoute(front.points[index].strategy, name, role)
            for side, front, index, name, role in sides
            if index is not None
        }

    def html(self) -> str:
        """The board: places for the `figures`, and for the scene's texts and film."""
        east, north = np.ptp(geometry(self.both.free.network).nodes, axis=0)
        names, colours = savings.wording(self.both).names, [theme.ROLES[role] for role in roles(self.both)]
        return scripts.source("comparison.html").format(
            arrangement="stdn-stacked" if east > _WIDE * north else "",
            names=names,
            colours=[f"light-dark({colour}, {theme.DARK.get(colour, colour)})" for colour in colours],
        )

    def figures(self) -> dict[str, go.Figure]:
        """The charts by name. They do not depend on the budget or the points."""
        front = self.both.free
        base = trip_map(front.network, front.origin, front.destination, arcs_of(*self.fronts))
        small_map(base, front.network).update_layout(margin={"t": 0, "b": 0})
        if not (shape := geometry(front.network)).is_city:
            base.update_yaxes(range=[shape.nodes[:, 1].min() - 0.07, shape.nodes[:, 1].max() + 0.07])
        return {
            "fronts": comparison_chart(self.both, self.standpoint.limited).update_layout(hovermode=False),
            **dict.fromkeys(SIDES, base),
            "arrivals": arrival_axes(front.network, self._arrival_span),
        }

    def scene(self) -> Scene:
        """The scene that starts at the standpoint."""
        limited, width = self.standpoint.limited, bar_width(self._arrival_span)
        stops = _stops(self.both, limited, self.budget)
        layers, shown = (
            {"budget": _budgets(self.both, limited, stops)},
            dict[str, int | None](budget=stops.index(self.budget)),
        )
        for side, front, role, index in zip(SIDES, self.fronts, roles(self.both), self.picks, strict=True):
            look = Look(side, theme.ROLES[role], width, opacity=0.25)
            layers[f"{side}-routes"] = routes_layer(front, look)
            layers[side] = _points(front, limited, side, look.colour)
            shown[side] = index
            if index is not None:
                extra = chosen_option(
                    self.routes[side].strategy, look, is_drawn=index in sketches(front, look.colour)
                )
                named = [
                    *extra.marks[side],
                    *node_names(front.network, _nodes_told(self.routes[side].strategy)),
                ]
                layers[f"{side}-chosen"] = Layer(
                    [replace(extra, marks={**extra.marks, side: named})], only_with={side: index}
                )
                shown[f"{side}-chosen"] = 0
        if self.routes:
            invitation = Option(texts={"film": "Where may the travellers be?"})
            layers["film"] = Layer(
                film(self.routes), invitation, only_with=dict(zip(SIDES, self.picks, strict=True))
            )
        return Scene(layers, shown, keys=("budget",))

    @cached_property
    def _arrival_span(self) -> tuple[int, int]:
        pairs = zip(self.fronts, roles(self.both), strict=True)
        return span_of(
            sketch for front, role in pairs for sketch in sketches(front, theme.ROLES[role]).values()
        )


def _stops(both: Comparison, limited: int, also: float | None = None) -> list[float]:
    values = np.append(both.restricted.values[:, limited], both.free.values[:, limited])
    return budget_stops(values, measures(both.free)[limited], also)


@kept_with_owner
def _overview(both: Comparison, limited: int) -> tuple[float, str, str]:
    """The budget to start from, the headline, and its explanation."""
    summary, knee = both.summary(limited), both.restricted.knee()
    assert knee
    exact = summary.greatest_at if summary.greatest > 0 else knee.values[limited]
    rounded = next(stop for stop in _stops(both, limited) if stop * (1 + TOLERANCE) >= exact)
    budget = rounded if both.saving(limited, rounded) == both.saving(limited, exact) else exact
    return (
        budget,
        savings.headline(both, limited, summary, budget),
        savings.explanation(both, limited, summary),
    )


@kept_with_owner
def _budgets(both: Comparison, limited: int, stops: list[float]) -> Layer:
    unit, options = measures(both.free)[limited], []
    middle = float(np.median(stops))
    for most, row in zip(stops, both.profile(limited, stops).itertuples(), strict=True):
        at = most * unit.scale
        drawn = [marks.rule("x", at), marks.rule("x", at, "y2")]
        drawn += marks.grip("x", at, text.plotly(f"at most {unit.show(most, 8)}"), past_middle=most > middle)
        if (saving := both.saving(limited, most)) is not None:
            side = "left" if most > middle else "right"
            dot = {"mode": "markers+text", "marker": {"size": 8, "color": theme.CHOSEN}, "yaxis": "y2"}
            drawn.append(
                marks.label((at, saving), f"<b>{savings.share(saving)}</b>", f"top {side}", theme.CHOSEN)
                | dot
            )
        texts = dict(zip(("headline", "detail"), savings.at_budget(both, limited, row), strict=True))
        picks = dict(zip(SIDES, Standpoint(limited).picks(both, most), strict=True))
        options.append(Option({"fronts": drawn}, texts, picks, most))
    return Layer(options, dragging=Dragging("fronts", "x", [most * unit.scale for most in stops]))


@kept_with_owner
def _points(front: Front, limited: int, side: str, colour: str) -> Layer:
    made, spots, options = sketches(front, colour), places(front, limited).tolist(), []
    noun, size = (
        quality.noun(front),
        21 if side == "restricted" else 29,
    )  # so that both rings show around one point
    for index, (point, place) in enumerate(zip(front.points, spots, strict=True)):
        ring = marks.ring(place, colour, size, hovertext=point_tooltip(front, index, noun.title()))
        values = zip(short_names(front), measures(front), point.values, strict=True)
        texts = {
            f"{side}-number": f"{noun} {index + 1:,} of {len(spots):,}",
            f"{side}-values": "\u2003\n".join(f"{name}: {unit.show(value)}" for name, unit, value in values),
        }
        options.append(Option({"fronts": [ring]}, texts, {f"{side}-routes": index}, point.values))
    empty = Option(texts={f"{side}-values": "None keeps this budget."}, picks={f"{side}-routes": None})
    return Layer(
        options, empty, Pointing("fronts", spots, [index for index in range(len(spots)) if index not in made])
    )


def _nodes_told(strategy: Strategy) -> list[str]:
    """The nodes that the words for a route name, those that a map needs most first."""
    rules = sorted(node_rules(strategy), key=lambda rule: -round(rule.visits, 9))
    by_nodes = (
        strategy.arcs
        and len(strategy.arcs) < MOST_STAGES
        and not goes_by_streets(strategy.network, strategy.arcs)
    )
    passed = (strategy.path or ())[1:-1] if by_nodes else ()
    return list(dict.fromkeys([*(rule.node for rule in rules), *passed]))
