"""Loading and solving a generated OpenStreetMap town: `python -m benchmarks.towns`."""

import itertools
import tempfile
from pathlib import Path

import click
import numpy as np
import osmium
from osmium.osm.mutable import Node, Relation, Way

import engine
from benchmarks.measuring import heading, in_new_process, once, proven, repeated, resident_peak, row

_BLOCK_METRES = 110
_DEGREES = np.array([1 / 71_700, 1 / 111_200])
_MAIN_EVERY = 8
_TAGS = {0.04: {"access": "destination"}, 0.06: {"hazmat": "no"}, 0.16: {"oneway": "yes"}, 0.94: {}}
"""The side streets up to each share get these tags. The rest are missing."""


def write_town(folder: Path, side: int, seed: int = 1) -> Path:
    """Write a grid of side × side shifted crossings, with bans, offices in the middle and homes around."""
    rng, path = np.random.default_rng(seed), folder / f"town-{side}.osm.pbf"
    cells = list(itertools.product(range(side), repeat=2))
    number = {cell: at for at, cell in enumerate(cells, 1)}
    places = [np.array(cell) + rng.uniform(-0.2, 0.2, 2) for cell in cells]
    ways, way_of = [], {}
    for (x, y), (east, north) in itertools.product(cells, ((1, 0), (0, 1))):
        line, draw = y if east else x, rng.random()
        tags = (
            {"highway": "secondary"}
            if line % _MAIN_EVERY == 0
            else next(
                ({"highway": "residential"} | own for share, own in _TAGS.items() if draw < share), None
            )
        )
        if tags and (x + east, y + north) in number:
            ends = [number[x, y], number[x + east, y + north]]
            ways.append(
                (
                    ends if rng.random() < 0.5 else ends[::-1],
                    tags | {"name": f"{'Row' if east else 'Avenue'} {line}"},
                )
            )
            way_of[x, y, east] = len(ways)
    for cell in cells:
        is_office = rng.uniform(0.1, 0.3) > np.hypot(*(np.array(cell) / side - 0.5))
        storeys = int(1 + 3 * (1 + np.sin(cell[0] / 7) * np.cos(cell[1] / 5)) * rng.random())
        corners = [len(places) + at for at in (1, 2, 3, 4, 1)]
        places += [np.add(cell, corner) for corner in ((0.3, 0.3), (0.7, 0.3), (0.7, 0.6), (0.3, 0.6))]
        ways.append(
            (corners, {"building": "office" if is_office else "apartments", "building:levels": str(storeys)})
        )
    with osmium.SimpleWriter(path) as writer:
        for at, place in enumerate(places, 1):
            writer.add_node(Node(id=at, location=tuple((10, 50) + place * _BLOCK_METRES * _DEGREES)))
        for at, (nodes, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=at, nodes=nodes, tags=tags))
        for at, (x, y) in enumerate(cells, 1):
            if rng.random() < 0.05 and (x - 1, y, 1) in way_of and (x, y, 0) in way_of:
                members = [
                    ("w", way_of[x - 1, y, 1], "from"),
                    ("n", number[x, y], "via"),
                    ("w", way_of[x, y, 0], "to"),
                ]
                tags = {"type": "restriction", "restriction": "no_left_turn"}
                writer.add_relation(Relation(id=at, members=members, tags=tags))
    return path


def _measure(path: Path) -> list[object]:
    engine.warm_up()
    decoding = once(lambda: sum(len(item.tags) for item in osmium.FileProcessor(path)))[0]
    loading, town = once(lambda: engine.load(path, engine.RoadModel(vehicle="hazmat")))
    memory, cells = resident_peak(), []
    for cost in ("length", "exposure"):
        seconds, front = repeated(lambda cost=cost: once(lambda: engine.solve(town, ("MET", f"MEC:{cost}"))))
        cells += [seconds, proven(front)]
    return [town.arc_count, loading, loading / decoding, memory, *cells]


@click.command()
@click.option("--side", multiple=True, default=(50, 100), help="The crossings along one side of a town.")
def main(side: tuple[int, ...]) -> None:
    """Load each town for a truck with dangerous goods, and solve the trip across it in the morning peak."""
    columns = ["arcs", "load, s", "÷ a plain pass", "peak MB", "length, s", "proven", "exposure, s", "proven"]
    heading("OpenStreetMap towns", columns)
    with tempfile.TemporaryDirectory() as folder:
        for size in side:
            row(*in_new_process(_measure, write_town(Path(folder), size)))


if __name__ == "__main__":
    main()
