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
    spec: GridSpec | None = None


def _grid(title: str, paper_class: int) -> Sample:
    spec = GridSpec.preset(paper_class, costs="negative", seed=1)
    return Sample(title, ("MEC:c1", "MEC:c2"), functools.cache(lambda: generate(spec)), spec)


SAMPLES = {
    "running-example": Sample("Running example", ("MEC:c1", "MEC:c2"), functools.cache(running_example)),
    "grid-5x8": _grid("5×8 grid", 3),
    "grid-10x10": _grid("10×10 grid", 4),
    "town": Sample("Town with a river and a bypass", ("MET", "MEC:exposure"), functools.cache(town)),
}
