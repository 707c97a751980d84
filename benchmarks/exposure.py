"""Time against exposure on random trips in real towns: `python -m benchmarks.exposure TOWN.osm.pbf ...`.

The trips leave while people move between home and work, which is when a proof is hardest.
"""

import dataclasses
import math
import random
from functools import partial
from pathlib import Path

import click
import numpy as np

import engine
from benchmarks.cities import plain_front_size, timed
from benchmarks.measuring import heading, in_new_process, resident_peak, row

_HOURS = (5.25, 9), (15.25, 19)
_DRAWS = 3, 10, 40
"""A trip is the longest of so many random ones, as the crow flies."""


def _measure(path: Path, vehicle: str, trips: int, seed: int) -> list[object]:
    engine.warm_up()
    town, rng, results = engine.load(path, engine.RoadModel(vehicle=vehicle)), random.Random(seed), []
    assert town.positions is not None
    plain_front_size(town)
    places = dict(zip(town.nodes, town.positions.tolist(), strict=True))
    while len(results) < trips:
        drawn = [rng.sample(town.nodes, 2) for _ in range(rng.choice(_DRAWS))]
        origin, destination = max(drawn, key=lambda ends: math.dist(*map(places.__getitem__, ends)))
        minutes = int(60 * rng.uniform(*rng.choice(_HOURS)))
        trip = dataclasses.replace(town, origin=origin, destination=destination)
        departure = town.time_step(f"{minutes // 60:02}:{minutes % 60:02}")
        try:
            seconds, front = timed(partial(engine.solve, trip, ("MET", "MEC:exposure"), departure=departure))
        except engine.NoRouteError:
            continue
        results.append(
            (front.epsilon, seconds, seconds / timed(partial(plain_front_size, trip, departure))[0])
        )
    epsilons, seconds, ratios = np.transpose(results)
    counts = [int((epsilons <= most).sum()) for most in (0.01, 0.03)]
    times = [float(own) for own in (np.median(seconds), seconds.max(), np.median(ratios))]
    return [
        path.name.split(".")[0],
        town.arc_count,
        *counts,
        f"{epsilons.max():.1%}",
        *times,
        resident_peak(),
    ]


@click.command()
@click.argument("towns", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--vehicle", default="hazmat", show_default=True)
@click.option("--trips", default=100, show_default=True, help="How many in each town.")
@click.option("--seed", default=1, show_default=True)
def main(towns: tuple[Path, ...], vehicle: str, trips: int, seed: int) -> None:
    """Solve trips in each OpenStreetMap extract, in processor seconds."""
    columns = [
        "town",
        "arcs",
        "within 1%",
        "within 3%",
        "worst ε",
        "median, s",
        "worst, s",
        "÷ A*",
        "peak MB",
    ]
    heading(f"{trips} trips in each town", columns)
    for town in towns:
        row(*in_new_process(_measure, town, vehicle, trips, seed))


if __name__ == "__main__":
    main()
