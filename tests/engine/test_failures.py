"""Designs that fail, errors that lose nothing, the cache and the budgets."""

import re
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import prefmoo_lite as pm
from tests.helpers import METHODS, Logged, assert_same, batched, curve, make, own_problem

LOOPS = [pm.NSGA2, pm.WASFGA, pm.InteractiveMOEAD]
pytestmark = pytest.mark.filterwarnings("ignore:.*(failed|has collapsed)")


def fails(X):
    return X[..., 1] > 0.7


def gives_nan(X):
    return np.where(fails(X)[:, None], np.nan, curve(X))


def raises(X):
    if fails(X).any():
        raise RuntimeError("the mesh broke")
    return curve(np.atleast_2d(X)).reshape(X.shape)


def gives_none(x):
    return None if fails(x) else curve(x[None])[0]


@pytest.mark.parametrize("method", METHODS)
def test_every_way_of_failing_gives_the_same_run(method):
    logged = Logged(gives_nan)
    expected = pm.optimize(own_problem(logged, on_failure="infeasible"), make(method), 6, seed=1)
    assert expected.failures == fails(np.array(logged.designs)).sum() > 0
    assert expected.feasible and not fails(expected.X).any()
    for f, vectorized in ((raises, True), (raises, False), (gives_none, False)):
        problem = own_problem(f, on_failure="infeasible", vectorized=vectorized)
        result = pm.optimize(problem, make(method), 6, seed=1)
        assert_same(result, expected)
        assert (result.failures, result.evaluations) == (expected.failures, expected.evaluations)


def test_failures_in_other_processes():
    problem, method = own_problem(raises, on_failure="infeasible"), batched(pm.InteractiveMOEAD)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        result = pm.optimize(problem, method, 2, seed=1, executor=executor)
    assert_same(result, pm.optimize(problem, method, 2, seed=1))
    assert "RuntimeError: the mesh broke" in repr(result)


