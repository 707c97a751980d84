"""Views of samples and generated grids. Networks never change, so all sessions share one copy."""

import functools
import math
from dataclasses import replace

from engine import Front, GridSpec, InputError, generate
from explorer.session.view import NetworkSource, View
from sample_networks import SAMPLES

DEFAULT_SAMPLE = "town"
# A page cannot be stopped while it makes a grid, and any link can ask for one. These take a few seconds.
MOST_GRID_NODES = 6_400
MOST_GRID_OUTCOMES = 1_000_000
_ROOM = 1.25
"""Other routes may need longer than the one that showed the horizon to be short."""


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


def longer_grid(view: View, *fronts: Front | None) -> GridSpec | None:
    """The generated grid in view with a longer horizon, if its own removes routes from these fronts."""
    source = view.source
    spec = SAMPLES[source.name].spec if source.kind == "sample" else source.spec
    notes = (note for front in fronts if front for note in front.warnings)
    needs = [int(str(note.values["needed"])) for note in notes if note.kind == "horizon-removes-routes"]
    return replace(spec, horizon=math.ceil(_ROOM * max(needs))) if spec and needs else None


def with_grid(view: View, spec: GridSpec) -> View:
    """The same question, asked of another grid."""
    grid = grid_view(spec)
    return replace(view.carried_to(grid.network), source=grid.source)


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
