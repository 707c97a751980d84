"""The two charts of a selection, with the trade-off line or the budget that made the choice."""

import numpy as np
import plotly.graph_objects as go

from engine import Front
from explorer import text
from explorer.figures import theme
from explorer.figures.criterion_space import add_front, add_rings, criterion_space, shown
from explorer.figures.maps.edits import add_edits
from explorer.figures.maps.routes import add_routes, route_map
from explorer.session.choice import Choice
from explorer.session.selected_routes import Selection
from explorer.text.units import measures

_MOST_NUMBERED = 12
_MOST_LETTERS_BESIDE_BUTTONS = 40


def front_chart(selection: Selection, before: Front | None = None) -> go.Figure:
    """Criterion space with the selected routes ringed, over the front from before an edit if given."""
    front, choice = selection.front, selection.view.choice
    figure = criterion_space(front)
    if before:
        add_front(figure, before, name="Before the edit", colour=theme.MUTED, kind=None, triangles=False)
        figure.data = sorted(figure.data, key=lambda trace: trace.meta is not None)
    _add_numbers(figure, selection)
    add_rings(figure, front, selection.routes)
    if choice.by == "weight" and selection.index is not None:
        _add_trade_off(figure, front, selection.index, choice)
    elif choice.by == "budget":
        _add_budget(figure, front, choice.limited, choice.budget_on(front))
    legend = [trace.name for trace in figure.data if trace.showlegend is not False]
    if sum(map(len, legend)) > _MOST_LETTERS_BESIDE_BUTTONS:
        figure.update_layout(theme.WIDE_LEGEND)
    return figure


def map_chart(selection: Selection) -> go.Figure:
    """The selected routes on the map; and if none is chosen, how many of the front's routes use each arc."""
    figure = route_map(selection.front, selection.routes if selection.chosen else ())
    if not selection.chosen:
        add_routes(figure, selection.routes)
    if selection.view.before:
        add_edits(figure, selection.view.network, selection.view.before)
    return figure


def _add_numbers(figure: go.Figure, selection: Selection) -> None:
    """The numbers by which the text calls the points: all of a small front's, or else the chosen one's."""
    front, chosen = selection.front, selection.index
    few = len(front.points) <= _MOST_NUMBERED
    indices = [index for index in range(len(front.points)) if few or index == chosen]
    rings = np.reshape(
        [list(map(route.strategy.value, front.criteria)) for route in selection.routes], (-1, 2)
    )
    points = [front.points[index] for index in indices]
    ringed = [np.isclose(rings, point.values).all(axis=1).any() for point in points]
    places = shown(front, [point.values for point in points])
    figure.add_scatter(
        x=places[:, 0],
        y=places[:, 1],
        mode="markers+text",
        marker={"size": [13 if ring else 6 for ring in ringed], "opacity": 0},
        text=[f"<b>{index + 1}</b>" if index == chosen else str(index + 1) for index in indices],
        # Away from the hull, except that a ring has its letter at the top right.
        textposition=[
            "top right" if point.kind == "unsupported" and not ring else "bottom left"
            for point, ring in zip(points, ringed, strict=True)
        ],
        textfont={"size": 13, "color": theme.MUTED, "shadow": theme.HALO},
        cliponaxis=False,
        hoverinfo="skip",
        showlegend=False,
    )


def _add_trade_off(figure: go.Figure, front: Front, index: int, choice: Choice) -> None:
    """The line of equal weighted sums through a point, cut to the box around the front."""
    point, (first, second) = front.values[index], choice.weights_on(front)
    low, high = front.values.min(axis=0), front.values.max(axis=0)
    low, high = low - 0.04 * (high - low), high + 0.04 * (high - low)
    along = (second, -first)
    reaches = [
        sorted((ends[axis] - point[axis]) / along[axis] for ends in (low, high))
        for axis in (0, 1)
        if along[axis]
    ]
    back, ahead = max(reach[0] for reach in reaches), min(reach[1] for reach in reaches)
    ends = shown(front, [(point[0] + far * along[0], point[1] + far * along[1]) for far in (back, ahead)])
    line = {"color": theme.CHOSEN, "width": 2}
    figure.add_scatter(
        x=ends[:, 0], y=ends[:, 1], mode="lines", line=line, name="Trade-off", hoverinfo="skip"
    )


def _add_budget(figure: go.Figure, front: Front, limited: int, most: float) -> None:
    """A line at the budget, with a shade over the points that it rules out."""
    unit, values = measures(front)[limited], front.values[:, limited]
    if most > values.max() + (values.max() - values.min()):
        return  # So far off that drawing it would squeeze the front into a corner.
    own, other = ("x", "y") if limited == 0 else ("y", "x")
    at = most * unit.scale
    across = {f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, f"{own}0": at}
    # The label stands at the end of the line that is further from the front.
    end = int(most > (values.min() + values.max()) / 2)
    label = {f"{own}": at, f"{other}ref": "paper", other: end}
    if limited:
        label |= {"xanchor": "right" if end else "left", "yanchor": "bottom"}
    else:
        label |= {"xanchor": "left", "yanchor": "top" if end else "bottom"}
    figure.update_layout(
        shapes=[
            {
                "type": "rect",
                **across,
                f"{own}ref": [own, f"{own} domain"],
                f"{own}1": 1,
                "layer": "below",
                "fillcolor": theme.translucent(theme.MUTED, 0.13),
                "line": {"width": 0},
            },
            {"type": "line", **across, f"{own}1": at, "line": {"color": theme.CHOSEN, "width": 2}},
        ],
        annotations=[
            {
                **label,
                "text": text.plotly(f"At most {unit.show(most, 6)}"),
                "showarrow": False,
                "font": {"color": theme.CHOSEN},
            }
        ],
    )