def test_failures_are_reported_once_with_their_first_cause():
    run = pm.Run(own_problem(raises, on_failure="infeasible"), make(pm.NSGA2), seed=1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        first, _ = run.advance(2), run.advance(2)
    [warning] = caught
    assert f"{first.failures} failed (the first: RuntimeError: the mesh" in str(warning.message)
    assert warning.filename == __file__


def test_nearly_all_failures_are_called_that():
    def flaky(X):
        return np.where(X.sum(axis=1, keepdims=True) * 1e6 % 1 < 0.95, np.nan, curve(X))

    with pytest.warns(UserWarning, match="failed, which is nearly all"):
        pm.optimize(own_problem(flaky, on_failure="infeasible"), pm.NSGA2(), 2, seed=1)


@pytest.mark.parametrize("method", METHODS)
def test_a_function_that_always_fails_is_given_up_early(method):
    broken = Logged(lambda x: 1 / 0)
    problem = own_problem(broken, on_failure="infeasible", vectorized=False)
    with pytest.raises(ValueError, match="all .* failed; the first: ZeroDivisionError: division"):
        pm.optimize(problem, make(method), 1000, seed=1)
    assert len(broken.designs) == 120


def test_a_wrong_shape_is_no_failure_of_a_design():
    with pytest.raises(ValueError, match="must return shape"):
        pm.Run(own_problem(lambda X: X[:, :1], on_failure="infeasible"), pm.NSGA2())


@pytest.mark.parametrize("kind", [OSError, KeyboardInterrupt])
@pytest.mark.parametrize("fatal_call", [10, 60], ids=["first population", "later"])
@pytest.mark.parametrize("threads", [0, 2])
@pytest.mark.parametrize("method", LOOPS)
def test_no_error_loses_a_value(method, threads, fatal_call, kind, tmp_path):
    calls, answered = iter(range(10**6)), []

    def simulate(x):
        if next(calls) == fatal_call:
            raise kind("the licence server is down")
        answered.append(tuple(x))
        return curve(x[None])[0]

    problem, algorithm = own_problem(simulate, vectorized=False), make(method, mutation_prob=1)
    with ThreadPoolExecutor(2) as pool, pytest.raises(kind, match="licence") as error:
        pm.optimize(problem, algorithm, 4, seed=1, executor=pool if threads else None)
    error.value.run.save(tmp_path / "run")
    run = pm.Run.load(tmp_path / "run", problem)
    result = run.advance(4 - run.generation)
    assert_same(result, pm.optimize(own_problem(), algorithm, 4, seed=1))
    # Ctrl-C does not wait for the tasks that are under way.
    assert len(answered) == result.evaluations == 120 or (threads and kind is KeyboardInterrupt)


@pytest.mark.parametrize("vectorized", [True, False])
def test_one_call_may_return_objectives_and_constraints(vectorized):
    def limits(X):
        return np.stack([0.2 - X[..., 0], X[..., 0] - 0.6], axis=-1)

    both = Logged(lambda X: (curve(np.atleast_2d(X)).reshape(X.shape), limits(X)))
    problem = own_problem(both, n_constraints=2, vectorized=vectorized)
    result = pm.optimize(problem, make(pm.NSGA2), 5, seed=1)
    assert_same(result, pm.optimize(own_problem(constraints=limits), make(pm.NSGA2), 5, seed=1))
    assert len(both.designs) == result.evaluations
    assert problem.violation([[0.7, 0]]) == pytest.approx([0.1])
    with pytest.raises(ValueError, match=r"pair \(F, G\)"):
        own_problem(n_constraints=2).evaluate([[0, 0]])


def on_a_grid(f, **options):
    return pm.Problem(f, [0, 0], [9, 9], 2, integer=True, cache=True, **options)


@pytest.mark.parametrize("method", METHODS)
def test_a_cache_evaluates_each_design_once_and_changes_nothing(method, tmp_path):
    logged = Logged(lambda X: gives_nan(X / 9))
    problem = on_a_grid(logged, on_failure="infeasible")
    run = pm.Run(problem, make(method), seed=1)
    result = run.advance(10)
    assert len(logged.designs) == len(set(logged.designs)) == result.evaluations
    assert pm.optimize(problem, make(method), 10, seed=1).failures == result.failures
    np.testing.assert_array_equal(problem.evaluate(result.X), result.F)
    assert len(logged.designs) == result.evaluations

    run.save(tmp_path / "run")
    later = pm.Run.load(tmp_path / "run", on_a_grid(logged, on_failure="infeasible")).advance(5)
    assert len(logged.designs) == len(set(logged.designs)) == later.evaluations
    plain = pm.Problem(logged, [0, 0], [9, 9], 2, integer=True, on_failure="infeasible")
    assert_same(later, pm.optimize(plain, make(method), 15, seed=1))


def test_a_cached_run_stops_when_no_new_design_turns_up():
    problem = on_a_grid(lambda X: curve(X / 9))
    assert pm.optimize(problem, make(pm.NSGA2), seed=1, evaluations=500).evaluations <= 100


@pytest.mark.parametrize("method", METHODS)
def test_a_budget_of_evaluations_is_never_exceeded(method):
    logged = Logged(curve)
    result = pm.optimize(own_problem(logged), make(method), seed=1, evaluations=130)
    assert len(logged.designs) == result.evaluations == 120
    assert_same(result, pm.optimize(own_problem(), make(method), 4, seed=1))


def test_the_first_limit_stops_a_run():
    run = pm.Run(pm.get_problem("zdt1"), pm.MOEAD(), seed=1)
    assert run.advance(3, evaluations=1000, seconds=1000).generation == 3
    assert run.advance(30, evaluations=250, seconds=1000).evaluations == 600
    assert run.advance(30, seconds=0).generation == 5


def test_seconds_include_the_first_population(monkeypatch):
    logged = Logged(curve)
    monkeypatch.setattr(time, "monotonic", lambda: len(logged.designs) / 24)
    assert pm.optimize(own_problem(logged), make(pm.NSGA2), seconds=3.5).generation == 3


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({}, "give a limit"),
        ({"evaluations": 10}, "first population takes 24 evaluations, but the limit is 10"),
        ({"evaluations": 1e3}, "evaluations must be a whole number"),
        ({"seconds": -1}, "seconds must be a finite number"),
    ],
)
def test_a_bad_limit_is_refused_before_any_evaluation(limits, message):
    logged = Logged(curve)
    with pytest.raises(ValueError, match=message):
        pm.optimize(own_problem(logged), make(pm.NSGA2), **limits)
    assert not logged.designs


@pytest.mark.parametrize("method", METHODS)
def test_a_budget_too_small_for_the_default_population_names_a_size_that_fits(method):
    size = method.pop_size
    for limit in (12, size - 1, size, 2 * size - 1):
        kind = ValueError if limit < size else UserWarning
        with warnings.catch_warnings(action="error"), pytest.raises(kind) as said:
            pm.optimize(own_problem(), make(method, pop_size=size), evaluations=limit)
        usual, fitting = map(int, re.findall(r"pop_size=(\d+)", str(said.value)))
        result = pm.optimize(own_problem(), make(method, pop_size=fitting), evaluations=limit)
        assert usual == size and result.generation >= 2


def test_the_size_that_fits_suits_the_other_settings():
    for n_weights, ending in ((150, "pop_size=150$"), (200, "at least 400$")):
        with pytest.warns(UserWarning, match=ending) as caught:
            method = make(pm.WASFGA, pop_size=200, n_weights=n_weights)
            assert pm.optimize(own_problem(), method, evaluations=399).generation == 0
        assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_only_a_limit_that_stops_a_wanted_generation_is_warned_of():
    run = pm.Run(own_problem(), make(pm.NSGA2), seed=1)
    with pytest.warns(UserWarning, match="evaluations=23 .*the run stands still.*at least 24"):
        run.advance(evaluations=23)
    assert run.advance(evaluations=24).generation == run.advance(evaluations=0).generation == 1
    assert pm.optimize(own_problem(), make(pm.NSGA2), 0, evaluations=24).evaluations == 24
