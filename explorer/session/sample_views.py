"""Views of samples and generated grids. Networks never change, so all sessions share one copy."""

import functools

from engine import GridSpec, generate
from explorer.session.view import NetworkSource, View
from sample_networks import SAMPLES

DEFAULT_SAMPLE = "town"


@functools.cache
def sample_view(key: str) -> View:
    """A first look at a sample."""
    sample = SAMPLES[key]
    return View.of(sample.load(), NetworkSource("sample", key), sample.criteria)


@functools.lru_cache(maxsize=2)
def grid_view(spec: GridSpec) -> View:
    """A first look at a generated grid."""
    return View.of(generate(spec), NetworkSource("grid", spec=spec), ("MEC:c1", "MEC:c2"))
