"""The two-phase method as a live scene: the whole front, a close-up of the search (Figure 3), and the map.

The layer "step" has an option for each recorded step. What lasts for many steps has a layer of its own,
from which each step picks, so that it is sent only once.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine import Front
from explorer import text
from explorer.figures import theme
from explorer.figures.criterion_space import criterion_axes
from explorer.figures.live import markup
from explorer.figures.live.scene import Layer, Option, Scene
from explorer.figures.maps.base_map import base_map
from explorer.figures.maps.framing import open_on_trip
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.routes import arcs_of
from explorer.figures.maps.small_map import small_map
from explorer.figures.marks import Mark
from explorer.figures.two_phase_scenes import StepState, Values, level_line, open_area, scenes, thinned
from explorer.pages.method.captions import captions, conclusion
from explorer.session.cache import kept_with_owner
from explorer.text.glossary import KINDS
from explorer.text.units import measures

_COLOUR = theme.ROUTING["a-priori"]
_DOMINATED_SHOWN = 200
"""Only so many of the latest dominated paths are drawn, which keeps a step quick."""
_SMALL = 0.15
"""Two points that span less than this share of an axis need a close-up."""
_CHARTS = (
    '<p class="method-caption" data-text="caption"></p>'
    '<div class="method-charts"><div data-figure="front"></div>'
    '<div class="method-close-up"><b data-text="close-up"></b><div data-figure="search"></div></div>'
    '<div data-figure="path"></div></div>'
)
Box = tuple[Values, Values]


class Replay(NamedTuple):
    """What a board and a scene need to replay a run."""

    html: str
    figures: dict[str, go.Figure]
    scene: Scene


def _line(colour: str, width: float, dash: str | None = None) -> Mark:
    return {"mode": "lines", "line": {"color": colour, "width": width} | ({"dash": dash} if dash else {})}


def _dots(symbol: str, size: float, fill: str, edge: str, width: float) -> Mark:
    marker = {"symbol": symbol, "size": size, "color": fill, "line": {"color": edge, "width": width}}
    return {"mode": "markers", "marker": marker}


def _shade(colour: str, opacity: float) -> Mark:
    return {
        "mode": "lines",
        "fill": "toself",
        "fillcolor": theme.translucent(colour, opacity),
        "line": {"width": 0},
    }


_AREA, _SWEEP, _BOUND = _shade(_COLOUR, 0.28), _line(theme.CHOSEN, 2), _line(theme.INK, 1.5, "dot")
_DOMINATED = _dots("x-thin", 5, theme.MUTED, theme.MUTED, 1.3)
_RING = _dots("circle-open", 20, theme.CHOSEN, theme.CHOSEN, 3)
_FOUND_PATHS, _PATH = _line(_COLOUR, 2.5), _line(theme.CHOSEN, 4.5)


def _point(kind: str, size: float) -> Mark:
    if kind == "unsupported":
        return _dots(theme.SYMBOLS[kind], size - 1, theme.PAPER, _COLOUR, 1.5)
    return _dots(theme.SYMBOLS[kind], size + (1 if kind == "extreme" else -1), _COLOUR, theme.PAPER, 1)


@kept_with_owner
def replay(front: Front) -> Replay:
    """An option for each of the front's recorded steps, up to about MOST_SCENES; then one for the result."""
    story = thinned(list(scenes(front.steps)))
    stage = _Stage(front, story)
    steps = [
        stage.step(at, f"Step {at + 1:,} of {len(story):,}. {words}")
        for at, words in enumerate(captions(front, story))
    ]
    steps.append(stage.result(conclusion(front)))
    layers = {
        name: Layer(list(own.values()), trail=_DOMINATED_SHOWN if name == "dominated" else 0)
        for name, own in stage.lasting.items()
    }
    speed = next((speed for speed in markup.SPEEDS[:2] if len(story) <= 60 * speed), markup.SPEEDS[2])
    return Replay(
        markup.player("step", chapters=_chapters(story), speed=speed) + _CHARTS,
        {"front": stage.axes(close=False), "search": stage.axes(close=True), "path": _map(front)},
        Scene(layers | {"step": Layer(steps)}, {"step": 0}),
    )


