"""Carrying a network's dated trips over to its edited copy."""

from collections import Counter

import numpy as np

from engine.arrays import Floats, Longs
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.model.records import ArcName, Records


def carried(before: Network, after: Network, sources: Longs) -> Records | None:
    """The records under the arcs' new names, with the factors by which their mean travel times have changed.

    `sources` is each arc's index before, or -1. Records of arcs that no name tells apart are dropped.
    """
    old = before.records
    if old is None:
        return None
    names = [after.arc_name(arc) for arc in range(after.arc_count)]
    uses, places = Counter(names), {name: place for place, name in enumerate(old.arcs)}
    tables = PeriodTable.of(before.legs), PeriodTable.of(after.legs)
    kept: list[ArcName] = []
    edits, renumbered = {}, np.full(len(old.arcs), -1)
    for arc, (name, source) in enumerate(zip(names, sources.tolist(), strict=True)):
        if source < 0 or uses[name] > 1 or (was := before.arc_name(source)) not in places:
            continue
        renumbered[places[was]] = len(kept)
        kept.append(name)
        rows = tables[0].with_rows([source]).compacted(), tables[1].with_rows([arc]).compacted()
        changes = rows[0].times, rows[1].times, *old.edits.get(was, ())[:1]
        steps = np.unique(np.concatenate(changes).astype(np.int64))
        steps = steps[steps < (after.repeats.stop if after.repeats else after.horizon)]
        ratios = _means(after, rows[1], steps) / _means(before, rows[0], steps)
        factors = (np.nan_to_num(ratios, nan=1.0) * old.factor(was, steps)).round(9)
        if (factors != 1).any():
            begins = np.diff(factors, prepend=0) != 0
            edits[name] = steps[begins].astype(float), factors[begins]
    own = renumbered[old.arc] >= 0
    if not own.any():
        return None
    return Records(
        tuple(kept), renumbered[old.arc[own]], old.day[own], old.entered[own], old.seconds[own], edits
    )


def _means(network: Network, row: PeriodTable, steps: Longs) -> Floats:
    """An arc's mean travel time at these steps, and NaN where it is closed."""
    legs = row.look_up(row.profile, steps.clip(max=row.horizon - 1))
    return np.append(network.distributions.mean, np.nan)[legs]
