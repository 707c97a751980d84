"""How a network shows in a notebook, and the parts that a front's display shares with it."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from engine.notes import Note

if TYPE_CHECKING:
    from engine.model.network import Network

_LEFT = 'style="text-align: left"'


def network_html(network: "Network") -> str:
    """A short table of what a network holds, with its warnings."""
    last = network.horizon - 1
    time = (
        "steps with no end, and no clock" if network.repeats else f"{network.horizon:,} steps, with no clock"
    )
    if clock := network.clock:
        step = f"{clock.step_seconds:.4g} s" if clock.step_seconds < 60 else f"{clock.minutes(1):.4g} min"
        span = f"{clock.label(0)} to {clock.label(last)} ({clock.minutes(last):,.6g} min)"
        time = f"{span}, in {network.horizon:,} steps of {step}"
        if network.repeats:
            time = f"from {clock.label(0)} with no end, in steps of {step}"
    units = {name: network.cost_unit(name) for name in network.cost_names}
    rows = {
        "Nodes": f"{len(network.nodes):,}",
        "Arcs": f"{network.arc_count:,}",
        "Time": time,
        "Costs": ", ".join(f"{name} ({unit})" if unit else name for name, unit in units.items()) or "none",
        "Waits": "offered" if network.has_waits else "none",
        "Trip": trip_in_words(network, network.origin, network.destination, network.departure),
    }
    cells = (
        f"<tr><th {_LEFT}>{name}</th><td {_LEFT}>{escape(value)}</td></tr>" for name, value in rows.items()
    )
    table = f"<table>{''.join(cells)}</table>"
    return display_html(network.name or "Network", "", table, network.notes)


def trip_in_words(network: "Network", origin: str, destination: str, departure: int) -> str:
    """A trip as "From a to d, leaving at 08:00 (step 12)"."""
    when = f"{network.time_of_day(departure)} (step {departure})" if network.clock else f"step {departure}"
    return f"From {network.node_label(origin)} to {network.node_label(destination)}, leaving at {when}"


def display_html(heading: str, remark: str, table: str, notes: Iterable[Note]) -> str:
    """A heading and a remark in plain text, the warnings among the notes, and then a table in HTML."""
    warnings = (f"<p><b>Warning.</b> {escape(note.message)}</p>" for note in notes if note.level == "warning")
    # The classes keep a notebook from reading what stands between two dollar signs as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(heading)}</b> {escape(remark)}</p>{''.join(warnings)}{table}</div>"
    )
