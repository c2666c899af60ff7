"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

from dataclasses import dataclass

from prefmoo_lite._types import Floats
from prefmoo_lite.engine.generational import Generational, Survivors
from prefmoo_lite.engine.sorting import fill_by_crowding, objective_orders, pareto_ranks
from prefmoo_lite.engine.state import Context, State


@dataclass(frozen=True, kw_only=True)
class NSGA2(Generational):
    """Survival by Pareto front, then by crowding distance. It aims at the whole front.

    >>> import prefmoo_lite as pm
    >>> result = pm.optimize(pm.get_problem("zdt1"), pm.NSGA2(), generations=250, seed=1)
    >>> round(pm.metrics.hypervolume(result.F, (2, 2)), 2)
    3.66
    """

    def _survive(self, F: Floats, n_keep: int, state: State, context: Context) -> Survivors:
        orders = objective_orders(F)
        return fill_by_crowding(F, pareto_ranks(F, orders, n_keep), n_keep, orders)
