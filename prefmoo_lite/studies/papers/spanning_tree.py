"""Li, Zheng, Li, Wu and Xiao (2009), §III and §IV."""

from functools import partial
from typing import Any

from prefmoo_lite import metrics
from prefmoo_lite._kernels.distances import nearest_squares
from prefmoo_lite._types import Floats
from prefmoo_lite.algorithms import NSGA2, PESA2, SPEA2, SpanningTreeNSGA2
from prefmoo_lite.studies.case import Case, dense_front
from prefmoo_lite.studies.settings import optimiser_settings
from prefmoo_lite.studies.study import Row, Study

_METHODS = {"Spanning tree": SpanningTreeNSGA2, "NSGA-II": NSGA2, "SPEA2": SPEA2, "PESA-II": PESA2}
_BUDGETS = {2: (100, 200), 3: (200, 500), 4: (300, 1000)}
_VOLUME_CORNERS = {"dtlz1": (1.0, 1.0, 1.0), "dtlz7": (2.0, 2.0, 7.0)}
# The problems on which a run can end with solutions far behind the front.
_STRAYING = ("zdt4", "zdt6", "dtlz1", "dtlz3")
# A dominance-resistant solution (a "stray" in the stored names) is farther from the front than
# this share of the front's diagonal.
STRAY_DISTANCE = 0.05


def _case(problem: str, n_obj: int, mutation: str, **options: Any) -> Case:
    size, generations = _BUDGETS[n_obj]
    algorithms = {
        label: method(pop_size=size, crossover_eta=11.0, mutation_eta=17.0, mutation=mutation)
        for label, method in _METHODS.items()
    }
    corner = _VOLUME_CORNERS.get(problem, (2.0,) * n_obj)
    details: dict[str, Any] = {"hypervolume up to": corner}
    if problem in _STRAYING and mutation == "clipped":
        details["strays beyond"] = STRAY_DISTANCE
    return Case(problem, n_obj, generations, algorithms, details, options)


def _corner(case: Case) -> Any:
    """The paper's corner for the hypervolume, or else one a tenth of a range beyond the front."""
    if case.other_problem is None:
        return case.details["hypervolume up to"]
    if usual := _CASES.get(f"{case.problem_name}/{case.n_obj}"):
        return _corner(usual)
    front = dense_front(case)
    return front.max(axis=0) + 0.1 * (front.max(axis=0) - front.min(axis=0))


def _scores(F: Floats, case: Case) -> Row:
    row = {"spacing": metrics.spacing(F), "spread": metrics.maximum_spread(F)}
    if case.has_front:
        row["gd"] = metrics.gd(F, dense_front(case), form="root")
        row["hypervolume"] = metrics.hypervolume(F, _corner(case))
    return row


def _measure(case: Case, labels: tuple[str, ...], seed: int) -> list[Row]:
    result, seconds = case.solve(case.algorithms[labels[0]], seed)
    row = _scores(result.F, case)
    if "strays beyond" in case.details and case.has_front:
        front = dense_front(case)
        limit = case.details["strays beyond"] * metrics.maximum_spread(front)
        near = result.F[nearest_squares(result.F, front) <= limit**2]
        strays = len(result.F) - len(near)
        if len(near):
            scores = _scores(near, case) if strays else row
            row = row | {f"{name}_no_strays": value for name, value in scores.items()}
        row["strays"] = strays
    return [row | {"result": result, "seconds": seconds}]


# The paper gives DTLZ2 twelve variables whatever the number of objectives.
_PROBLEMS: dict[str, tuple[str, int, dict[str, int]]] = {
    **{f"zdt{i}/2": (f"zdt{i}", 2, {}) for i in (1, 2, 3, 4, 6)},
    # The variant that the paper's ZDT6 rows seem to have used.
    "zdt6/2/sin 4πx": ("zdt6", 2, {"frequency": 4}),
    **{f"dtlz{i}/3": (f"dtlz{i}", 3, {}) for i in (1, 2, 3, 5, 7)},
    "dtlz2/4": ("dtlz2", 4, {"n_var": 12}),
}
# The paper does not say which form of polynomial mutation it used, so we record both.
_CASES = {
    name + ending: _case(problem, n_obj, mutation, **options)
    for ending, mutation in (("", "clipped"), ("/bounded", "bounded"))
    for name, (problem, n_obj, options) in _PROBLEMS.items()
}
_SCORES = ("spacing", "spread", "gd", "hypervolume")
_METRICS = (*_SCORES, "strays", *(f"{name}_no_strays" for name in _SCORES))
_changeable = partial(optimiser_settings, names=("mutation",))
STUDY = Study("spanning-tree", 50, _METRICS, _CASES, _measure, _changeable, _SCORES)
