"""What the Trips page is asked: the table, the criteria and the rule."""

import contextlib
import functools
import io
import itertools
import random
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine import InputError, Network
from explorer import text
from explorer.session.batches import Batch
from explorer.text.units import Measure
from explorer.ui import settings_bar, state, widgets

_EXAMPLE_TRIPS = 20
_RULES = {
    "knee": "The knee",
    "share": "A weighting",
    "0": "A budget on the first",
    "1": "A budget on the second",
}
_BUDGET = "A number, or an allowance over each trip's least, such as +5 or +10%."


@dataclass(frozen=True)
class BatchQuestion:
    """The arguments of `solve_many`. The file is its name and its bytes; `effort` is as in `Settings`."""

    network: Network
    file: tuple[str, bytes]
    criteria: tuple[str, str]
    share: float | None
    budget: tuple[int, str] | None
    departure: int
    effort: dict[str, Any]


class TripsState(Batch[BatchQuestion]):
    """The page's state: the file, the controls, and the latest run.

    The departure is the page's own, since opening a trip in Explore changes that of the view.
    """

    file: tuple[str, bytes] | None = None
    rule = "knee"
    percent = 50
    budget = "+10%"
    departure: tuple[Network, int] | None = None
    is_new = False
    """Whether the file or a wider question has just come, and is to be solved without a further click."""
    clicked: int | None = None

    def take(self, file: tuple[str, bytes] | None) -> None:
        self.forget()
        self.file, self.is_new = file, file is not None

    def run(self, question: BatchQuestion) -> None:
        options: dict[str, Any] = dict(vars(question))
        options |= options.pop("effort")
        name, content = options.pop("file")
        trips = io.BytesIO(content)
        trips.name = name
        self.start(question, functools.partial(engine.solve_many, trips=trips, **options))


def controls(batch: TripsState) -> BatchQuestion | None:
    """The row of settings. Returns what they ask of the file, if there is one."""
    view = state.view()
    if not batch.departure or batch.departure[0] is not view.network:
        batch.departure = view.network, view.settings.departure

    def keep(name: str) -> Any:
        return functools.partial(setattr, batch, name)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="settings"):
        settings_bar.criteria()
        if (deadline := view.settings.deadline) is not None:
            settings_bar.deadline(deadline, at_any_time=True)
        widgets.select("Choose each route by", _RULES, "trips-rule", batch.rule, keep("rule"))
        if batch.rule == "share":
            binding = state.bound("trips-share", batch.percent, keep("percent"))
            st.number_input("Weight of the second, %", 0, 100, batch.percent, 10, **binding)
        elif batch.rule != "knee":
            unit = Measure.of(view.network, view.settings.criteria[int(batch.rule)]).unit
            label = text.markdown(f"At most, {unit}" if unit else "At most")
            st.text_input(
                label, batch.budget, help=_BUDGET, **state.bound("trips-budget", batch.budget, keep("budget"))
            )
        widgets.time(
            "Leave at",
            view.network,
            view.network.departures,
            "trips-departure",
            batch.departure[1],
            lambda step: setattr(batch, "departure", (view.network, step)),
            help="For the rows that have no departure.",
        )
        settings_bar.advanced(with_method=False)
    if batch.file is None:
        return None
    share = batch.percent / 100 if batch.rule == "share" else None
    budget = (int(batch.rule), batch.budget) if batch.rule.isdigit() else None
    question = BatchQuestion(
        view.network,
        batch.file,
        view.settings.criteria,
        share,
        budget,
        batch.departure[1],
        view.settings.effort,
    )
    if batch.is_new:
        batch.is_new = False
        batch.run(question)
    return question


def uploader(batch: TripsState) -> None:
    """What a table of trips is, and the ways to give one."""
    network = state.view().network

    def take_upload() -> None:
        if file := st.session_state["trips-file"]:
            batch.take((file.name, file.getvalue()))

    st.markdown("**A route for each trip of a list, and a map of the roads that they use.**")
    ends = "a street, a crossing, a place or latitude,longitude" if network.geographic else "a node's name"
    st.markdown(f"Upload a table with the columns `from`, `to` and perhaps `departure`. An end is {ends}.")
    st.file_uploader("Trips", key="trips-file", on_change=take_upload, label_visibility="collapsed")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            f"Try {_EXAMPLE_TRIPS} random trips",
            on_click=lambda: batch.take(("example.csv", _example(network))),
        )
        widgets.download(
            "Download them as a template", state.view().title, "trips-example.csv", lambda: _example(network)
        )


def _example(network: Network) -> bytes:
    """Trips from one depot: the network's origin, or in a real town any street."""
    nodes = random.Random(1).sample(network.nodes, len(network.nodes))
    depot, ends = network.origin, [node for node in nodes if node != network.origin]
    if network.geographic:
        usable = (node for node in nodes if network.places.usable(index := network.node_index(node)) == index)
        some = [_called(network, node) for node in itertools.islice(usable, 5 * _EXAMPLE_TRIPS)]
        depot, *ends = sorted(some, key=str.isdigit) if some[1:] else [depot, *ends]
    trips = {"from": depot, "to": ends[:_EXAMPLE_TRIPS], "departure": network.time_of_day(network.departure)}
    return engine.safe_csv(pd.DataFrame(trips))


def _called(network: Network, node: str) -> str:
    """A node's label if that finds it, and else its name."""
    with contextlib.suppress(InputError):
        if network.node_index(label := network.node_label(node)) == network.node_index(node):
            return label
    return node
