"""What a step of waiting costs, until the user says otherwise."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from engine import Network
from explorer.session.solve_settings import Settings

_SHARE = 0.5
"""Waiting costs this share of what travel does in the same time. At a tenth, grids idle for hours."""
_MOST_ARCS = 200
_MOST_TIMES = 500


def suggested_wait_costs(network: Network) -> tuple[tuple[str, float], ...]:
    """For each cost, about half of what a step of travel costs on average.

    A cost that is the same at all times, such as a length, gets 0: waiting cannot lower it, nor add to it.
    """
    totals, varies = np.zeros(len(network.cost_names)), np.zeros(len(network.cost_names), bool)
    steps, times = 0.0, _spread(network.horizon, _MOST_TIMES)
    for arc in _spread(network.arc_count, _MOST_ARCS).tolist():
        legs = network.legs[arc, times]
        if (is_open := legs >= 0).any():
            costs = network.costs[:, arc, times][:, is_open]
            totals += costs.sum(axis=1)
            varies |= np.ptp(costs, axis=1) > 0
            steps += network.distributions.mean[legs[is_open]].sum()
    prices = _SHARE * varies * totals / (steps or 1)
    return tuple(
        sorted((name, float(f"{price:.1g}")) for name, price in zip(network.cost_names, prices, strict=True))
    )


def with_wait_costs(settings: Settings, network: Network) -> Settings:
    """The settings with the suggested costs, unless they have their own or already wait for free."""
    if settings.wait_costs or settings.waiting in ("all", "chosen"):
        return settings
    return replace(settings, wait_costs=suggested_wait_costs(network))


def _spread(count: int, most: int) -> NDArray[np.int64]:
    """Up to `most` indices, evenly spread."""
    return np.linspace(0, count - 1, min(count, most)).astype(np.int64)
