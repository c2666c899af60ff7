"""The compiled form of ``algorithms/wasfga.py``."""

import numpy as np

from prefmoo_lite._kernels.arrays import first_smallest, swap_points, to_columns
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._kernels.selection import fill_by_fronts
from prefmoo_lite._types import Floats, Ints


@lean_kernel
def _achievement(gaps: Floats, weights: Floats, rho: float, count: int, out: Floats) -> None:
    """Wierzbicki's ASF (Eq. 2) of the first ``count`` columns of ``gaps``, into ``out[0]``."""
    worst, total, last = out[0], out[1], len(weights) - 1
    # The first objective starts both, and the last ends them: two passes fewer over the rows.
    weight, gap = weights[0], gaps[0]
    for j in range(count):
        worst[j], total[j] = weight * gap[j], weight * gap[j] if last else 0.0
    for m in range(1, last):
        weight, gap = weights[m], gaps[m]
        for j in range(count):
            worst[j] = max(worst[j], weight * gap[j])
            total[j] += weight * gap[j]
    weight, gap = weights[last], gaps[last]
    for j in range(count):
        worst[j] = max(worst[j], weight * gap[j]) + rho * (total[j] + weight * gap[j])


@kernel
def classify_and_select(
    gaps: Floats, weights: Floats, rho: float, n_keep: int
) -> tuple[Ints, Floats]:
    columns, left = to_columns(gaps), len(gaps)
    row_of, values = np.arange(left), np.empty((2, left))
    front, score = np.empty(left, np.int32), np.zeros(left)
    level = 0
    while len(gaps) - left < n_keep:
        for w in range(min(len(weights), left)):
            _achievement(columns, weights[w], rho, left, values)
            best = first_smallest(values[0], left)
            front[row_of[best]], score[row_of[best]] = level, values[0, best]
            left -= 1
            swap_points(columns, best, left)
            row_of[best] = row_of[left]
        level += 1
    for k in range(left):
        front[row_of[k]] = level
    return fill_by_fronts(front, score, n_keep)
