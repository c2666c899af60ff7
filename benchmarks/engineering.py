"""Whether the estimated ranges lead ``result.best`` to the right design on engineering fronts."""

import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import prefmoo_lite as pm
from benchmarks.engineering_problems import DESIGN, HELD_OUT

PROBLEMS = DESIGN | HELD_OUT
METHODS = (pm.WASFGA, pm.InteractiveMOEAD, pm.PRMOEAD)
EVALUATIONS, SEEDS, FAR = 20_000, range(100, 112), 0.05
KINDS = ("achievable", "unachievable", "ideal", "anywhere")


class Outcome(NamedTuple):
    gap: float
    doubted: bool


@cache
def known_front(name: str) -> np.ndarray:
    """A long run of NSGA-II, refined by a random search that keeps all that is non-dominated.

    Half of the search goes to the ends, since they set the ranges. It uses no estimate of them.
    """
    problem, rng, count = PROBLEMS[name], np.random.default_rng(0), 3000
    with warnings.catch_warnings(action="ignore"):
        start = pm.optimize(problem, pm.NSGA2(pop_size=400), 250, seed=0)
    X, F, width = start.X, start.F, problem.upper - problem.lower
    for _ in range(60):
        order, shape = F.argsort(axis=0, kind="stable"), (count, problem.n_var)
        ends = rng.choice(np.r_[order[:5], order[-30:]].ravel(), count // 2)
        steps = rng.normal(size=shape) * width * 10 ** rng.uniform(-5, 0.5, (count, 1))
        new = X[np.r_[ends, rng.integers(len(X), size=count // 2)]]
        new = (new + steps * (rng.random(shape) < 0.5)).clip(problem.lower, problem.upper)
        new = np.where(problem.integer, np.rint(new), new)
        new = new[problem.violation(new) == 0]
        F, first = np.unique(np.vstack([F, problem.evaluate(new)]), axis=0, return_index=True)
        kept = pm.nondominated(F)
        X, F = np.vstack([X, new])[first[kept]], F[kept]
    return F


def reference_point(front: np.ndarray, kind: str, seed: int) -> np.ndarray:
    rng, ideal, span = np.random.default_rng(seed), front.min(axis=0), np.ptp(front, axis=0)
    direction = rng.dirichlet(np.full(len(span), 2.0))
    on_front = front[((front - ideal) / span / direction).max(axis=1).argmin()]
    return {
        "achievable": on_front + 0.1 * span,
        "unachievable": on_front - 0.15 * span,
        "ideal": ideal,
        "anywhere": ideal + rng.random(len(span)) * span,
    }[kind]


def solve(method: Any, name: str, kind: str, seed: int) -> Outcome:
    front = known_front(name)
    point, span = reference_point(front, kind, seed), np.ptp(front, axis=0)
    with warnings.catch_warnings(action="ignore"):
        result = pm.optimize(
            PROBLEMS[name], method(reference_point=point), seed=seed, evaluations=EVALUATIONS
        )
    if result.failures:
        raise ValueError(f"the model of {name} is broken: {result!r}")
    ours, best = (((F - point) / span).max(axis=1).min() for F in (result.F[result.best], front))
    return Outcome(ours - best, "in doubt" in repr(result))


def row(label: str, n_obj: str, outcomes: dict[Any, list[Outcome]]) -> dict[str, str]:
    cells = {"Problem": label, "Objectives": n_obj}
    for method, runs in outcomes.items():
        near = sum(run.gap <= FAR for run in runs)
        cells[method.__name__] = f"{near} of {len(runs)} ({near / len(runs):.1%})"
    everything = [run for runs in outcomes.values() for run in runs]
    for heading, far in (("Hits in doubt", False), ("Misses in doubt", True)):
        doubted = [run.doubted for run in everything if (run.gap > FAR) == far]
        cells[heading] = f"{sum(doubted)} of {len(doubted)}"
    return cells


def rows() -> Iterator[dict[str, str]]:
    @cache
    def runs(method: Any, name: str) -> list[Outcome]:
        return [solve(method, name, KINDS[seed % len(KINDS)], seed) for seed in SEEDS]

    def pooled(*names: str) -> dict[Any, list[Outcome]]:
        return {method: [run for name in names for run in runs(method, name)] for method in METHODS}

    for label, half in (("Design half", DESIGN), ("Held-out half", HELD_OUT)):
        for name, problem in half.items():
            yield row(name, str(problem.n_obj), pooled(name))
        yield row(label, "", pooled(*half))
    yield row("All", "", pooled(*PROBLEMS))
