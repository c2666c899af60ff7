"""The estimate of the ranges, given bounds, and wishes for some objectives only."""

import numpy as np
import pytest
from hypothesis import given
from scipy.spatial.distance import cdist

import prefmoo_lite as pm
from prefmoo_lite._kernels.archive import admit, members_of
from prefmoo_lite.engine.ranges import with_penalties_compressed
from tests.helpers import (
    GUIDED,
    Logged,
    assert_same,
    curve,
    make,
    on_sphere,
    own_problem,
    point_sets,
)

CRASH = pm.get_problem("crash")
pytestmark = pytest.mark.filterwarnings("ignore:.*has collapsed")


@pytest.mark.parametrize("method", GUIDED)
def test_the_ranges_do_not_shrink_with_the_population(method):
    run = pm.Run(own_problem(), make(method, (0.3, 0.45), pop_size=50), seed=1)
    for _ in range(3):
        result = run.advance(40)
        np.testing.assert_allclose([result.ideal, result.nadir], [(0, 0), (1, 1)], atol=0.12)
    assert np.ptp(np.percentile(result.F[:, 0], [10, 90])) < 0.5


@pytest.mark.parametrize("method", [pm.WASFGA, pm.InteractiveMOEAD])
def test_best_agrees_with_a_choice_from_the_exact_front(method):
    front, wish = CRASH.pareto_front(), np.array([1670, 7.0, 0.08])
    span = np.ptp(front, axis=0)
    result = pm.optimize(CRASH, method(reference_point=wish), seed=1, evaluations=20_000)
    np.testing.assert_allclose(result.nadir - result.ideal, span, rtol=0.15)
    np.testing.assert_allclose(
        ((result.F[result.best] - wish) / span).max(),
        ((front - wish) / span).max(axis=1).min(),
        atol=0.01,
    )


@pytest.mark.parametrize("method", GUIDED)
@pytest.mark.parametrize("problem", [own_problem(), pm.get_problem("zdt1")], ids=["own", "suite"])
def test_given_bounds_scale_the_pick(method, problem):
    settings = {"ideal": {"f2": 0, "f1": 0}, "nadir": (1, 8)}
    result = pm.optimize(problem, make(method, (0.1, 0.1), **settings), 30, seed=1)
    assert (result.ideal.tolist(), result.nadir.tolist()) == ([0, 0], [1, 8])
    assert result.best[0] == ((result.F - 0.1) / (1, 8)).max(axis=1).argmin()
    with pytest.raises(ValueError, match="ideal must be at least as good as nadir"):
        pm.Run(problem, make(method, ideal=(2, 0), nadir=(1, 1)))


@pytest.mark.parametrize("method", GUIDED)
def test_a_wish_for_one_objective_is_met_and_the_other_made_good(method):
    problem = own_problem(names=["cost", "risk"])
    result = pm.optimize(problem, make(method, {"cost": 0.3}, pop_size=50), 100, seed=1)
    assert 0.27 < result.F[result.best[0], 0] <= 0.3
    assert result.best[0] == pm.rank_reference(result.to_frame(), {"cost": 0.3})[0]
    assert result.reference_points[0, 0] == 0.3 and np.isfinite(result.reference_points).all()
    assert_same(result, pm.optimize(problem, make(method, (0.3, None), pop_size=50), 100, seed=1))


@pytest.mark.parametrize("method", [pm.WASFGA, pm.InteractiveMOEAD, pm.PMOGA])
def test_a_run_is_steered_to_a_partial_wish_and_saved(method, tmp_path):
    run = pm.Run(pm.get_problem("zdt1"), make(method, (0.2, 0.6), pop_size=60), seed=1)
    run.advance(100)
    run.steer(reference_point={"f2": 0.2})
    run.save(tmp_path / "run")
    result = run.advance(300)
    assert 0.15 < result.F[result.best[0], 1] <= 0.2
    assert_same(pm.Run.load(tmp_path / "run").advance(300), result)


@pytest.mark.parametrize("seed", range(5))
def test_wasfga_offers_the_best_design_that_it_saw_under_a_limit(seed):
    logged = Logged(curve)
    method = pm.WASFGA(reference_point={"f1": 0.5}, pop_size=20, n_weights=3)
    result = pm.optimize(own_problem(logged), method, 10, seed=seed)
    seen = curve(np.array(logged.designs))
    assert result.F[result.best[0], 1] == seen[seen[:, 0] <= 0.5, 1].min()


