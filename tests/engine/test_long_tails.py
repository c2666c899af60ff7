"""A long tail counts towards the ranges, and a dominance-resistant solution does not."""

import numpy as np
import pytest
from pymoo.problems import get_problem

import prefmoo_lite as pm
from tests.helpers import GUIDED, assert_same, batched, own_problem

SEEDS = range(1, 6)
THREE = [pm.WASFGA, pm.InteractiveMOEAD, pm.PRMOEAD]
# The second objective as a function of the first, the first's bounds, and a reference point.
TAILS = {
    "reciprocal": (lambda t: 1 / t, 1, 1000, (1, 0.001)),
    "cube": (lambda t: 1 / t**3, 1, 30, (1, 0)),
    "exponential": (lambda t: np.exp(-t), 0, 50, (0, 0)),
}
FORMS = {
    "plain": lambda F: F,
    "maximised": lambda F: -F,
    "other units": lambda F: F * (1e-3, 1e6) + (7, 0),
    "swapped": lambda F: F[..., ::-1],
}
pytestmark = pytest.mark.filterwarnings("ignore:.*(has collapsed|is in doubt)")


def runs(problem, method, point, generations=100, size=50, **settings):
    algorithm = batched(method, point, pop_size=size, **settings)
    return [pm.optimize(problem, algorithm, generations, seed) for seed in SEEDS]


def is_right(result, front, point, sign=1):
    """Whether the ranges are the front's, and the best design nearly as good as the front's."""
    span = np.ptp(front, axis=0)
    ours, best = (
        (sign * (F - point) / span).max(axis=1).min() for F in (result.F[result.best], front)
    )
    return np.allclose(sign * (result.nadir - result.ideal), span, rtol=0.1) and ours - best < 0.05


def doubts(result):
    return "is in doubt" in repr(result)


@pytest.mark.parametrize("tail", TAILS)
@pytest.mark.parametrize(
    ("method", "form"),
    [(method, "plain") for method in GUIDED] + [(pm.WASFGA, form) for form in list(FORMS)[1:]],
)
def test_a_long_tail_is_kept(method, form, tail):
    (curve, lower, upper, point), shown = TAILS[tail], FORMS[form]

    def f(X):
        return shown(np.hstack([X, curve(X)]))

    problem = pm.Problem(f, [lower], [upper], 2, maximize=[form == "maximised"] * 2)
    t = np.linspace(lower, upper, 10_001)[:, None]
    front, point = f(t), shown(np.array(point))
    results, sign = runs(problem, method, point), -1 if form == "maximised" else 1
    assert sum(is_right(r, front, point, sign) and not doubts(r) for r in results) >= 4
    if method is pm.WASFGA:
        best = t[(sign * (front - point) / np.ptp(front, axis=0)).max(axis=1).argmin(), 0]
        assert np.median([r.X[r.best] for r in results]) == pytest.approx(best, rel=0.05)


@pytest.mark.parametrize("method", THREE)
def test_a_long_tail_is_kept_in_three_objectives(method):
    def f(X):
        return np.c_[X[:, :2], (1 + (X[:, 2] - 0.3) ** 2) / (X[:, 0] * X[:, 1])]

    t = np.geomspace(1, 100, 200)
    front, point = f(np.stack(np.meshgrid(t, t, 0.3), axis=-1).reshape(-1, 3)), np.array([1, 1, 0])
    results = runs(pm.Problem(f, [1, 1, 0], [100, 100, 1], 3), method, point, size=100)
    assert sum(is_right(result, front, point) for result in results) >= 4


@pytest.mark.parametrize("method", THREE)
@pytest.mark.parametrize(("name", "size", "norm"), [("dtlz1", 0.5, 1), ("dtlz3", 1, 2)])
def test_dominance_resistant_solutions_do_not_stretch_the_ranges(method, name, size, norm):
    theirs, units = get_problem(name, n_var=7, n_obj=3), np.array([1000, 1, 0.01])
    problem = pm.Problem(lambda X: theirs.evaluate(X) * units, [0] * 7, [1] * 7, 3)
    rays = np.vstack([np.eye(3), np.random.default_rng(0).dirichlet(np.ones(3), 20_000)])
    front = size * units * rays / np.linalg.norm(rays, norm, axis=1, keepdims=True)
    point = size * units * (0.2, 0.3, 0.4)
    results = runs(problem, method, point, 400, 100)
    assert sum(is_right(r, front, point) and not doubts(r) for r in results) >= 4


def lone_end(X):
    """At x = 0, next to nothing is gained in cost for five times the range of risk."""
    return np.c_[X[:, 0], np.where(X[:, 0] < 0.002, 5, 1 - X[:, 0]) + X[:, 1]]


def cliff(X):
    """A penalty, or a true jump: the values cannot tell which."""
    return np.c_[X[:, 0], np.where(X[:, 0] < 0.2, 1e6, 1 - X[:, 0]) + X[:, 1]]


@pytest.mark.parametrize("method", THREE)
@pytest.mark.parametrize("f", [lone_end, cliff])
def test_a_far_value_puts_its_range_in_doubt_until_bounds_are_given(method, f):
    problem = own_problem(f, names=["cost", "risk"])
    with pytest.warns(UserWarning, match="the range of risk is in doubt.*ideal and nadir"):
        assert sum(map(doubts, runs(problem, method, (0.4, 0.4)))) >= 4
    assert not any(map(doubts, runs(problem, method, (0.4, 0.4), 30, ideal=(0, 0), nadir=(1, 1))))


def test_the_gaps_of_a_first_population_raise_no_doubt():
    crash = pm.get_problem("crash", objectives=["mass", "deceleration"])
    problem = pm.Problem(crash.evaluate, crash.lower, crash.upper, 2)
    method = pm.PMOGA(reference_point=(1675, 8), pop_size=40)
    assert not any(doubts(pm.optimize(problem, method, 1, seed=seed)) for seed in range(40))


def test_doubt_is_saved_with_the_run_and_warned_of_once(tmp_path):
    problem = own_problem(cliff)
    run = pm.Run(problem, pm.WASFGA(reference_point=(0.4, 0.4)), seed=1)
    with pytest.warns(UserWarning, match="in doubt") as caught:
        run.advance(5), run.advance(5)
    assert len(caught) == 1
    run.save(tmp_path / "run")
    loaded = pm.Run.load(tmp_path / "run", problem)
    assert doubts(loaded.result)
    assert_same(loaded.advance(5), run.advance(5))


@pytest.mark.parametrize("method", THREE)
@pytest.mark.parametrize(
    "problem",
    [
        own_problem(),
        own_problem(lambda X: np.c_[X[:, 0], (X[:, 0] < 0.5) * 3 - X[:, 0] ** 0.5 + X[:, 1]] * 2),
        own_problem(lambda X: np.where(X[:, 1:] > 0.8, 1e6, np.c_[X[:, 0], 1 - X[:, 0]])),
        pm.get_problem("crash"),
    ],
    ids=["smooth", "two pieces", "dominated penalty", "crash"],
)
def test_an_ordinary_run_is_not_in_doubt(method, problem):
    point = problem.evaluate([(problem.lower + problem.upper) / 2])[0]
    assert sum(map(doubts, runs(problem, method, point, 60))) <= 1