class _Stage:
    """Makes the options of a story's steps, and gathers the `lasting` ones that they pick."""

    def __init__(self, front: Front, story: Sequence[StepState]) -> None:
        self.front, self.story = front, story
        self.scales = [measure.scale for measure in measures(front)]
        self.sizes = {"front": 11 if len(front.points) < 20 else 7, "search": 11}
        self.routes = {s.step.values: s.step.arcs for s in story if s.step.new and s.step.values}
        self.whole = _padded(list(self.routes), 0.07)
        self.on_edges = {point.values for point in front.points if point.kind == "non-extreme"}
        self.close = _close_steps(story, self.whole)
        self.lasting: dict[str, dict[Hashable, Option]] = {"view": {}, "dominated": {}, "found": {}}
        self.numbers: dict[Hashable, int] = {}
        self.dominated: int | None = None

    def step(self, at: int, caption: str) -> Option:
        """The search after a step: in the close-up if there is one, and else in the main chart."""
        scene, close = self.story[at], at in self.close
        step = scene.step
        view = _padded(step.between, 0.3) if close and step.between else self.whole
        charts = ("front", "search") if close else ("front",)
        if step.kind == "path" and step.values and step.values not in scene.found:
            crosses = {charts[-1]: self._mark(_DOMINATED, [step.values])}
            self.dominated = self._pick("dominated", at, lambda: Option(crosses))
        elif step.kind in ("triangle", "weighting"):
            self.dominated = None

        def line(style: Mark, level: float | None, box: Box) -> list[Mark]:
            return self._mark(style, [] if level is None else level_line(step.weights, level, *box))

        ring = self._mark(_RING, [step.values] if step.values else [])
        bound = line(_BOUND, None if step.kind == "weighting" else step.upper_bound, view)
        search = [*self._mark(_AREA, open_area(scene)), *line(_SWEEP, scene.level, view), *bound, *ring]
        marks = {"front": ring, charts[-1]: search, "path": self._roads(_PATH, step.arcs)}
        picks = {
            "view": self._pick("view", (view, close), lambda: self._view(view, close=close)),
            "dominated": self.dominated,
            "found": self._found(scene, charts),
        }
        return Option(marks, {"caption": caption}, picks)

    def result(self, caption: str) -> Option:
        """All that was found, without the means of the search."""
        view = _padded(self.story[-1].found, 0.07)
        picks = {
            "view": self._pick("view", None, lambda: Option(views={"front": self._ranges(view)})),
            "dominated": None,
            "found": self._found(self.story[-1], ("front",)),
        }
        return Option(texts={"caption": caption}, picks=picks)

    def axes(self, *, close: bool) -> go.Figure:
        """Criterion space with the front's points in grey. The main chart has the legends."""
        figure = theme.shrinking(criterion_axes(self.front), 360)
        ranges = {axis: {"range": own} for axis, own in self._ranges(self.whole).items()}
        figure.update_layout(
            theme.WIDE_LEGEND, margin_l=64, legend_font_size=12, showlegend=not close, **ranges
        )
        grey = _dots("circle", self.sizes["front"] - 3, theme.ROAD, theme.PAPER, 0)
        for mark in self._mark(grey, [point.values for point in self.front.points]):
            figure.add_scatter(**mark, name="Not found yet", hoverinfo="x+y", legendrank=1001)
        kinds = (kind for kind in KINDS if kind != "non-extreme" or self.on_edges)
        _name(figure, {KINDS[kind]: _point(kind, 9) for kind in kinds} | {"Dominated": _DOMINATED})
        # The means of the search are named in the corner that a front leaves empty.
        _name(figure, {"Still open": _AREA, "Sweep line": _SWEEP, "Upper bound": _BOUND}, legend="legend2")
        corner = {"x": 1, "xanchor": "right", "y": 1, "bgcolor": theme.translucent(theme.PAPER, 0.7)}
        still = {"font": {"size": 12}, "itemclick": False, "itemdoubleclick": False}
        return figure.update_layout(legend2=corner | still)

    def _pick(self, layer: str, key: Hashable, make: Callable[[], Option]) -> int:
        """The number of a lasting option, which is made when it is first needed."""
        if key not in self.lasting[layer]:
            self.numbers[layer, key] = len(self.lasting[layer])
            self.lasting[layer][key] = make()
        return self.numbers[layer, key]

    def _view(self, view: Box, *, close: bool) -> Option:
        """The close-up on this view, which the main chart shades."""
        if not close:
            return Option()
        (left, bottom), (right, top) = view
        outline = [(left, bottom), (right, bottom), (right, top), (left, top)]
        shade = self._mark(_shade(theme.MUTED, 0.14), outline)
        return Option({"front": shade}, {"close-up": "Close-up"}, views={"search": self._ranges(view)})

    def _found(self, scene: StepState, charts: tuple[str, ...]) -> int:
        def make() -> Option:
            hull, rest = scene.supported, set(scene.found).difference(scene.supported)
            pairs = itertools.pairwise(hull if scene.triangle else ())
            corners = [point for a, b in pairs for point in (a, (b[0], a[1]), b)]
            lines = [
                *self._mark(_line(theme.MUTED, 1, "dot"), corners),
                *self._mark(_line(_COLOUR, 1.8), hull),
            ]
            kinds = {
                "unsupported": rest - self.on_edges,
                "non-extreme": rest & self.on_edges,
                "extreme": hull,
            }
            marks = {
                chart: lines
                + [
                    m
                    for kind, own in kinds.items()
                    for m in self._mark(_point(kind, self.sizes[chart]), sorted(own))
                ]
                for chart in charts
            }
            arcs = sorted({arc for point in scene.found for arc in self.routes[point]})
            return Option(marks | {"path": self._roads(_FOUND_PATHS, arcs)})

        return self._pick("found", (scene.found, scene.supported, bool(scene.triangle), charts), make)

    def _roads(self, style: Mark, arcs: Sequence[int]) -> list[Mark]:
        centres = geometry(self.front.network).centres
        return [style | {"lines": [centres[arc] for arc in arcs]}] if arcs else []

    def _ranges(self, view: Box) -> dict[str, list[float]]:
        return dict(zip(("xaxis", "yaxis"), np.multiply(view, self.scales).T.tolist(), strict=True))

    def _mark(self, style: Mark, points: Iterable[Values]) -> list[Mark]:
        """A mark of these points, or none if there are none."""
        scaled = (
            [float(f"{v * s:.8g}") for v, s in zip(point, self.scales, strict=True)] for point in points
        )
        columns = [list(column) for column in zip(*scaled, strict=True)]
        return [style | {"x": columns[0], "y": columns[1]}] if columns else []


