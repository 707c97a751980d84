"""Distributions on whole steps, made for many legs at once: from outcomes, as bells and as triangles."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.errors import InputError
from engine.model.distributions import Distributions
from engine.model.periods import spans
from engine.notes import Note

REACH = 3
"""How many standard deviations the possible travel times of a bell reach from the mean."""
MAX_OUTCOMES = 20_000_000
_BATCH_OUTCOMES = 500_000
_NOISE = 1e-11


class OwnedOutcomes(NamedTuple):
    """Travel times in steps with their weights. Each belongs to the distribution `owner`."""

    owner: Longs
    steps: Floats
    weights: Floats


def check_outcomes(count: float) -> None:
    """Raise InputError if distributions would have too many outcomes in all."""
    if count > MAX_OUTCOMES:
        message = (
            f"The travel times would have {count:,.0f} outcomes, and the limit is {MAX_OUTCOMES:,}. "
            "Choose a longer step."
        )
        raise InputError(Note("too-many-outcomes", message, "problem", values={"option": "step_minutes"}))


def on_whole_steps(outcomes: OwnedOutcomes) -> OwnedOutcomes:
    """The outcomes by owner and rising step. One between two steps is shared, which keeps the mean."""
    owner, steps, weights = outcomes
    lower = np.floor(steps)
    above = (steps - lower) * weights
    stride = int(lower.max(initial=0)) + 2
    keys = owner * stride + lower.astype(np.int64)
    keys, weights = np.append(keys, keys[above != 0] + 1), np.append(weights - above, above[above != 0])
    distinct, same = np.unique(keys[weights != 0], return_inverse=True)
    owner, whole = np.divmod(distinct, stride)
    totals = np.bincount(same, weights[weights != 0], len(distinct))
    return OwnedOutcomes(owner, whole.astype(float), np.asarray(totals, float))


def pooled(outcomes: OwnedOutcomes, count: int) -> tuple[Longs, Distributions]:
    """The index of each of so many owners' distributions, and those. Equal ones are stored once."""
    owner, steps, weights = on_whole_steps(outcomes)
    start = np.searchsorted(owner, np.arange(count + 1))
    packed, ends = np.column_stack([steps, weights]).tobytes(), (start * 16).tolist()
    known: dict[bytes, int] = {}
    indices = np.fromiter(
        (known.setdefault(packed[ends[at] : ends[at + 1]], len(known)) for at in range(count)),
        np.int64,
        count,
    )
    firsts = np.unique(indices, return_index=True)[1]
    sizes = np.diff(start)[firsts]
    kept = spans(start[firsts], sizes)
    starts = np.append(0, np.cumsum(sizes)).astype(np.int32)
    return indices, Distributions(starts, steps[kept].astype(np.int32), weights[kept])


