"""Sooktip and Wattanapongsakorn (2017), §7."""

import time
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from prefmoo_lite import metrics
from prefmoo_lite._checks import as_number, position
from prefmoo_lite._geometry import unit_scaled
from prefmoo_lite._types import Floats
from prefmoo_lite.algorithms import NSGA2, optimize
from prefmoo_lite.problems import get_problem, wfg
from prefmoo_lite.problems.allocation import RedundancyAllocation
from prefmoo_lite.pruning import nondominated, rank_tradeoff
from prefmoo_lite.studies.case import Case, Solutions
from prefmoo_lite.studies.catalogue import published_file
from prefmoo_lite.studies.papers.allocation_operators import AllocationNSGA2, random_systems
from prefmoo_lite.studies.settings import optimiser_settings
from prefmoo_lite.studies.study import Row, Study

_RANKING = "trade-off ranking"
_EXTENTS = [f"{end}_{name}" for end in ("min", "max") for name in ("reliability", "cost", "weight")]
_SAMPLED = {*((f"zdt{i}", 2) for i in (1, 2, 3, 5, 6)), ("wfg2", 3)}
VOLUME_CORNER = (0.0, 521.0, 721.0)
# The paper's question of the allocation problem, in its Figure 9 and Table 5.
_PREFERENCE = {"sacrifice": "cost", "gain": "reliability", "min_gain": 0.0, "reliable_above": 0.99}


def sampled_front(name: str) -> Floats:
    """The sample on which the paper's Tables 1 and 2 come out; it does not state one."""
    if name == "zdt5":
        return get_problem(name).pareto_front()
    if name == "wfg2":
        steps = np.arange(100) / 100
        F = np.unique(wfg.surface(np.array([(a, b) for a in steps for b in steps]), 2), axis=0)
    else:
        # Steps of 0.001 in the first variable, with all others at their best value, 0.
        problem = get_problem(name)
        X = np.zeros((1001, problem.n_var))
        X[:, 0] = np.arange(1001) / 1000
        F = problem.evaluate(X)
    return F[nondominated(F)]


def rounded(F: Floats, digits: int) -> Floats:
    """Values as a data file with this many significant digits would hold them."""
    return np.asarray(np.vectorize(lambda value: float(f"{value:.{digits}g}"))(F))


def _choose(case: Case) -> Row:
    problem, details = case.problem, case.details
    is_usual = set(problem._options or ()) <= {"n_obj"}
    sampled = (problem.name, problem.n_obj) in _SAMPLED and is_usual
    if not sampled and not case.has_front:
        raise ValueError(
            f"this case ranks a known, minimised front, which {problem.name} does not have: "
            "optimise it, and give the result to rank_tradeoff"
        )
    F = sampled_front(problem.name) if sampled else problem.pareto_front()
    F = rounded(F, details["digits"]) if "digits" in details else F
    pair = (position(details[name], problem.names, name) for name in ("sacrifice", "gain"))
    best = rank_tradeoff(F, *pair, min_gain=details.get("min_gain")).best
    if best is None:
        return {"size": len(F), "result": Solutions(F)}
    row = dict(zip(_CHOICE[:3], F[best])) | dict(zip(_CHOICE[3:], unit_scaled(F)[best]))
    return {**row, "size": len(F), "result": Solutions(F, best=np.array([best]))}


def allocation_result(case: Case, label: str, seed: int) -> Any:
    """What a method finds, or the exact front if the case has no method."""
    problem, method = case.problem, case.algorithms.get(label)
    assert isinstance(problem, RedundancyAllocation)
    if method is None:
        return Solutions(problem.pareto_front(), problem.pareto_set())
    if not isinstance(method, AllocationNSGA2):
        return case.solve(method, seed)[0]
    initial = random_systems(problem, method.pop_size, seed)
    return optimize(problem, method, case.generations, seed, initial=initial)


def allocation_front(case: Case, seed: int) -> Floats:
    return allocation_result(case, "NSGA-II", seed).F