def _name(figure: go.Figure, styles: dict[str, Mark], **more: Any) -> None:
    """Put the styles of marks in a legend."""
    for name, style in styles.items():
        figure.add_scatter(x=[None], y=[None], name=name, showlegend=True, **style, **more)


def _close_steps(story: Sequence[StepState], whole: Box) -> range:
    """The steps from the first to the last whose two points are too close together for the main chart."""
    spans = {between: np.ptp(between, axis=0) for between in {s.step.between for s in story} if between}
    small = {between for between, span in spans.items() if (span < _SMALL * np.ptp(whole, axis=0)).any()}
    near = [at for at, scene in enumerate(story) if scene.step.between in small]
    return range(near[0], near[-1] + 1) if near else range(0)


def _padded(points: Sequence[Values], share: float) -> Box:
    """The box around some points, with a margin."""
    xs, ys = zip(*points, strict=True)
    across, up = (share * ((max(own) - min(own)) or max(own) or 1) for own in (xs, ys))
    return (min(xs) - across, min(ys) - up), (max(xs) + across, max(ys) + up)


def _map(front: Front) -> go.Figure:
    network, ends = front.network, (front.origin, front.destination)
    figure = small_map(
        open_on_trip(base_map(network, *ends, arrows=False), network, *ends, arcs_of(front)), network
    )
    _name(figure, {"Paths found": _FOUND_PATHS, "Current path": _PATH})
    return figure


def _chapters(story: Sequence[StepState]) -> dict[int, str]:
    ranked = {scene.triangle: text.count(scene.rank, "path") for scene in story}  # the last of each counts
    news = Counter(scene.triangle for scene in story if scene.step.kind == "path" and scene.step.new)
    chapters = {0: "Phase one"}
    for at, (before, scene) in enumerate(itertools.pairwise(story), 1):
        if scene.step.kind == "triangle":
            chapters[at] = f"Triangle {scene.triangle}: {ranked[scene.triangle]}, {news[scene.triangle]} new"
        elif scene.step.kind == "weighting" and before.step.kind != "weighting":
            chapters[at] = "Phase one, continued"
    return chapters | {len(story): "The result"}
