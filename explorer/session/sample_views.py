"""Views of samples and generated grids. Networks never change, so all sessions share one copy."""

import functools

from engine import GridSpec, InputError, generate
from explorer.session.view import NetworkSource, View
from sample_networks import SAMPLES

DEFAULT_SAMPLE = "town"
# A page cannot be stopped while it makes a grid, and any link can ask for one. These take a few seconds.
MOST_GRID_NODES = 6_400
MOST_GRID_OUTCOMES = 1_000_000


@functools.cache
def sample_view(key: str) -> View:
    """A sample under its default settings, with the criteria that suit it."""
    sample = SAMPLES[key]
    return View.of(sample.load(), NetworkSource("sample", key), sample.criteria)


@functools.lru_cache(maxsize=2)
def grid_view(spec: GridSpec) -> View:
    """A generated grid under its default settings. Raises InputError at once if making it would take long."""
    _check_quick(spec)
    return View.of(generate(spec), NetworkSource("grid", spec=spec), ("MEC:c1", "MEC:c2"))


def _check_quick(spec: GridSpec) -> None:
    remedy = 'Or write it to a file with "stdn generate", and open that.'
    nodes = spec.base * spec.height
    if nodes > MOST_GRID_NODES:
        raise InputError(
            f"The app makes grids of up to {MOST_GRID_NODES:,} nodes, not {nodes:,}. "
            f"Make it smaller. {remedy}"
        )
    # There is one distribution for each off-peak mean and each height of a peak.
    least, most = spec.off_peak_times
    distributions = min(most - least + 1, 4 * nodes) * (spec.peak_ramp + 1 if spec.peaks else 1)
    typical_mean = (least + most) / 2 * (1 + spec.peak_increase / 2 if spec.peaks else 1)
    outcomes = round(distributions * (2 * spec.spread * typical_mean + 2))
    if outcomes > MOST_GRID_OUTCOMES:
        raise InputError(
            f"This grid's travel times would have about {outcomes:,} outcomes, and the app makes up to "
            f"{MOST_GRID_OUTCOMES:,}. Narrow the off-peak times, the spread or the peaks' ramp. {remedy}"
        )
