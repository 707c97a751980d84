"""The board and the scene on which two fronts are compared, on the Compare page and in its report."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import plotly.graph_objects as go

from engine import TOLERANCE, Comparison, Front, Strategy
from explorer import text
from explorer.figures import marks, scripts, theme
from explorer.figures.arrivals import arrival_axes, bar_width, span_of
from explorer.figures.comparison import comparison_chart, places, roles
from explorer.figures.live.budgets import budget_stops
from explorer.figures.live.choosing import point_tooltip
from explorer.figures.live.film import film
from explorer.figures.live.scene import Dragging, Layer, Option, Pointing, Scene
from explorer.figures.live.sketches import (
    Look,
    chosen_option,
    routes_layer,
    sketches,
)
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.people import add_people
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
_SLOTS = ("headline", "detail")
_WIDE = 1.25
"""Maps that are so much wider than tall stand one above the other."""


@dataclass(frozen=True)
class Compared:
    """A comparison as seen from a standpoint. The settled value of its layer "budget" is the budget."""

    both: Comparison
    standpoint: Standpoint

    @property
    def fronts(self) -> tuple[Front, Front]:
        """The restricted front and the free one."""
        return self.both.restricted, self.both.free

    @property
    def budget(self) -> float:
        """The budget that was set, or else that of the restricted route on which most is saved."""
        if self.standpoint.budget is not None:
            return self.standpoint.budget
        return _opening(self.both, self.standpoint.limited)

    @property
    def summary(self) -> tuple[str, str]:
        """The headline, and any sentence that it needs beside it, in plain text."""
        return savings.headline(self.both, self.standpoint.limited)

    @property
    def details(self) -> str:
        """The mean saving and all else that is one click away, in plain text."""
        return _details(self.both, self.standpoint.limited)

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
            detailed="stdn-detailed" if self.standpoint.detailed else "",
            names=names,
            colours=[f"light-dark({colour}, {theme.DARK.get(colour, colour)})" for colour in colours],
        )

    def figures(self) -> dict[str, go.Figure]:
        """The charts by name. They do not depend on the budget or the points."""
        front = self.both.free
        base = trip_map(front.network, front.origin, front.destination, arcs_of(*self.fronts))
        add_people(base, front.network, front.departure, explained=False)
        small_map(base, front.network).update_layout(margin={"t": 0, "b": 0})
        if not (shape := geometry(front.network)).is_city:
            base.update_yaxes(range=[shape.nodes[:, 1].min() - 0.07, shape.nodes[:, 1].max() + 0.07])
        return {
            "fronts": comparison_chart(
                self.both, self.standpoint.limited, detailed=self.standpoint.detailed
            ).update_layout(hovermode=False),
            **dict.fromkeys(SIDES, base),
            "arrivals": arrival_axes(front.network, self._arrival_span),
        }

    def scene(self) -> Scene:
        """The scene that starts at the standpoint."""
        limited, width = self.standpoint.limited, bar_width(self.both.free.network, self._arrival_span)
        stops = _stops(self.both, limited, self.budget)
        layers = {
            "budget": _budgets(self.both, limited, stops, self.standpoint.detailed),
            "points": _targets(self.both, limited, stops),
        }
        shown = dict[str, int | None](points=None, budget=stops.index(self.budget))
        restricted, free = self.picks
        by_budget = Standpoint(limited).picks(self.both, self.budget)
        if restricted is not None and free is not None and self.picks != by_budget:
            words = dict(zip(_SLOTS, savings.of_pair(self.both, restricted, free), strict=True))
            layers["pair"] = Layer([Option(texts=words)], only_with=dict(zip(SIDES, self.picks, strict=True)))
            shown |= {"pair": 0}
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
            sketch.arrivals for front, role in pairs for sketch in sketches(front, theme.ROLES[role]).values()
        )


def _stops(both: Comparison, limited: int, also: float) -> list[float]:
    """Round budgets, and each restricted route's own."""
    own = both.restricted.values[:, limited]
    rounded = budget_stops(np.append(own, both.free.values[:, limited]), measures(both.free)[limited])
    apart = (stop for stop in rounded if not np.isclose(own, stop, rtol=TOLERANCE, atol=0).any())
    return sorted({also, *own.tolist(), *apart})


