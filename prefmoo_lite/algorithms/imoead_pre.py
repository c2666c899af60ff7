"""IMOEA/D-PRE (Yu, Zheng, Shen and Li, 2015), as we read it from Zheng et al. (2016)."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_count
from prefmoo_lite.engine.bundles import GuidedDecomposition
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.subproblems import (
    ASF,
    PBI_UNNORMALIZED,
    SHARED_IDEAL,
    TOWARDS_POINT,
    ZERO,
    Aim,
)


@dataclass(frozen=True, kw_only=True)
class IMOEADPRE(GuidedDecomposition):
    """Weights round the ray from the origin through each point, with Zheng et al.'s form of PBI.

    The region shrinks from the whole simplex to ``epsilon`` over ``shrink_generations``. When
    objectives are normalised, zero has no special meaning, so the ray starts at the ideal point,
    and Tchebycheff replaces PBI as in :class:`InteractiveMOEAD`.

    >>> import prefmoo_lite as pm
    >>> method = pm.IMOEADPRE(reference_point=(0.3, 0.4), epsilon=0.01)
    >>> result = pm.optimize(pm.get_problem("dtlz2", n_obj=2), method, generations=200, seed=1)
    >>> result.F.mean(axis=0).round(1)
    array([0.6, 0.8])
    """

    shrink_generations: int = 100

    def _check(self) -> None:
        super()._check()
        as_count(self.shrink_generations, "shrink_generations", 0)

    def _aim(self, state: State, context: Context) -> tuple[Aim, float]:
        to_go = max(0, self.shrink_generations - self._since_steering(state))
        epsilon = self._widths(context.problem)
        epsilon += (1 - epsilon) * to_go / max(1, self.shrink_generations)
        kind, origin = (ASF, SHARED_IDEAL) if context.normalize else (PBI_UNNORMALIZED, ZERO)
        return Aim(kind, origin, TOWARDS_POINT, epsilon), 1 if to_go else np.inf
