"""The two-phase method as a film: the whole front, a close-up of the search (Figure 3), and the map."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from engine import Front
from explorer import text
from explorer.figures import theme
from explorer.figures.animation import Change, Film, Reel
from explorer.figures.criterion_space import criterion_axes
from explorer.figures.maps.base_map import base_map
from explorer.figures.maps.framing import open_on_trip
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.routes import arcs_of
from explorer.figures.maps.small_map import small_map
from explorer.figures.two_phase_scenes import Scene, Values, level_line, open_area, scenes, thinned
from explorer.pages.method.captions import caption, conclusion
from explorer.text.glossary import KINDS
from explorer.text.units import measures

_COLOUR = theme.ROUTING["a-priori"]
_DOMINATED_SHOWN = 400
"""Only so many of the latest dominated paths are drawn, which keeps a frame quick."""
_AREA_LEVELS = 300
"""The open area is redrawn at so many places of the sweep line: about one for each pixel."""
_SMALL = 0.15
"""Two points that span less than this share of an axis need a close-up."""
_SPEEDS = (1, 3, 10, 30, 100, 300, 1000)
_NOTHING: Change = {"x": [None], "y": [None]}
Box = tuple[Values, Values]


def method_film(front: Front) -> Film:
    """One frame for each of the front's recorded steps, up to about MOST_SCENES; then one for the result."""
    story = thinned(list(scenes(front.steps)))
    whole = _padded([scene.step.values for scene in story if scene.step.new and scene.step.values], 0.07)
    close_frames = _close_frames(story, whole)
    overview, close_up = _Space(front, whole, close=False), _Space(front, whole, close=True)
    for frame, scene in enumerate(story):
        overview.show(frame, scene, with_search=frame not in close_frames)
        close_up.show(frame, scene, with_search=True)
    for space in (overview, close_up):
        space.finish(len(story))
    return Film(
        reels={"front": overview.reel, "search": close_up.reel, "path": _map_reel(front, story)},
        captions=[
            f"Step {at:,} of {len(story):,}. {caption(front, scene)}" for at, scene in enumerate(story, 1)
        ]
        + [conclusion(front)],
        chapters=_chapters(story),
        only_in={"search": close_frames},
        speeds=_SPEEDS,
        speed=next((speed for speed in _SPEEDS[:3] if len(story) <= 60 * speed), _SPEEDS[2]),
    )


def _close_frames(story: Sequence[Scene], whole: Box) -> range:
    """The frames from the first to the last whose two points are too close together for the main chart."""
    near = [
        frame
        for frame, scene in enumerate(story)
        if scene.step.between and (np.ptp(scene.step.between, axis=0) < _SMALL * np.ptp(whole, axis=0)).any()
    ]
    return range(near[0], near[-1] + 1) if near else range(0)