@pytest.mark.parametrize(
    ("wish", "message"), [((None, None), "at least one"), ({"speed": 1}, "got 'speed'")]
)
def test_an_empty_or_misnamed_wish_is_refused(wish, message):
    with pytest.raises(ValueError, match=message):
        pm.Run(own_problem(), pm.WASFGA(reference_point=wish))


@pytest.mark.parametrize("method", [pm.InteractiveMOEAD, pm.IMOEADPRE, pm.PRMOEAD])
def test_a_bundles_defaults_depend_on_the_problem(method):
    own, suite = (
        pm.Run(p, make(method)).algorithm for p in (own_problem(), pm.get_problem("zdt1"))
    )
    assert (own.crossover, own.max_replacements) == ("sbx", 2)
    assert (suite.crossover, suite.max_replacements) == ("de", None)
    chosen = pm.Run(own_problem(), make(method, de_weight=0.7, max_replacements=None)).algorithm
    assert (chosen.crossover, chosen.max_replacements) == ("de", None)


@given(point_sets(120))
def test_the_archive_keeps_the_best_of_each_objective_and_of_the_wish(F):
    n_obj, wish = F.shape[1], np.median(F, axis=0)
    rows, kept, low = np.zeros((15, 1)), np.zeros((15, n_obj)), np.full(n_obj, np.inf)
    new = np.arange(len(F), dtype=float)[:, None], F, np.zeros(len(F))
    usual = np.repeat([[-np.inf], [np.inf]], n_obj, axis=1)
    aims = wish[None], low, np.ones(n_obj)
    size = admit(members_of(rows, kept, 0, aims), 0, new, usual, aims)
    kept = kept[:size]
    np.testing.assert_array_equal(kept, F[rows[:size, 0].astype(int)])
    np.testing.assert_array_equal([low, kept.min(axis=0)], [F.min(axis=0)] * 2)
    assert (kept - wish).max(axis=1).min() == (F - wish).max(axis=1).min()
    assert len(pm.nondominated(kept)) == size < 15


@given(point_sets())
def test_compressing_penalties_keeps_every_order(F):
    F = np.where(F > 0.7, 1e6 * F, F)
    drawn_in = with_penalties_compressed(F, np.repeat([[0.1], [0.7]], F.shape[1], axis=1))
    assert drawn_in.max() < 1
    np.testing.assert_array_equal(
        drawn_in.argsort(axis=0, kind="stable"), F.argsort(axis=0, kind="stable")
    )


def test_a_collapsed_result_says_so_once():
    run = pm.Run(own_problem(lambda X: np.rint(curve(X)[:, [0, 0]])), pm.NSGA2(), seed=1)
    with pytest.warns(UserWarning, match="has collapsed") as caught:
        run.advance(30)
        assert "has collapsed" in repr(run.advance(1))
    assert len(caught) == 1
    healthy = pm.optimize(own_problem(), pm.NSGA2(), 30, seed=1)
    assert "collapsed" not in repr(healthy) + repr(healthy.take([0]))


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_a_full_archive_drops_the_most_crowded_row_that_is_no_end(n_obj):
    """Offered one at a time, a newcomer always enters; plain NumPy says which row then goes."""
    room, usual = 11 + 5 * n_obj, np.repeat([[-np.inf], [np.inf]], n_obj, axis=1)
    X, F, size, scale = np.zeros((room, 1)), np.zeros((room, n_obj)), 0, np.arange(1.0, n_obj + 1)
    for f in on_sphere(150, n_obj):
        expected = np.vstack([F[:size], f])
        if len(expected) == room:
            apart = cdist(expected, expected, "cityblock", w=scale) + np.diag(np.full(room, np.inf))
            apart[[*expected.argmin(axis=0), *expected.argmax(axis=0)]] = np.inf
            expected = np.delete(expected, apart.min(axis=1).argmin(), axis=0)
        new = np.zeros((1, 1)), f[None], np.zeros(1)
        aims = F[:0], np.zeros(n_obj), scale
        size = admit(members_of(X, F, size, aims), size, new, usual, aims)
        np.testing.assert_array_equal(np.unique(F[:size], axis=0), np.unique(expected, axis=0))
