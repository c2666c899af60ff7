import numpy as np
import pandas as pd
import pytest

import prefmoo_lite as pm
from tests.helpers import METHODS, ROOT, assert_same, batched, curve, make, own_problem

pytestmark = pytest.mark.filterwarnings("ignore:.*failed")


def measured(X):
    F = np.where(X[:, 1:] > 0.9, np.nan, curve(X) * (1, -1))
    return F, 0.1 - X[:, :1]


def laboratory(f=None, **options):
    declared = {"names": ["cost", "gain"], "maximize": ["gain"], "n_constraints": 1}
    return own_problem(f, **{"on_failure": "infeasible", **declared, **options})


@pytest.mark.parametrize("cache", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_the_outcome_equals_optimizes_even_if_saved_at_every_step(method, cache, tmp_path):
    algorithm, path = batched(method, (0.4, -0.3)), tmp_path / "run"
    run = pm.Run(laboratory(cache=cache), algorithm, seed=1)
    for _ in range(5):
        run.save(path)
        run = pm.Run.load(path)
        X = run.ask()
        run.save(path)
        run = pm.Run.load(path)
        run.tell(*measured(X))
    expected = pm.optimize(laboratory(measured, cache=cache), algorithm, 4, seed=1)
    assert_same(run.result, expected)
    assert repr(run.result) == repr(expected) and expected.failures


@pytest.mark.parametrize("method", [pm.WASFGA, pm.InteractiveMOEAD])
def test_the_same_designs_are_asked_until_they_are_told(method, tmp_path):
    run = pm.Run(laboratory(), batched(method), seed=1)
    assert "not yet evaluated" in repr(run.result) and run.result.best.size == 0
    for wish in (0.2, 0.7):
        X = run.ask()
        run.ask()[:] = 0
        run.steer(reference_point={"cost": wish})
        run.save(tmp_path / "run")
        for other in (run, run.copy(), pm.Run.load(tmp_path / "run", laboratory())):
            np.testing.assert_array_equal(other.ask(), X)
        run.tell(*measured(X))
    assert run.generation == 1


def with_nan(F):
    return np.where(np.arange(len(F))[:, None] == 3, np.nan, F)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (lambda X, F, G: (F[1:], G[1:]), r"F must have shape \(24, 2\).*got shape \(23, 2\)"),
        (lambda X, F, G: (F.T, G), "F must have shape"),
        (lambda X, F, G: (F,), r"call tell\(F, G\)"),
        (lambda X, F, G: (F, np.c_[G, G]), r"G must have shape \(24, 1\)"),
        (lambda X, F, G: (F, G > 0), "not True/False"),
        (lambda X, F, G: (with_nan(F), G), r"NaN or inf.*\(row 3\)"),
        (lambda X, F, G: ([["a", "b"]] * 24, G), "real numbers"),
        (
            lambda X, F, G: (pd.DataFrame(np.c_[X, F], columns=["x1", "x2", "f1", "f2"])[::-1], G),
            "the rows of F are in another order than the designs",
        ),
    ],
)
@pytest.mark.parametrize("method", [pm.WASFGA, pm.MOEAD])
def test_a_wrong_tell_is_refused_and_changes_nothing(method, wrong, message):
    run = pm.Run(own_problem(None, n_constraints=1), batched(method), seed=1)
    for _ in range(3):
        X = run.ask()
        with pytest.raises(ValueError, match=message):
            run.tell(*wrong(X, curve(X), -X[:, :1]))
        run.tell(curve(X), -X[:, 0])
    assert_same(run.result, pm.optimize(own_problem(), batched(method), 2, seed=1))
    assert run.result.evaluations == 72


def test_calls_out_of_turn_say_what_to_do():
    run = pm.Run(own_problem(None), make(pm.NSGA2), seed=1)
    for _ in range(2):
        with pytest.raises(ValueError, match=r"call ask\(\) before each tell"):
            run.tell(np.zeros((24, 2)))
        with pytest.raises(ValueError, match="made with n_constraints="):
            run.tell(curve(run.ask()), np.zeros((24, 1)))
        run.tell(curve(run.ask()))
    with pytest.raises(ValueError, match=r"ask\(\) and tell\(\)"):
        run.advance(1)
    with pytest.raises(ValueError, match="no function"):
        run.problem.evaluate([[0, 0]])
    with pytest.raises(ValueError, match="need batch=True"):
        pm.Run(own_problem(None), pm.MOEAD())


def test_a_table_is_told_by_name_and_cheap_constraints_are_computed():
    options = {"names": ["cost", "risk"], "constraints": lambda X: 0.3 - X[:, 0]}
    run = pm.Run(own_problem(None, **options), make(pm.NSGA2), seed=1)
    for _ in range(3):
        sheet = pd.DataFrame(run.ask(), columns=["x1", "x2"]).round(4).assign(who="night shift")
        sheet[["risk", "cost"]] = curve(run.ask())[:, ::-1]
        run.tell(sheet)
    assert_same(run.result, pm.optimize(own_problem(**options), make(pm.NSGA2), 2, seed=1))


@pytest.mark.parametrize("method", [pm.NSGA2, pm.InteractiveMOEAD])
def test_asking_and_advancing_can_be_mixed(method):
    problem = pm.get_problem("zdt1")
    run = pm.Run(problem, batched(method), seed=1)
    run.tell(problem.evaluate(run.ask()))
    run.ask()
    assert_same(run.advance(3), pm.optimize(problem, batched(method), 4, seed=1))


@pytest.mark.parametrize("method", [m for m in METHODS if hasattr(m, "batch")])
def test_a_batch_is_one_call_and_converges(method):
    sizes = []
    problem = own_problem(lambda X: sizes.append(len(X)) or curve(X))
    result = pm.optimize(problem, batched(method, (0.2, 0.2)), 80, seed=1)
    assert sizes == [24] * 81 and np.median(np.abs(result.X[:, 1] - 0.5)) < 0.05


def test_the_stored_run_of_format_2_opens_and_goes_on():
    path = ROOT / "tests" / "stored" / "run-v2-asked.npz"
    run, stored = pm.Run.load(path), np.load(path)
    assert run.generation == 3 and run.result.failures > 0
    assert run.algorithm.reference_point == (0.3, None)
    assert {*map(tuple, run.ask())} <= {*map(tuple, stored["memory.asked"])}
    for _ in range(40):
        run.tell(*measured(run.ask()))
    assert 0.28 < run.result.F[run.result.best[0], 0] <= 0.3
