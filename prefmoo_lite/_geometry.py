"""Small pieces of geometry that the pruners and the algorithms share."""

from itertools import chain, combinations
from math import comb
from typing import Any

import numpy as np

from prefmoo_lite._kernels import distances as kernels
from prefmoo_lite._kernels.plain_first import accelerated_by
from prefmoo_lite._types import Bools, Floats, Ints


def unit_scaled(F: Floats) -> Floats:
    """Each objective mapped onto [0, 1]; a constant one becomes 0."""
    low = F.min(axis=0)
    return (F - low) / safe_span(low, F.max(axis=0))


def in_safe_units(F: Floats) -> tuple[Floats, float]:
    """The same shape at a size whose squared distances neither overflow nor vanish, and its unit.

    The unit is a power of four, so no digit changes, also under a square root.
    """
    half_range = F.max(axis=0) / 2 - F.min(axis=0) / 2
    exponent = int(np.frexp(half_range.max())[1]) // 2 * 2
    if abs(exponent) < 100:
        return F, 1.0
    exponent = min(exponent, 1022)
    return np.ldexp(np.where(half_range > 0, F, 0.0), -exponent), 2.0**exponent


def safe_span(low: Floats, high: Floats) -> Floats:
    return np.where(high > low, high - low, 1.0)


def row_sums(terms: Floats) -> Floats:
    """``terms.sum(axis=-1)``, but added strictly from left to right, as the kernels add them."""
    return sum((terms[..., m] for m in range(1, terms.shape[-1])), terms[..., 0])


def all_squared_distances(A: Floats, B: Floats) -> Floats:
    """The squared distance from each row of ``A`` to each row of ``B``."""
    return row_sums((A[:, None] - B) ** 2)


def dominance_matrix(F: Floats) -> Bools:
    """``[a, b]`` is True if row a dominates row b: nowhere worse, and somewhere better."""
    nowhere_worse: Any = (F.T[:, :, None] <= F.T[:, None, :]).all(axis=0)
    return nowhere_worse & ~nowhere_worse.T


def without(rows: Ints, position: int | np.integer) -> Ints:
    """``rows`` less one entry, whose place the last entry takes. The kernels keep this order."""
    rows = rows.copy()
    rows[position] = rows[-1]
    return rows[:-1]


@accelerated_by(kernels.spread_out)
def spread_out(candidates: Floats, n_given: int, count: int) -> Ints:
    """``count`` rows: the first ``n_given``, then always the one farthest from those chosen."""
    chosen, apart = np.empty(count, np.int64), np.full(len(candidates), np.inf)
    for k in range(count):
        chosen[k] = k if k < n_given else apart.argmax()
        apart = np.minimum(apart, row_sums((candidates - candidates[chosen[k]]) ** 2))
    return chosen


def lattice_size(n_obj: int, divisions: int) -> int:
    return comb(divisions + n_obj - 1, n_obj - 1)


def divisions_within(n_obj: int, count: int) -> int:
    """The finest lattice with at most ``count`` points (but at least the corners)."""
    divisions = 1
    while lattice_size(n_obj, divisions + 1) <= count:
        divisions += 1
    return divisions


def lattice(n_obj: int, divisions: int) -> Floats:
    """All vectors of multiples of 1/divisions that sum to 1."""
    slots = divisions + n_obj - 1
    bars = np.fromiter(chain.from_iterable(combinations(range(slots), n_obj - 1)), dtype=np.int64)
    return (np.diff(bars.reshape(-1, n_obj - 1), prepend=-1, append=slots) - 1) / divisions
