"""A method written outside the package, as the manual describes."""

from dataclasses import dataclass

import numpy as np
import pytest

import prefmoo_lite as pm
from prefmoo_lite import engine
from tests.helpers import own_problem


def test_a_method_written_for_the_first_release_works():
    from prefmoo_lite.algorithms.generational import Generational
    from prefmoo_lite.algorithms.sorting import fill_by_fronts, pareto_ranks

    @dataclass(frozen=True, kw_only=True)
    class BestSums(Generational):
        def _survive(self, F, n_keep, state, context):
            return fill_by_fronts(pareto_ranks(F), F.sum(axis=1), n_keep)

    # f1 + (1 - f1)² is least at one half.
    result = pm.optimize(own_problem(), BestSums(pop_size=30), 60, seed=1)
    assert abs(np.median(result.F[:, 0]) - 0.5) < 0.02


@pytest.mark.filterwarnings("ignore:.*has collapsed")
def test_a_guided_method_can_be_steered():
    class Nearest(engine.Guided, engine.Generational):
        def _survive(self, F, n_keep, state, context):
            distance = np.linalg.norm(F - context.points[0], axis=1)
            return engine.fill_by_fronts(engine.pareto_ranks(F), distance, n_keep)

    run = pm.Run(own_problem(), Nearest(reference_point=(0.2, 0.64), pop_size=30), seed=1)
    assert abs(np.median(run.advance(60).F[:, 0]) - 0.2) < 0.02
    run.steer(reference_point=(0.7, 0.09))
    assert abs(np.median(run.advance(100).F[:, 0]) - 0.7) < 0.02


@pytest.mark.parametrize("seed", range(20))
def test_any_ranks_fill_in_the_order_of_rank_and_penalty(seed):
    rng = np.random.default_rng(seed)
    rank, penalty = rng.choice([-3, 0, 0.5, 1000], 12), rng.choice([-np.inf, 0, 1, 2, np.inf], 12)
    n_keep = rng.integers(1, 13)
    rows, _ = engine.fill_by_fronts(list(rank), penalty, n_keep)
    assert sorted(rows) == sorted(np.lexsort([penalty, rank])[:n_keep])


@pytest.mark.parametrize(
    ("step", "arguments", "message"),
    [
        (engine.fill_by_fronts, ([0, 1], [0.0], 1), "one number for each row"),
        (engine.fill_by_fronts, ([0, 1], [0.0, np.nan], 1), "penalty is NaN in row 1"),
        (engine.fill_by_fronts, ([0, 1], [0.0, 1.0], 3), "only 2 rows"),
        (engine.fill_by_fronts, ([0, 1], [0.0, 1.0], 0), "n_keep"),
        (engine.pareto_ranks, ([1.0, 2.0],), "one row for each solution"),
        (engine.pareto_ranks, ([[1.0, np.nan]],), "NaN"),
    ],
)
def test_a_slip_in_an_own_method_is_named(step, arguments, message):
    with pytest.raises(ValueError, match=message):
        step(*arguments)


@pytest.mark.parametrize("wrong", [None, np.arange(4), (np.arange(4), np.zeros(4))])
def test_a_survival_step_that_returns_something_else_is_told_what_to_return(wrong):
    class Mine(engine.Generational):
        def _survive(self, F, n_keep, state, context):
            return wrong

    with pytest.raises(ValueError, match=r"Mine._survive must return .* fill_by_fronts"):
        pm.optimize(own_problem(), Mine(pop_size=4), 1, seed=1)
