"""The networks that ship with the app."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

from engine import GridSpec, Network, generate
from sample_networks.running_example import running_example
from sample_networks.town import town


@dataclass(frozen=True)
class Sample:
    """A network, and the pair of criteria that shows it best. `load` builds it once."""

    title: str
    criteria: tuple[str, str]
    load: Callable[[], Network]


def _grid(paper_class: int, seed: int) -> Callable[[], Network]:
    return functools.cache(lambda: generate(GridSpec.preset(paper_class, costs="negative", seed=seed)))


SAMPLES = {
    "running-example": Sample("Running example", ("MEC:c1", "MEC:c2"), functools.cache(running_example)),
    "grid-5x8": Sample("5×8 grid", ("MEC:c1", "MEC:c2"), _grid(3, seed=1)),
    "grid-10x10": Sample("10×10 grid", ("MEC:c1", "MEC:c2"), _grid(4, seed=1)),
    "town": Sample("Town with a river and a bypass", ("MET", "MEC:exposure"), functools.cache(town)),
}