class _Space:
    """Criterion space: either all of it, or a close-up of the two points that are being worked between."""

    def __init__(self, front: Front, whole: Box, *, close: bool) -> None:
        self.scales = [measure.scale for measure in measures(front)]
        self.whole, self.close = whole, close
        self.reel = reel = Reel(criterion_axes(front))
        reel.figure.update_layout(theme.WIDE_LEGEND, margin_l=64, showlegend=True, legend_font_size=12)
        theme.shrinking(reel.figure, 360)
        if close:
            corner = {"x": 0, "xref": "paper", "y": 1, "yanchor": "top", "pad": {"t": 8}}
            reel.figure.update_layout(title={"text": "<b>Close-up</b>", "font": {"size": 13}, **corner})
        else:  # The means of the search are named in the corner that a front leaves empty.
            corner = {"x": 1, "xanchor": "right", "y": 1, "bgcolor": theme.translucent(theme.PAPER, 0.7)}
            reel.figure.update_layout(
                legend2=corner | {"font": {"size": 12}, "itemclick": False, "itemdoubleclick": False}
            )

        def trace(name: str = "", *, of_search: bool = False, **style: Any) -> Any:
            legend = {"legend": "legend2"} if of_search and not close else {"showlegend": of_search == close}
            return reel.trace(**style, **({"name": name, **legend} if name else {}))

        def line(colour: str, width: float, dash: str = "solid") -> dict[str, Any]:
            return {"mode": "lines", "line": {"color": colour, "width": width, "dash": dash}}

        def dots(symbol: str, size: float, fill: str, edge: str, width: float = 1.5) -> dict[str, Any]:
            marker = {"symbol": symbol, "size": size, "color": fill, "line": {"color": edge, "width": width}}
            return {"mode": "markers", "marker": marker, "hoverinfo": "x+y"}

        size = 11 if close or len(front.points) < 20 else 7
        self.frame = trace(mode="none", fill="toself", fillcolor=theme.MUTED, opacity=0.14)
        to_come = trace("Not found yet", **dots("circle", size - 3, theme.ROAD, theme.PAPER, 0))
        to_come.set(0, self._xy([] if close else [point.values for point in front.points]))
        self.area = trace(
            "Still open", of_search=True, mode="none", fill="toself", fillcolor=_COLOUR, opacity=0.28
        )
        self.triangles = trace(**line(theme.MUTED, 1, "4px,3px"))
        self.hull = trace(**line(_COLOUR, 1.8))
        self.sweep = trace("Sweep line", of_search=True, **line(theme.CHOSEN, 2 if close else 1.5))
        self.bound = trace("Upper bound", of_search=True, **line(theme.INK, 1.5, "dot"))
        self.dominated = trace("Dominated", **dots("x", 6, theme.MUTED, theme.PAPER, 0))
        self.others = trace(
            "Unsupported", **dots(theme.SYMBOLS["unsupported"], size - 1, theme.PAPER, _COLOUR)
        )
        self.on_edges = {point.values for point in front.points if point.kind == "non-extreme"}
        self.ties = trace(
            KINDS["non-extreme"] if self.on_edges else "",
            **dots(theme.SYMBOLS["non-extreme"], size - 1, _COLOUR, theme.PAPER, 1),
        )
        self.extreme = trace(KINDS["extreme"], **dots("circle", size + 1, _COLOUR, theme.PAPER, 1))
        self.ring = trace(**dots("circle-open", 2 * size + 2, theme.CHOSEN, theme.CHOSEN, 3))
        self.before: Scene | None = None
        self.opening = (0.0, 0.0)  # the sweep line and the upper bound when the triangle was opened
        self.first_dominated = 0
        self.numbers: dict[Values, int] = {}  # point → its piece in `others`

    def show(self, frame: int, scene: Scene, *, with_search: bool) -> None:
        """Record what changes in this frame. The search is the open area and the upper bound."""
        step, before, self.before = scene.step, self.before, scene
        view = self.whole if not step.between else _padded(step.between, 0.3)
        if not before or (before.step.between, before.step.kind) != (step.between, step.kind):
            self._aim(frame, view, beside_close_up=not with_search)
        if step.kind != "path":
            self._show_hull(frame, scene)
        if step.new or step.kind == "weighting":
            self._show_points(frame, scene)
        if step.kind == "triangle":
            self.opening = step.level, step.upper_bound or step.level
        self.ring.set(frame, self._xy([step.values] if step.values else []))
        self.sweep.set(frame, self._line(scene, scene.level, view))
        self._show_dominated(frame, scene)
        if with_search:
            self._show_search(frame, scene, view)
        else:
            self.area.set(frame, _NOTHING)
            self.bound.set(frame, _NOTHING)

    def finish(self, frame: int) -> None:
        """Record the last frame: all that was found, without the means of the search."""
        assert self.before
        self._aim(frame, _padded(self.before.found, 0.07), beside_close_up=False)
        for track in (self.frame, self.area, self.sweep, self.bound, self.dominated, self.ring):
            track.set(frame, _NOTHING)

    def _aim(self, frame: int, view: Box, *, beside_close_up: bool) -> None:
        """Let the close-up show this view. Beside it, the main chart shades that view."""
        low, high = (
            np.multiply(corner, self.scales).tolist() for corner in (view if self.close else self.whole)
        )
        ranges = {"xaxis.range": [low[0], high[0]], "yaxis.range": [low[1], high[1]]}
        self.reel.layout().set(
            frame, ranges | {"uirevision": str(ranges), "legend2.visible": not beside_close_up}
        )
        (left, bottom), (right, top) = view
        outline = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        self.frame.set(frame, self._xy(outline if beside_close_up else []))

    def _show_points(self, frame: int, scene: Scene) -> None:
        rest = set(scene.found).difference(scene.supported)
        self.ties.set(frame, self._xy(sorted(rest & self.on_edges)))
        pieces, others = self.others.pieces, sorted(rest - self.on_edges)
        for point in others:
            if point not in self.numbers:
                self.numbers[point] = len(pieces)
                pieces.append(self._xy([point]))
        self.others.set(frame, {"pick": [self.numbers[point] for point in others]})

    def _show_hull(self, frame: int, scene: Scene) -> None:
        self.hull.set(frame, self._xy(scene.supported))
        self.extreme.set(frame, self._xy(scene.supported))
        pairs = itertools.pairwise(scene.supported if scene.triangle else ())
        self.triangles.set(frame, self._xy(point for a, b in pairs for point in (a, (b[0], a[1]), b)))

    def _show_search(self, frame: int, scene: Scene, view: Box) -> None:
        step, (start, end) = scene.step, self.opening
        notch = (end - start) / _AREA_LEVELS
        level = start + (step.level - start) // notch * notch if notch > 0 else step.level
        self.area.set(frame, self._xy(open_area(scene, level)))
        self.bound.set(frame, self._line(scene, None if step.kind == "weighting" else step.upper_bound, view))

    def _show_dominated(self, frame: int, scene: Scene) -> None:
        step, pieces = scene.step, self.dominated.pieces
        if step.kind == "path" and step.values and step.values not in scene.found:
            pieces.append(self._xy([step.values]))
        if step.kind in ("triangle", "weighting"):
            self.first_dominated = len(pieces)
        first = max(len(pieces) - _DOMINATED_SHOWN, self.first_dominated)
        self.dominated.set(frame, {"range": [first, len(pieces)]})

    def _line(self, scene: Scene, level: float | None, view: Box) -> Change:
        box = view if self.close else self.whole
        return self._xy([] if level is None else level_line(scene.step.weights, level, *box))

    def _xy(self, points: Iterable[Values]) -> Change:
        scaled = [
            [float(f"{value * scale:.9g}") for value, scale in zip(p, self.scales, strict=True)]
            for p in points
        ]
        return {"x": [x for x, _ in scaled], "y": [y for _, y in scaled]} if scaled else _NOTHING


