"""Naming what a file leaves out. A format lists the fields that it keeps, so every other one is named."""

import dataclasses
from collections.abc import Collection

import numpy as np

from engine.model.endless import TABLES
from engine.model.network import Network

ROUTING_FIELDS = frozenset(
    {*TABLES, "nodes", "tails", "heads", "distributions", "cost_names", "origin", "destination", "departure"}
)
"""What every format keeps, or else tells of in its own words."""
_WORDS = {
    "added_steps": "the record of rounding",
    "arc_classes": "the classes of road",
    "bans": "turn bans and local roads (so its routes may be illegal)",
    "clock": "the clock",
    "description": "the description",
    "geographic": "the mark that positions are degrees",
    "modelled": "the mark that times are modelled",
    "notes": "the notes on how it was read",
    "people": "the map of where people are",
    "positions": "node positions",
    "reach_seconds": "the reach of observed trips",
    "records": "the dated trips (so it cannot be replayed)",
    "repeats": "the times after its horizon (so later departures may lose routes)",
    "terminals": "the marks on nodes that may not be passed through",
}


def losses(title: str, network: Network, kept: Collection[str]) -> list[str]:
    """A sentence on the fields that hold something and are not kept, if there are any."""
    lost = sorted(
        _WORDS.get(field.name, field.name.replace("_", " "))
        for field in dataclasses.fields(network)
        if field.name not in {*ROUTING_FIELDS, *kept} and _holds_something(getattr(network, field.name))
    )
    return [f"{title[0].upper()}{title[1:]} has no place for {', '.join(lost)}."] if lost else []


def _holds_something(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return True
    return any(value) if isinstance(value, tuple) else bool(value)
