"""Problems, methods, runs and results as values: pickled, deep-copied and compared."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest
from pymoo.problems import get_problem

import prefmoo_lite as pm
from tests.helpers import GUIDED, METHODS, assert_same, batched, curve, make, own_problem


def pickled(value):
    return pickle.loads(pickle.dumps(value))


either_way = pytest.mark.parametrize("twin", [pickled, copy.deepcopy])


@either_way
@pytest.mark.parametrize("name", pm.problem_names())
def test_a_built_in_problem(name, twin):
    problem = pm.get_problem(name)
    other = twin(problem)
    np.testing.assert_array_equal(other.evaluate(problem.upper), problem.evaluate(problem.upper))
    assert other._compiled == problem._compiled


@either_way
def test_a_copy_keeps_its_front_and_a_pymoo_problem_its_function(twin):
    crash, beam = pm.get_problem("crash"), pm.Problem.from_pymoo(get_problem("welded_beam"))
    np.testing.assert_array_equal(twin(crash).pareto_front(9), crash.pareto_front(9))
    np.testing.assert_array_equal(twin(beam).evaluate(beam.upper), beam.evaluate(beam.upper))


@either_way
@pytest.mark.parametrize("method", METHODS)
def test_a_run_and_its_result(method, twin):
    # The function is local, and refers to its own problem.
    own = own_problem(lambda X: curve(X) * own.n_obj, constraints=lambda X: 0.1 - X[:, 0])
    with ThreadPoolExecutor(2) as pool:
        for problem in (own, pm.get_problem("zdt1")):
            run = pm.Run(problem, make(method, {"f1": 0.4}), seed=1, executor=pool)
            result, other = run.advance(2), twin(run)
            assert_same(twin(result), result)
            assert twin(result).best.tolist() == result.best.tolist()
            assert_same(other.advance(2), run.advance(2))


@either_way
def test_a_run_that_waits_for_values(twin):
    run = pm.Run(own_problem(None, cache=True), batched(pm.MOEAD), seed=1)
    X, other = run.ask(), twin(run)
    other.tell(curve(X))
    assert (run.result.evaluations, other.result.evaluations) == (0, 24)


def test_a_deep_copy_shares_the_executor_and_a_pickle_leaves_it():
    with ThreadPoolExecutor(1) as pool:
        run = pm.Run(own_problem(), make(pm.NSGA2), executor=pool)
    assert pickled(run).advance(1).generation == 1
    with pytest.raises(RuntimeError, match="after shutdown"):
        copy.deepcopy(run).advance(1)


@pytest.mark.parametrize("method", GUIDED)
def test_names_count_when_methods_are_compared(method):
    cost, mass = make(method, {"cost": 60}), make(method, {"mass": 60})
    assert cost != mass and cost != make(method, (60,)) and len({cost, mass, pickled(cost)}) == 2
    assert copy.deepcopy(cost) == cost == eval(repr(cost), {method.__name__: method})
    both = make(method, {"cost": 1, "mass": 2}), make(method, {"mass": 2, "cost": 1})
    assert len(set(both)) == 1 and both[0] != make(method, {"mass": 1, "cost": 2})


def test_names_count_in_every_setting():
    for setting in ("ideal", "nadir", "epsilon"):
        settings = [{setting: {a: 0.1, b: 0.2}} for a, b in ("ab", "ba")]
        assert len({make(pm.PRMOEAD, **each) for each in settings}) == 2
    from_a_frame = pm.PRMOEAD(reference_points=pl.DataFrame({"mass": [2.0], "cost": [1.0]}))
    assert from_a_frame == pm.PRMOEAD(reference_points=[{"cost": 1, "mass": 2}])
    assert from_a_frame != pm.PRMOEAD(reference_points=[{"cost": 2, "mass": 1}])
