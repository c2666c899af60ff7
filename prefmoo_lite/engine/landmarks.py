"""A set's landmarks: its best and its worst row in each objective, and its best for each wish."""

import numpy as np

from prefmoo_lite._compile import lean_kernel
from prefmoo_lite._types import Floats, Ints

# The wishes, each objective's best value, and its scale.
Aims = tuple[Floats, Floats, Floats]


@lean_kernel
def shortfall(f: Floats, wish: Floats, low: Floats, scale: Floats) -> float:
    """The ASF: the worst scaled shortfall from a wish, over the objectives with a scale above 0.

    Where the wish leaves objectives out, a design that meets it scores below 0, and the lower the
    nearer it brings those to their best values.
    """
    named, free, partial = -np.inf, 0.0, False
    for m in range(len(f)):
        if scale[m] > 0 and np.isnan(wish[m]):
            free, partial = max(free, (f[m] - low[m]) * scale[m]), True
        elif scale[m] > 0:
            named = max(named, (f[m] - wish[m]) * scale[m])
    return -1 / (1 + free) if partial and named <= 0 else named


@lean_kernel
def best_row(F: Floats, wish: Floats, low: Floats, scale: Floats) -> int:
    best, least = 0, np.inf
    for i in range(len(F)):
        value = shortfall(F[i], wish, low, scale)
        if value < least:
            best, least = i, value
    return best


@lean_kernel
def find_landmarks(F: Floats, aims: Aims, rows: Ints) -> None:
    """The best row in each objective, then the worst in each, then the best for each wish."""
    n_obj, (wishes, low, scale) = F.shape[1], aims
    for m in range(n_obj):
        best, worst = 0, 0
        for i in range(len(F)):
            best, worst = i if F[i, m] < F[best, m] else best, i if F[i, m] > F[worst, m] else worst
        rows[m], rows[n_obj + m] = best, worst
    for p in range(len(wishes)):
        rows[2 * n_obj + p] = best_row(F, wishes[p], low, scale)


@lean_kernel
def challenge(row: int, F: Floats, aims: Aims, landmarks: Ints) -> None:
    """Update the landmarks for one new row. As in a full search, a tie goes to the earlier row."""
    n_obj, (wishes, low, scale) = F.shape[1], aims
    for k, holder in enumerate(landmarks):
        if k < n_obj:
            mine, theirs = F[row, k], F[holder, k]
        elif k < 2 * n_obj:
            mine, theirs = -F[row, k - n_obj], -F[holder, k - n_obj]
        else:
            mine = shortfall(F[row], wishes[k - 2 * n_obj], low, scale)
            theirs = shortfall(F[holder], wishes[k - 2 * n_obj], low, scale)
        if mine < theirs or (mine == theirs and row < holder):
            landmarks[k] = row


@lean_kernel
def breaks_a_record(f: Floats, F: Floats, aims: Aims, landmarks: Ints) -> bool:
    """Whether ``f`` lies beyond an end, or serves a wish better than any row."""
    n_obj, (wishes, low, scale), record = len(f), aims, False
    for m in range(n_obj):
        record |= (f[m] < F[landmarks[m], m]) | (f[m] > F[landmarks[n_obj + m], m])
    for p in range(len(wishes)):
        holder = F[landmarks[2 * n_obj + p]]
        record |= shortfall(f, wishes[p], low, scale) < shortfall(holder, wishes[p], low, scale)
    return record
