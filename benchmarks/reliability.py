"""Times LATE, PCT, CVAR and the last departure: `python -m benchmarks.reliability`.

With `--trips FILE`, it tests the model's promises on days that it has not seen. See docs/on-time.md.
"""

import functools
import random
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import pandas as pd

import engine
from benchmarks.measuring import first_solve, heading, once, repeated, row
from engine import GridSpec, Network, Strategy

_GRIDS = ((5, 8), (10, 10), (20, 20))
_ROUTES = 30
_LEAST_ARCS = 5


def speeds() -> None:
    """Each criterion against the second cost, as a multiple of the time that MET takes."""
    engine.warm_up()
    heading("Speed", ["Grid", "Routing", "MET", "LATE", "PCT:95", "CVAR:95", "Last departure"])
    for base, height in _GRIDS:
        network = engine.generate(GridSpec(base, height, seed=1))
        knee = engine.solve(network, ("MET", "MEC:c2")).knee()
        assert knee
        deadline = network.departure + round(knee.strategy.value("PCT:50"))
        for routing in ("a-priori", "adaptive") if base <= 10 else ("a-priori",):
            times = [
                first_solve(network, (criterion, "MEC:c2"), routing, threads=1)[0]
                for criterion in ("MET", f"LATE:{deadline}", "PCT:95", "CVAR:95")
            ]
            leave = functools.partial(
                engine.latest_departure, network, deadline * 3 // 2, 0.95, routing, threads=1
            )
            times.append(repeated(functools.partial(once, leave))[0])
            cells = [f"{1000 * seconds:,.0f} ms ({seconds / times[0]:.1f}×)" for seconds in times]
            row(f"{base}×{height}", routing, cells[0].partition(" (")[0], *cells[1:])


def held_out(file: Path, departures: tuple[str, ...]) -> None:
    """How often a 95% time from half of the days holds on the other half, by the model and by replay."""
    whole = engine.load(file)
    if whole.records is None:
        raise click.BadParameter("The trips need dates.", param_hint="--trips")
    records, ends = whole.records, _long_trips(whole)
    arcs = np.array(records.arcs)[records.arc]
    trips = pd.DataFrame({"from": arcs[:, 0], "to": arcs[:, 1], "duration (min)": records.seconds / 60})
    trips["timestamp"] = pd.to_datetime(records.day * 86_400.0 + records.entered, unit="s")
    number = np.unique(records.day, return_inverse=True)[1]
    splits = {"Alternate days": number % 2 == 0, "First and second half": number <= number.max() // 2}
    heading("Held on unseen days", ["Split", "Departure", "By the model", "By replay"])
    for name, chosen in splits.items():
        halves = [engine.load(trips[chosen]), engine.load(trips[~chosen])]
        for departure in departures:
            kept = [
                _kept(route, unseen)
                for seen, unseen in (halves, halves[::-1])
                for route in _routes(seen, ends, departure)
            ]
            row(name, departure, *(f"{share:.1%}" for share in np.hstack(kept).mean(axis=1)))


def _long_trips(network: Network) -> list[tuple[str, str]]:
    """Random pairs of nodes that are some arcs apart."""
    rng, ends = random.Random(1), list[tuple[str, str]]()
    for _ in range(20 * _ROUTES):
        origin, destination = rng.sample(network.nodes, 2)
        try:
            [path] = engine.best_paths(network, 1, "MET", origin=origin, destination=destination)
        except engine.NoRouteError:
            continue
        if len(path.arcs or ()) >= _LEAST_ARCS:
            ends.append((origin, destination))
        if len(ends) == _ROUTES:
            break
    return ends


def _routes(network: Network, ends: list[tuple[str, str]], departure: str) -> Iterator[Strategy]:
    """For each pair of nodes, the route that is quickest on average."""
    step = engine.Criterion.parse(f"LATE:{departure}").fitted(network).deadline
    assert isinstance(step, int)
    for origin, destination in ends:
        front = engine.solve(network, "MET,MET", origin=origin, destination=destination, departure=step)
        yield front.points[0].strategy


def _kept(route: Strategy, unseen: Network) -> "np.typing.NDArray[np.bool_]":
    """[model or replay, unseen day] → whether that day kept the 95% time."""
    assert route.network.clock
    by_model = route.network.clock.minutes(route.value("PCT:95"))
    by_replay = np.quantile(engine.replay(route), 0.95, method="inverted_cdf")
    return np.asarray(engine.replay(route, unseen).to_numpy() <= np.array([[by_model], [by_replay]]))


@click.command()
@click.option("--trips", type=click.Path(exists=True, dir_okay=False, path_type=Path), help="Dated trips.")
@click.option(
    "--departure", multiple=True, default=["08:00"], show_default=True, help="For --trips. Repeatable."
)
def main(trips: Path | None, departure: tuple[str, ...]) -> None:
    """Print a Markdown table: the speeds, or with --trips the test on unseen days."""
    if trips:
        held_out(trips, departure)
    else:
        speeds()


if __name__ == "__main__":
    main()
