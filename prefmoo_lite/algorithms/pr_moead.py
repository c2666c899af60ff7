"""PR-MOEA/D and two-level pruning, as we read Sudeng and Wattanapongsakorn (2015)."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_count, as_fractions
from prefmoo_lite._types import Vector
from prefmoo_lite.engine.bundles import GuidedDecomposition
from prefmoo_lite.engine.ranges import ranges_of
from prefmoo_lite.engine.result import Result
from prefmoo_lite.engine.run import optimize
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.subproblems import (
    ASF,
    AT_CENTRE,
    EVERYWHERE,
    SHARED_IDEAL,
    Aim,
    direction,
)
from prefmoo_lite.problems import Problem
from prefmoo_lite.pruning import prune_asa


@dataclass(frozen=True, kw_only=True)
class PRMOEAD(GuidedDecomposition):
    """Tchebycheff MOEA/D, focused on the solution nearest each point.

    It covers the whole front for ``refocus_every`` generations. Then, and again at that interval,
    it draws its weights to within ``epsilon`` of the weight of the nearest solution. On a test
    problem it mates without neighbourhoods.

    >>> import prefmoo_lite as pm
    >>> method = pm.PRMOEAD(reference_point=(0.2, 0.2), pop_size=100)
    >>> result = pm.optimize(pm.get_problem("zdt1"), method, generations=1000, seed=1)
    >>> result.F.mean(axis=0).round(1)
    array([0.4, 0.4])
    """

    pop_size: int = 300
    mutation_prob: float | None = 0.1
    refocus_every: int = 25

    _published = {
        "crossover": "de",
        "n_neighbors": 20,
        "neighbor_mating": 0.0,
        "max_replacements": None,
    }

    def _check(self) -> None:
        super()._check()
        as_count(self.refocus_every, "refocus_every")

    def _aim(self, state: State, context: Context) -> tuple[Aim, float]:
        periods, into_period = divmod(self._since_steering(state), self.refocus_every)
        if periods and into_period == 0:
            _refocus(state, context)
        # Our weights are directions, and Tchebycheff along a direction is the ASF.
        aim = Aim(
            ASF, SHARED_IDEAL, AT_CENTRE if periods else EVERYWHERE, self._widths(context.problem)
        )
        return aim, self.refocus_every - into_period


def _refocus(state: State, context: Context) -> None:
    scale = ranges_of(state, context).scale
    candidates = state.F[state.violation == state.violation.min()]
    for point, centre in zip(context.points, state.memory["centres"]):
        nearest = candidates[np.linalg.norm((candidates - point) * scale, axis=1).argmin()]
        direction(nearest, state.memory["ideals"][-1], scale, centre)


def optimize_two_level(
    problem: Problem,
    algorithm: GuidedDecomposition,
    generations: int,
    *,
    eta: float | Vector,
    seed: int | None = None,
) -> tuple[Result, Result]:
    """The two-level strategy: find the regions of interest, then prune each one by ASA.

    Returns the result before and after pruning.

    >>> import prefmoo_lite as pm
    >>> method = pm.PRMOEAD(reference_point=(0.2, 0.2), pop_size=100)
    >>> zdt1 = pm.get_problem("zdt1")
    >>> region, pruned = pm.optimize_two_level(zdt1, method, 500, eta=0.99, seed=1)
    >>> len(pruned.F) < len(region.F)
    True
    """
    biases = as_fractions(eta, problem.names, "eta")
    region = optimize(problem, algorithm, generations, seed=seed)
    kept: list[int] = []
    for point in np.unique(region.serves):
        rows = np.flatnonzero(region.serves == point)
        kept.extend(rows[prune_asa(region.F[rows], biases, maximize=problem.maximize)])
    return region, region.take(sorted(kept))
