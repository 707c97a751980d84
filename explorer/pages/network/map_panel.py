"""The map with its time slider, and the chart of the arc that was clicked."""

import functools
from dataclasses import replace

import streamlit as st

from engine import Front, Network
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.geometry import geometry
from explorer.figures.traffic import add_pins, arc_profile, liveliest_arc, traffic_map
from explorer.session.cache import kept_with_owner
from explorer.session.closures import opposite_arcs
from explorer.session.departures import spread_times
from explorer.session.focus import Focus
from explorer.session.pins import Pin
from explorer.session.selected_routes import Selection
from explorer.text.directions import arc_label
from explorer.ui import solve_status, state
from explorer.ui.components.chart import Click, chart

_PICKS = {"arc": "Arc", "origin": "From", "destination": "To"}


def focus() -> Focus:
    """Where the user is on the map. On a new network, that is the arc that changes most over the day."""
    view = state.view()
    network = view.network
    current = state.session().focus
    is_other = current is not None and current.network is not network and view.source.kind != "edit"
    if current is None or (is_other and not current.fits(network)):
        current = Focus(network, liveliest_arc(network), view.settings.departure)
    elif is_other:
        current = replace(current, network=network, time=view.settings.departure)
    current.arc = min(current.arc, network.arc_count - 1)
    current.time = min(current.time, network.horizon - 1)
    current.cost = current.cost if current.cost in network.cost_names else None
    state.session().focus = current
    return current


def summary(network: Network) -> str:
    """A network's name, size, and whether it has waits or penalties, in Markdown."""
    sizes = f"{text.count(len(network.nodes), 'node')}, {text.count(network.arc_count, 'arc')}"
    times = "time steps" if network.repeats else text.count(network.horizon, "time step")
    if clock := network.clock:
        step = f"{clock.step_seconds:.3g} s" if clock.step_seconds < 60 else f"{clock.minutes(1):.4g} min"
        times += f" of {step} from {network.time_of_day(0)}"
    times += " with no end" if network.repeats else ""
    offered = {"waits": network.has_waits, "penalties": network.has_penalties}
    extras = " and ".join(word for word, there in offered.items() if there)
    name = text.markdown(network.name.strip() or "Your network")
    return f"**{name}** · {sizes}, {times} · {f'with {extras}' if extras else 'no waits or penalties'}"


def slider_times(network: Network, *including: int) -> list[int]:
    """The leaving times for a slider: all, or evenly spread ones where there are too many."""
    return sorted({*spread_times(network, range(max(_last_time(network), 1) + 1)), *including})


@kept_with_owner
def _last_time(network: Network) -> int:
    return min(int(network.open_times()[-1]), network.departures[-1])


def map_panel(height: str, *, with_route: bool = False) -> None:
    """A row of controls, and the map with the pins; `with_route` adds the route that Explore would choose."""
    network, settings, now = state.view().network, state.view().settings, focus()
    costs = [None, *network.cost_names]
    with st.container(horizontal=True, vertical_alignment="top", key="map-controls"):
        st.selectbox(
            "Colour by",
            range(len(costs)),
            format_func=lambda place: costs[place] or "Travel time",
            width=135,
            help="Arcs that cannot be entered at this time stay grey.",
            **state.bound("map-cost", costs.index(now.cost), lambda new: setattr(now, "cost", costs[new])),
        )
        st.select_slider(
            "Leaving time",
            slider_times(network, now.time),
            format_func=network.time_of_day,
            **state.bound("map-time", now.time, lambda new: setattr(now, "time", new)),
        )
        st.segmented_control(
            "A click picks",
            _PICKS,
            format_func=_PICKS.__getitem__,
            required=True,
            help="Click an arc to look at it, or a node to start or end the trip there.",
            **state.bound("map-picks", now.picks, lambda new: setattr(now, "picks", new)),
        )
    ends = settings.origin, settings.destination
    clickable = "arc" if now.picks == "arc" else "node"
    figure = traffic_map(network, ends, now.cost, now.time, now.arc, clickable, state.view().before)
    place, routes = st.container(), dict(state.view().pins)
    if with_route and (route := _chosen_route()):
        routes["chosen"] = route
    add_pins(figure, network, routes)
    on_routes = {arc for route in routes.values() for arc in route.used_arcs}
    with place:
        clicked = functools.partial(_clicked, on_routes)
        height = f"calc({height} - 2.5rem)" if with_route else height
        chart(theme.shrinking(figure, 640), key="network-map", height=height, on_click=clicked)


def _chosen_route() -> Pin | None:
    """The route that is chosen for the trip, with a line on it or on why there is none."""
    view = state.view()

    def describe(front: Front | None) -> str:
        return text.markdown(
            Selection.of(view, front).summary()[0] if front and front.points else "No route yet."
        )

    front = solve_status.watch(solve_status.solve(view.network, view.settings), describe, key="route")
    return Selection.of(view, front).route if front and front.points else None


def _clicked(on_routes: set[int], click: Click) -> None:
    """A click on a road picks the direction that a route takes, and a second click the other."""
    now, network = focus(), state.view().network
    if click.kind in ("arc", "place"):
        arc = click.id if click.kind == "arc" else geometry(network).lines.nearest((click.x, click.y))
        road = [arc, *opposite_arcs(network, arc)[:1]]
        now.arc = min(road, key=lambda each: (each == now.arc, each not in on_routes))
    elif now.picks != "arc" and click.id < len(network.nodes):
        node = network.places.usable(click.id) if geometry(network).is_city else click.id
        state.change_settings(**{now.picks: network.nodes[node]})
        now.picks = "destination" if now.picks == "origin" else "arc"


def is_open(network: Network, arc: int) -> bool:
    """Whether an arc can be entered at some time."""
    return bool((network.legs[arc] >= 0).any())


def arc_heading() -> None:
    """The name of the clicked arc."""
    network, now = state.view().network, focus()
    name = text.markdown(arc_label(network, now.arc).strip())
    st.markdown(
        f"**Arc {name}**" + ("" if is_open(network, now.arc) else " is closed"),
        help="Click another arc on the map to see its travel times and costs.",
    )


def arc_chart(height: str) -> None:
    """The clicked arc's travel times and costs over the day."""
    network, now = state.view().network, focus()
    if is_open(network, now.arc):
        chart(arc_profile(network, now.arc, now.time, now.cost), key="arc", height=height)
    else:
        st.info(
            "No route can use this arc, since it has no travel time. To open it, give it one under "
            "**Edit**, **Travel times**; or press **Undo** there, if you have just closed it."
        )