def shaped(
    shape: Callable[..., OwnedOutcomes], widths: Floats, *columns: Floats
) -> tuple[Longs, Distributions]:
    """As `pooled`, for the `bells` or `ranges` of these columns, each of which spans at most its width.

    They are made a batch at a time, for making one takes ten times the memory of keeping it.
    """
    (*distinct, widths), of_row = distinct_rows(*columns, widths)
    check_outcomes(widths.sum())
    cuts = np.flatnonzero(np.diff(np.cumsum(widths + 2) // _BATCH_OUTCOMES)) + 1
    batches = zip(*(np.split(column, cuts) for column in distinct), strict=True)
    indices, pools = zip(*(pooled(shape(*batch), len(batch[0])) for batch in batches), strict=True)
    before = np.cumsum([0, *map(len, pools[:-1])])
    sizes = np.concatenate([np.diff(pool.start) for pool in pools])
    of_distinct = np.concatenate([own + first for own, first in zip(indices, before, strict=True)])
    return of_distinct[of_row], Distributions(
        np.append(0, np.cumsum(sizes)).astype(np.int32),
        np.concatenate([pool.steps for pool in pools]),
        np.concatenate([pool.probabilities for pool in pools]),
    )


def distinct_rows(*columns: Floats) -> tuple[list[Floats], Longs]:
    """The distinct combinations of these columns in rising order, and each row's combination."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        own, distinct = pd.factorize(column, sort=True)
        _, firsts, codes = np.unique(codes * len(distinct) + own, return_index=True, return_inverse=True)
    return [column[firsts] for column in columns], codes


def bells(means: Floats, sds: Floats) -> OwnedOutcomes:
    """Normal distributions on whole steps from 1 up, with these means and, if they can, these sds."""
    first, last = np.maximum(1, np.floor(means - REACH * sds)), np.ceil(means + REACH * sds)
    variances = np.minimum(sds**2, 0.6 * (means - first) * (last - means))
    is_narrow = variances <= (means % 1) * (1 - means % 1) + 1e-6  # sharing two steps spreads as much
    sizes = np.where(is_narrow, 0, last - first + 1).astype(np.int64)
    parts = [OwnedOutcomes(np.flatnonzero(is_narrow), means[is_narrow], np.ones(is_narrow.sum()))]
    for size in np.unique(sizes[~is_narrow]).tolist():
        owners = np.flatnonzero(sizes == size)
        steps = first[owners, None] + np.arange(size)
        weights = _fitted_weights(steps - means[owners, None], variances[owners])
        parts.append(OwnedOutcomes(np.repeat(owners, size), steps.ravel(), weights.ravel()))
    return OwnedOutcomes(*map(np.concatenate, zip(*parts, strict=True)))


def _fitted_weights(deviations: Floats, variances: Floats) -> Floats:
    """For each row, the weights exp(a·z + b·z²) of the standardised travel times z that give both moments.

    Newton's method finds a and b, by minimising a convex function whose gradient is the moments' error.
    """
    z = deviations / np.sqrt(variances)[:, None]
    features = np.stack([z, z**2 - 1], axis=1)
    shapes = np.column_stack([np.zeros(len(z)), -0.5 * np.minimum(variances, 1.0)])[:, None, :]
    fitted, active = np.empty(z.shape), np.arange(len(z))
    for _ in range(100):
        weights = np.exp(shapes @ features)
        totals = weights.sum(axis=2, keepdims=True)
        weights /= totals
        fitted[active] = weights[:, 0]
        errors = weights @ features.mT
        going = np.abs(errors).max(axis=(1, 2)) >= 1e-12
        if not going.any():
            break
        active, shapes, features, weights, totals, errors = (
            each[going] for each in (active, shapes, features, weights, totals, errors)
        )
        curvatures = (features * weights) @ features.mT - errors.mT @ errors
        moves = errors @ np.linalg.pinv(curvatures, hermitian=True)
        with np.errstate(over="ignore"):
            while (
                worse := np.exp((shapes - moves) @ features).sum(axis=2) > totals[:, 0] * (1 + 1e-12)
            ).any():
                moves[worse[:, 0]] /= 2
        shapes = shapes - moves
    return fitted


def ranges(least: Floats, likeliest: Floats, greatest: Floats, means: Floats) -> OwnedOutcomes:
    """Triangular distributions. A mean that is too near one end for a triangle gets a mixture of two.

    One spans the whole range, so the worst case stays possible. The other's mean is twice as near that end.
    """
    whole = triangles(least, likeliest, greatest)
    own = (least + likeliest + greatest) / 3
    is_low, is_high = (likeliest == least) & (means < own), (likeliest == greatest) & (means > own)
    skewed = np.flatnonzero((is_low | is_high) & (np.abs(means - own) > _NOISE))
    end, near = likeliest[skewed], (means - likeliest)[skewed] / 2
    narrow = triangles(np.minimum(end, end + 3 * near), end, np.maximum(end, end + 3 * near))
    shares = np.ones(len(means))
    shares[skewed] = near / (own[skewed] - end - near)
    owners = skewed[narrow.owner]
    weights = np.append(whole.weights * shares[whole.owner], narrow.weights * (1 - shares[owners]))
    return OwnedOutcomes(np.append(whole.owner, owners), np.append(whole.steps, narrow.steps), weights)


def triangles(least: Floats, likeliest: Floats, greatest: Floats) -> OwnedOutcomes:
    """Triangular distributions X on whole steps, with their means kept.

    A value between two steps is shared between them. So step k gets E[max(0, 1 - |X - k|)], which is the
    second difference at k of E[max(0, k - X)].
    """
    first = np.floor(least).astype(np.int64)
    sizes = np.ceil(greatest).astype(np.int64) - first + 1
    owner, steps = np.repeat(np.arange(len(least)), sizes), spans(first, sizes).astype(float)
    low, top, high = least[owner], likeliest[owner], greatest[owner]
    # Right of the top, the mirror image gives the same without large terms that cancel.
    right = steps > top
    at, top = np.where(right, high - steps, steps - low), np.where(right, high - top, top - low)
    below, here, above = (_shortfall(at + shift, top, high - low) for shift in (-1, 0, 1))
    weights = below - 2 * here + above
    possible = weights > _NOISE
    return OwnedOutcomes(owner[possible], steps[possible], weights[possible])


def _shortfall(x: Floats, top: Floats, width: Floats) -> Floats:
    """E[max(0, x - X)] for X triangular on [0, width], with its mode at `top`."""
    rising, falling = np.clip(x, 0, top), np.clip(x, top, width) - top
    with np.errstate(all="ignore"):
        left = np.nan_to_num(rising**3 / (3 * width * top))
        right = np.nan_to_num((falling * top + falling**2 - falling**3 / (3 * (width - top))) / width)
    return np.asarray(left + right + np.maximum(x - width, 0))


def deviations(distributions: Distributions) -> Floats:
    """The standard deviation of each distribution."""
    apart = distributions.steps - np.repeat(distributions.mean, np.diff(distributions.start))
    return np.asarray(
        np.sqrt(np.add.reduceat(distributions.probabilities * apart**2, distributions.start[:-1]))
    )
