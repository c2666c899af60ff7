"""WASF-GA (Ruiz, Saborido and Luque, 2015): one solution for each direction from a point."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_count, as_number
from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import first_smallest, swap_points, to_columns
from prefmoo_lite._types import Floats, Ints
from prefmoo_lite.engine.algorithm import Guided
from prefmoo_lite.engine.generational import Generational, Survivors
from prefmoo_lite.engine.landmarks import best_row
from prefmoo_lite.engine.mating import dominance_tournament
from prefmoo_lite.engine.ranges import outline_of, ranges_of
from prefmoo_lite.engine.scaling import scaled_gaps, without_constants
from prefmoo_lite.engine.sorting import fill_by_fronts
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.weights import wasfga_weights


@lean_kernel
def achievement(gaps: Floats, weights: Floats, rho: float, count: int, out: Floats) -> None:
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
def classify(gaps: Floats, weights: Floats, rho: float, n_keep: int) -> tuple[Ints, Floats]:
    """Step 4: each weight vector in turn takes its best remaining solution into the front."""
    columns, left = to_columns(gaps), len(gaps)
    row_of, values = np.arange(left), np.empty((2, left))
    front, score = np.empty(left, np.int32), np.zeros(left)
    level = 0
    while len(gaps) - left < n_keep:
        for w in range(min(len(weights), left)):
            achievement(columns, weights[w], rho, left, values)
            best = first_smallest(values[0], left)
            front[row_of[best]], score[row_of[best]] = level, values[0, best]
            left -= 1
            swap_points(columns, best, left)
            row_of[best] = row_of[left]
        level += 1
    for k in range(left):
        front[row_of[k]] = level
    return fill_by_fronts(front, score, n_keep)


@dataclass(frozen=True, kw_only=True)
class WASFGA(Guided, Generational):
    """Covers the region of interest of one reference point, achievable or not.

    ``n_weights`` is the paper's N_μ, the number of solutions to show; by default ``pop_size``.
    ``rho`` weighs the sum that is added to the worst shortfall, to break ties.
    ``ideal`` and ``nadir`` scale the objectives, and are estimated if left out. If the reference
    point names only some objectives, the result also holds the best design seen that meets it.

    >>> import prefmoo_lite as pm
    >>> method = pm.WASFGA(reference_point=(0.8, 0.6), n_weights=10)
    >>> result = pm.optimize(pm.get_problem("zdt1"), method, generations=300, seed=1)
    >>> len(result.F), bool((result.F <= (0.8, 0.6)).all())
    (10, True)
    """

    pop_size: int = 200
    n_weights: int | None = None
    rho: float = 0.001

    _takes_several = False
    _always_scales = True
    _covers_region = True

    def _check(self) -> None:
        super()._check()
        as_number(self.rho, "rho")
        if self.n_weights is not None and as_count(self.n_weights, "n_weights") > self.pop_size:
            raise ValueError(
                f"n_weights must be at most pop_size={self.pop_size}, got {self.n_weights}"
            )

    def _mate(self, state: State, count: int) -> Ints:
        return dominance_tournament(state.rng, state.F, state.violation, count)

    def _survive(self, F: Floats, n_keep: int, state: State, context: Context) -> Survivors:
        gaps = scaled_gaps(F, context.points[0], ranges_of(state, context).span)
        gaps, _ = without_constants(gaps, context.points)
        weights = wasfga_weights(gaps.shape[1], self.n_weights or self.pop_size)
        return classify(gaps, weights, float(self.rho), n_keep)

    def _shown(self, state: State, context: Context) -> tuple[Floats, Floats, Ints | None]:
        first_front = (state.violation == 0) & (state.memory["merit"][:, 0] == 0)
        X, F = state.X[first_front], state.F[first_front]
        known_X, known_F = outline_of(state)
        if context.partial and len(F) and len(known_F):
            # Our addition: the best design under a limit lies at the region's edge, off the lines.
            low, _, _, scale = ranges_of(state, context)
            row = best_row(known_F, context.wishes[0], low, scale)
            X, F = np.vstack([X, known_X[row]]), np.vstack([F, known_F[row]])
        return X, F, None