def _with_choice(result: Any, case: Case) -> Solutions:
    """The same designs, with the preferred one of those that are reliable enough as ``best``."""
    problem, asked = case.problem, {**_PREFERENCE, **case.details}
    pair = [position(asked[name], problem.names, name) for name in ("sacrifice", "gain")]
    rows = np.flatnonzero(result.F[:, 0] > as_number(asked["reliable_above"], "reliable_above"))
    if len(rows):
        options = {"maximize": problem.maximize, "min_gain": asked["min_gain"]}
        front = pd.DataFrame(result.F[rows], columns=problem.names)
        best = rank_tradeoff(front, *pair, **options).best
        rows = rows[[] if best is None else [best]]
    return Solutions(result.F, result.X, rows)


def _allocate(case: Case, label: str, seed: int) -> Row:
    result, problem = allocation_result(case, label, seed), case.problem
    F = result.F
    printed = published_file("tradeoff-designs")[list(problem.names)].to_numpy(dtype=float)
    # Within each printed design's cost and weight, the gain in reliability, to its six decimals.
    gains = np.array(
        [
            F[(F[:, 1:] <= row[1:]).all(axis=1), 0].max(initial=0).round(6) - row[0]
            for row in printed
        ]
    )
    return {
        **dict(zip(_EXTENTS, [*F.min(axis=0), *F.max(axis=0)])),
        "size": len(F),
        "hypervolume": metrics.hypervolume(F, VOLUME_CORNER, maximize=problem.maximize),
        "designs_matched": int((gains > -1e-9).sum()),
        "designs_beaten": int((gains > 1e-9).sum()),
        "result": result if label in case.entrants else _with_choice(result, case),
    }


def _measure(case: Case, labels: tuple[str, ...], seed: int) -> list[Row]:
    start = time.process_time()
    row = _choose(case) if labels == (_RANKING,) else _allocate(case, labels[0], seed)
    return [row | {"seconds": time.process_time() - start}]


def _changeable(case: Case) -> dict[str, Any]:
    if "sacrifice" in case.details:
        pair = {name: case.details[name] for name in ("sacrifice", "gain")}
        return {"problem": case.problem_name, **pair, "min_gain": 0.0}
    budget = optimiser_settings(case)
    names = ("pop_size", "generations") if case.algorithms else ()
    return {name: budget[name] for name in names} | _PREFERENCE


def _cases() -> dict[str, Case]:
    questions = [
        (f"zdt{i}", 2, *pair) for i in (1, 2, 3, 5, 6) for pair in (("f2", "f1"), ("f1", "f2"))
    ]
    questions += [("wfg2", 3, "f3", "f2"), ("wfg2", 3, "f3", "f1")]
    cases = {
        f"{name}/{sacrifice} for {gain}": Case(
            name,
            n_obj,
            0,
            {},
            {"sacrifice": sacrifice, "gain": gain},
            groups=((_RANKING,),),
            deterministic=True,
        )
        for name, n_obj, sacrifice, gain in questions
    }
    for name, case in list(cases.items()):
        cases[f"{name}/rounded"] = replace(case, details={**case.details, "digits": 6})
    # The paper gives no settings for its NSGA-II front; these are ours. The large population
    # is of the size of the paper's front, at about the same number of evaluations.
    corner = {"hypervolume up to": VOLUME_CORNER}
    return cases | {
        "rap": Case("rap", 3, 1000, {"NSGA-II": NSGA2(pop_size=1000)}, corner),
        "rap/fitting": Case("rap", 3, 1000, {"NSGA-II": AllocationNSGA2(pop_size=1000)}, corner),
        "rap/large": Case("rap", 3, 170, {"NSGA-II": NSGA2(pop_size=6000)}, corner),
        "rap/large/fitting": Case(
            "rap", 3, 170, {"NSGA-II": AllocationNSGA2(pop_size=6000)}, corner
        ),
        "rap/exact": Case("rap", 3, 0, {}, corner, groups=(("exact",),), deterministic=True),
    }


_CHOICE = [f"{prefix}f{m}" for prefix in ("", "scaled_") for m in (1, 2, 3)]
_METRICS = (*_CHOICE, *_EXTENTS, "size", "hypervolume", "designs_matched", "designs_beaten")
STUDY = Study("tradeoff", 10, _METRICS, _cases(), _measure, _changeable, _METRICS)