def _padded(points: Sequence[Values], share: float) -> Box:
    """The box around some points, with a margin."""
    xs, ys = zip(*points, strict=True)
    across, up = (share * ((max(own) - min(own)) or max(own) or 1) for own in (xs, ys))
    return (min(xs) - across, min(ys) - up), (max(xs) + across, max(ys) + up)


def _map_reel(front: Front, story: Sequence[Scene]) -> Reel:
    network, shape = front.network, geometry(front.network)
    base = base_map(network, front.origin, front.destination, arrows=False)
    reel = Reel(
        small_map(open_on_trip(base, network, front.origin, front.destination, arcs_of(front)), network)
    )
    found = reel.trace(mode="lines", line={"color": _COLOUR, "width": 2.5}, name="Paths found")
    path = reel.trace(mode="lines", line={"color": theme.CHOSEN, "width": 4.5}, name="Current path")
    arcs = {arc: piece for piece, arc in enumerate(dict.fromkeys(arc for s in story for arc in s.step.arcs))}
    for arc in arcs:
        xs, ys = shape.centres[arc].round(4).T.tolist()
        path.pieces.append({"x": xs, "y": ys})
        found.pieces.append({"x": [*xs, None], "y": [*ys, None]})
    routes = {}
    for frame, scene in enumerate(story):
        pieces = [arcs[arc] for arc in scene.step.arcs]
        path.set(frame, {"pick": pieces})
        if scene.step.new:
            routes[scene.step.values] = pieces
            found.set(frame, {"pick": sorted({piece for point in scene.found for piece in routes[point]})})
    path.set(len(story), {"pick": []})
    return reel


def _chapters(story: Sequence[Scene]) -> dict[int, str]:
    ranked = {scene.triangle: text.count(scene.rank, "path") for scene in story}  # the last of each counts
    news = Counter(scene.triangle for scene in story if scene.step.kind == "path" and scene.step.new)
    return (
        {0: "Phase one"}
        | {
            frame: f"Triangle {scene.triangle}: {ranked[scene.triangle]}, {news[scene.triangle]} new"
            for frame, scene in enumerate(story)
            if scene.step.kind == "triangle"
        }
        | {len(story): "The result"}
    )
