"""Driving a route through the days on which its arcs were observed.

The model takes arcs as independent, but a real jam covers many at once. Replaying whole days keeps that.
"""

import os
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.model.clock import DAY, Clock
from engine.model.network import Network
from engine.model.records import USUAL_REACH, Records, nearest_in_reach
from engine.results.strategy import Strategy

FAR_APART_HOURS = 2


def replay(
    strategy: Strategy, records: Network | Records | pd.DataFrame | str | os.PathLike[str] | None = None
) -> "pd.Series[float]":
    """The travel time in minutes on each observed day, by date.

    The traveller leaves at the strategy's time of day. Each arc takes as long as its record that is nearest
    in time, multiplied as edits have multiplied its mean then. At each node, the strategy's decision that is
    nearest in time counts.

    A day on which an arc has no record in reach is left out. `attrs["left_out"]` lists those dates.
    `attrs["far_apart"]` lists the dates on which some record was more than two hours from its time.

    Args:
        strategy: a route on a network with a clock.
        records: by default those of the strategy's network. For other days of the same arcs, give a table
            of dated trips, as a file or a DataFrame, or a network that was read from one.
    """
    if not isinstance(strategy, Strategy):
        raise InputError(f"A Strategy is needed, such as front.points[0].strategy, not {strategy!r:.60}.")
    found = _records_of(strategy.network if records is None else records)
    if strategy.network.clock is None:
        raise InputError("The route's network has no clock, so its times cannot be matched with records.")
    driver = _Driver(strategy, strategy.network.clock, found)
    trips = {day: driver.drive(day) for day in np.unique(found.day).tolist()}
    made = {day: trip for day, trip in trips.items() if trip}
    dates = pd.DatetimeIndex(np.array(list(made), "datetime64[D]").astype("datetime64[ns]"), name="date")
    minutes = pd.Series([trip.seconds / 60 for trip in made.values()], dates, float, "travel time (min)")
    minutes.attrs["left_out"] = [_date(day) for day in trips if day not in made]
    minutes.attrs["far_apart"] = [_date(day) for day, trip in made.items() if trip.far_apart]
    return minutes


class _Drive(NamedTuple):
    seconds: float
    far_apart: bool


class _Driver:
    """Follows one strategy. Moments are in seconds since 1970, by the local clock."""

    def __init__(self, strategy: Strategy, clock: Clock, records: Records) -> None:
        self._strategy, self._clock, self._records = strategy, clock, records
        self._edited = records if records.edits else strategy.network.records or records
        times: dict[str, list[int]] = defaultdict(list)
        self._arcs: dict[str, list[int | None]] = defaultdict(list)
        for node, time, arc, _ in strategy.decisions():
            times[node].append(time)
            self._arcs[node].append(arc)
        self._times = {node: np.array(own, float) for node, own in times.items()}

    def drive(self, day: int) -> _Drive | None:
        """The trip that leaves on this day, or None if a record is lacking."""
        strategy, network, step = self._strategy, self._strategy.network, self._clock.step_seconds
        start = day * DAY + (self._clock.start_seconds + strategy.departure * step) % DAY
        node, seconds, far_apart = strategy.origin, 0.0, False
        while node != strategy.destination:
            time = strategy.departure + seconds / step
            nearest = int(nearest_in_reach(self._times[node], time))
            arc = self._arcs[node][nearest]
            if arc is None:
                planned = int(self._times[node][nearest])
                seconds += step * int(network.wait_steps[network.node_index(node), planned])
                continue
            now, name = start + seconds, network.arc_name(arc)
            moments, durations = self._records.passages(name)
            record = int(nearest_in_reach(moments, now, network.reach_seconds or USUAL_REACH))
            if record < 0:
                return None
            far_apart |= abs(moments[record] - now) > FAR_APART_HOURS * 3600
            factor = self._edited.factor(name, network.data_steps(round(time)))
            node, seconds = name[1], seconds + float(durations[record] * factor)
        return _Drive(seconds, far_apart)


def _date(day: int) -> str:
    return str(np.datetime64(day, "D"))


def _records_of(source: object) -> Records:
    if isinstance(source, Records):
        return source
    if isinstance(source, pd.DataFrame | str | os.PathLike):
        from engine.formats import load  # See `engine.deferred`.

        source = load(source)
    if not isinstance(source, Network):
        raise InputError(f"`records` must be a table of dated trips or a network, not {source!r:.60}.")
    if source.records is None:
        raise InputError(
            "There are no observed days to replay. They come from a table of trips whose times have dates, "
            "such as 2025-03-01 08:30."
        )
    return source.records