@kept_with_owner
def _opening(both: Comparison, limited: int) -> float:
    best, knee = savings.best_case(both, limited), both.restricted.knee()
    assert knee
    gains = savings.on_routes(both, limited)[best] > 0
    return float((both.restricted.points[best] if gains else knee).values[limited])


@kept_with_owner
def _details(both: Comparison, limited: int) -> str:
    beyond = savings.beyond_the_ends(both, limited)
    is_told = beyond == savings.headline(both, limited)[1]
    return f"{savings.details(both, limited)} {'' if is_told else beyond}".strip()


@kept_with_owner
def _budgets(both: Comparison, limited: int, stops: list[float], detailed: bool) -> Layer:
    """An option for each budget. It picks both points, and says what the one saves against the other."""
    unit, options = measures(both.free)[limited], []
    middle = (stops[0] + stops[-1]) / 2
    routes = {most: index for index, most in enumerate(both.restricted.values[:, limited].tolist())}
    for most, row in zip(stops, savings.profile(both, limited, stops).itertuples(), strict=True):
        at, route, saving = most * unit.scale, routes.get(most), cast("float", row.saving)
        name = f"at most {unit.exactly(most)}"
        if route is not None:
            name = f"{quality.noun(both.restricted)} {route + 1:,}: {unit.show(most)}"
        drawn = [marks.rule("x", at), marks.rule("x", at, "y2")]
        drawn += marks.grip("x", at, text.plotly(name), past_middle=most > middle)
        if saving >= 0 and (detailed or route is not None):
            side = "left" if most > middle else "right"
            dot = {"mode": "markers+text", "marker": {"size": 9, "color": theme.CHOSEN}, "yaxis": "y2"}
            words = savings.amount(both, limited, saving).replace("percentage ", "")
            drawn.append(marks.label((at, saving), f"<b>{words}</b>", f"top {side}", theme.CHOSEN) | dot)
        texts = dict(
            zip(_SLOTS, savings.at_budget(both, limited, row, route, detailed=detailed), strict=True)
        )
        picks = dict(zip(SIDES, Standpoint(limited).picks(both, most), strict=True))
        options.append(Option({"fronts": drawn}, texts, picks, most))
    own = [at for at, most in enumerate(stops) if most in routes]
    dragging = Dragging("fronts", "x", [most * unit.scale for most in stops], own)
    return Layer(options, dragging=dragging, steps=own if len(own) > 1 else ())


@kept_with_owner
def _targets(both: Comparison, limited: int, stops: list[float]) -> Layer:
    """An option for each point of either front, which picks the least budget that admits the point."""
    values = np.append(both.restricted.values[:, limited], both.free.values[:, limited])
    budgets = np.searchsorted(stops, values * (1 - TOLERANCE)).clip(max=len(stops) - 1).tolist()
    spots = [*places(both.restricted, limited).tolist(), *places(both.free, limited).tolist()]
    minor = list(range(len(both.restricted.points), len(spots)))
    options = [Option(picks={"budget": at}, value=stops[at]) for at in budgets]
    return Layer(options, pointing=Pointing("fronts", spots, minor))


@kept_with_owner
def _points(front: Front, limited: int, side: str, colour: str) -> Layer:
    spots, options = places(front, limited).tolist(), []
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
        options.append(Option({"fronts": [ring]}, texts, {f"{side}-routes": index}))
    empty = Option(texts={f"{side}-values": "None keeps this budget."}, picks={f"{side}-routes": None})
    return Layer(options, empty)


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
