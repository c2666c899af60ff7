"""The exact front of redundancy allocation, by dynamic programming over the subsystems."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb

import moocore
import numpy as np

from prefmoo_lite._types import Floats, Ints

_MOST_MIXES = 1_000_000
_MERGE_BATCH = 2_000_000
# Sums of decimals are rounded, so that 0.1 + 0.2 ties with 0.3.
DECIMALS = 10


def exact_front(components: Sequence[Floats], most: int) -> tuple[Floats, Floats]:
    """Each Pareto-optimal (reliability, cost, weight), by rising cost, and its component counts."""
    # A dominated partial design stays dominated whatever is added to it, so it can go.
    front = np.array([[1.0, 0.0, 0.0]])
    stages = []
    for types in components:
        counts, mixes = _best_mixes(types, most)
        front, earlier, mix = _in_series(front, mixes)
        stages.append((earlier, counts[mix]))
    order = rows = np.lexsort((front[:, 2], front[:, 1]))
    parts = []
    for earlier, counts in reversed(stages):
        parts.append(counts[rows])
        rows = earlier[rows]
    return front[order], np.hstack(parts[::-1])


def _undominated(points: Floats) -> Ints:
    return np.flatnonzero(moocore.is_nondominated(points, maximise=[True, False, False]))


def _best_mixes(types: Floats, most: int) -> tuple[Floats, Floats]:
    """The non-dominated ways to fill one subsystem: their counts and their objectives."""
    n_types = len(types)
    if comb(n_types + most, most) > _MOST_MIXES:
        raise ValueError(
            f"{n_types} component types in up to {most} places give over {_MOST_MIXES:,} mixes, "
            "too many for the exact front; use an optimiser"
        )
    # The extra type is an empty place; the last mix, all empty, is not allowed.
    places = np.array(list(combinations_with_replacement(range(n_types + 1), most))[:-1])
    counts = np.column_stack([(places == j).sum(axis=1) for j in range(n_types)]).astype(float)
    reliability = 1 - np.float_power(1 - types[:, 0], counts).prod(axis=1)
    mixes = np.column_stack([reliability, (counts @ types[:, 1:]).round(DECIMALS)])
    best = _undominated(mixes)
    return counts[best], mixes[best]


def _in_series(front: Floats, mixes: Floats) -> tuple[Floats, Ints, Ints]:
    """The non-dominated joins of a partial design and a mix, and the row of each that they use."""
    kept, codes = np.empty((0, 3)), np.empty(0, dtype=np.int64)
    step = max(1, _MERGE_BATCH // len(front))
    for start in range(0, len(mixes), step):
        joined, rows = _joins(front, mixes[start : start + step])
        kept, codes = np.vstack([kept, joined]), np.r_[codes, start * len(front) + rows]
        best = _undominated(kept)
        kept, codes = kept[best], codes[best]
    return kept, codes % len(front), codes // len(front)


def _joins(front: Floats, mixes: Floats) -> tuple[Floats, Ints]:
    """Joins of each mix with each partial design, numbered mix by mix, less some dominated ones."""
    reliability = np.outer(mixes[:, 0], front[:, 0]).ravel()
    (costs, cost), (weights, weight) = (_sums(mixes[:, m], front[:, m]) for m in (1, 2))
    rows = np.arange(len(reliability))
    if len(costs) * len(weights) < len(rows):
        # Many joins share a cost and a weight, and a table finds the best of each without sorting.
        cell, best = cost * len(weights) + weight, np.zeros(len(costs) * len(weights))
        np.maximum.at(best, cell, reliability)
        rows = rows[reliability == best[cell]]
    return np.column_stack([reliability[rows], costs[cost[rows]], weights[weight[rows]]]), rows


def _sums(a: Floats, b: Floats) -> tuple[Floats, Ints]:
    """The distinct values of a[i] + b[j], and which of them each pair gives."""
    distinct, which = np.unique(b, return_inverse=True)
    sums, table = np.unique((a[:, None] + distinct).round(DECIMALS), return_inverse=True)
    return sums, table.reshape(len(a), -1)[:, which].ravel()
