"""The lesson's title: what the app is for, a front with its routes, and the ways on."""

import functools

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Front
from explorer import text
from explorer.figures import marks, theme
from explorer.figures.criterion_space import blank_axes, criterion_axes, shown
from explorer.figures.live.scene import Layer, Option, Pointing, Scene
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.routes import trip_map
from explorer.figures.maps.small_map import small_map
from explorer.pages.example.widgets import go_to, leave_for
from explorer.session import compiling
from explorer.session.sample_views import sample_view
from explorer.text.units import measures
from explorer.ui import navigation, state
from explorer.ui.components import live

_PICTURE = (
    '<div class="lesson-title"><div data-figure="title-map"></div><p data-text="route"></p>'
    '<div data-figure="title-front"></div></div>'
)
_AXES = ("Expected travel time, min", "People along the route")


def title(picture: DeltaGenerator) -> None:
    """A tanker's routes through the sample town, and buttons to the lesson, a grid and one's own town."""
    st.markdown(
        "**Which way, when nothing is certain?** Travel times are partly chance, and change with the hour. "
        "And the quickest way is seldom the cheapest, or the safest.\n\n"
        "This app finds every route that is worth considering under two goals, and shows what each gives up. "
        "Here a tanker crosses a town: each point is a route, and a lower one passes fewer people."
    )
    with st.container(horizontal=True):
        st.button("Start the lesson", key="lesson-start", type="primary", on_click=go_to, args=("1",))
        if st.button("Explore a grid"):
            state.session().open(sample_view("grid-5x8"))
            leave_for("explore")
        if st.button("Open your own town"):
            state.kept(navigation.Errand).show = "upload"
            leave_for("network")
    st.caption(
        "The lesson follows Nielsen, Andersen and Pretolani (2006) on four nodes. Press → or Space to go on."
    )
    town = sample_view("town")
    with picture:
        if compiling.can_answer():
            figures, scene = _solved()
            live.board(_PICTURE, figures, key="lesson-title")
            live.scene(scene, key="lesson-scene")
        else:
            axes = blank_axes(town.network, town.settings.criteria, "The routes come in a moment.")
            live.board(_PICTURE, {"title-front": axes, "title-map": _map()}, key="lesson-title")


def _map() -> go.Figure:
    town = sample_view("town").network
    return small_map(trip_map(town, town.origin, town.destination), town).update_layout(
        showlegend=False, margin_t=4
    )


@functools.cache
def _solved() -> tuple[dict[str, go.Figure], Scene]:
    """The town's front and map, and a scene in which each point shows its route."""
    town = sample_view("town")
    front = compiling.solve(town.network, town.settings)
    places, colour = shown(front, front.values), theme.ROUTING["a-priori"]
    figure = criterion_axes(front).update_layout(
        xaxis_title_text=_AXES[0], yaxis_title_text=_AXES[1], dragmode=False
    )
    figure.add_scatter(
        x=places[:, 0],
        y=places[:, 1],
        mode="lines+markers",
        line={"shape": "hv", "width": 1, "color": theme.ROAD},
        marker={"size": 11, "color": colour},
        hoverinfo="skip",
    )
    options, roads = [], geometry(front.network).centres
    for index, (point, place) in enumerate(zip(front.points, places.tolist(), strict=True)):
        line = {"color": theme.CHOSEN, "width": 5}
        route = {"mode": "lines", "lines": [roads[arc] for arc in point.arcs or ()], "line": line}
        own = {"title-front": [marks.ring(place, theme.CHOSEN, 24)], "title-map": [route]}
        options.append(Option(own, {"route": _against_the_quickest(front, index)}))
    layer = Layer(options, pointing=Pointing("title-front", places.tolist()))
    scene = Scene({"routes": layer}, {"routes": front.points.index(front.knee())})
    return {"title-front": figure, "title-map": _map()}, scene


def _against_the_quickest(front: Front, index: int) -> str:
    (time, people), (least, most) = front.points[index].values, front.points[0].values
    minutes, others = measures(front)[0], "Try another point."
    if not index:
        return f"The quickest route takes {minutes.show(time, 3)} and passes {people:,.0f} people. {others}"
    fewer = text.percent(1 - people / most)
    slower = minutes.show(time - least, 2)
    return f"This route is {slower} slower than the quickest, and passes {fewer} fewer people. {others}"
