"""MOEA/D (Zhang and Li, 2007), by default in the differential-evolution form of 2009."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import one_of
from prefmoo_lite.engine.decomposition import Decomposition
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.subproblems import EVERYWHERE, SCALARIZING, SHARED_IDEAL, Aim


@dataclass(frozen=True, kw_only=True)
class MOEAD(Decomposition):
    """One subproblem per weight vector, spread over the whole front.

    ``scalarizing`` is ``"weighted_sum"``, ``"tchebycheff"``, ``"asf"``, ``"pbi"``, or
    ``"pbi_unnormalized"``, which is PBI as Zheng et al. (2016) print it.

    >>> import prefmoo_lite as pm
    >>> method = pm.MOEAD(scalarizing="pbi", crossover="sbx", pop_size=91)
    >>> result = pm.optimize(pm.get_problem("dtlz2"), method, generations=300, seed=1)
    >>> round(pm.metrics.sum_of_squares(result.F), 2)
    1.0
    """

    scalarizing: str = "tchebycheff"

    def _check(self) -> None:
        super()._check()
        one_of(self.scalarizing, SCALARIZING, "scalarizing")

    def _aim(self, state: State, context: Context) -> tuple[Aim, float]:
        everywhere = np.ones(context.problem.n_obj)
        return Aim(
            SCALARIZING.index(self.scalarizing), SHARED_IDEAL, EVERYWHERE, everywhere
        ), np.inf
