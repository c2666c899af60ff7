"""Problems: a user's own function, the papers' test suites, and two designs from engineering."""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any

from prefmoo_lite.problems import dtlz, lz09, wfg, zdt
from prefmoo_lite.problems.allocation import RedundancyAllocation
from prefmoo_lite.problems.crash import Crash
from prefmoo_lite.problems.problem import Problem

__all__ = ["Problem", "get_problem", "problem_names"]

_BUILDERS: dict[str, Callable[..., Problem]] = {
    **{f"zdt{i}": partial(zdt.build, i) for i in (1, 2, 3, 4, 6)},
    "zdt5": zdt.build_binary,
    **{f"dtlz{i}": partial(dtlz.build, i) for i in range(1, 8)},
    **{f"wfg{i}": partial(wfg.build, i) for i in range(1, 10)},
    **{f"lz09_f{i}": partial(lz09.build, i) for i in range(1, 10)},
    "rap": RedundancyAllocation,
    "crash": Crash,
}


def problem_names() -> list[str]:
    """List the built-in problems.

    Returns
    -------
    list of str
        The names that :func:`get_problem` knows.
    """
    return sorted(_BUILDERS)


def get_problem(name: str, **options: Any) -> Problem:
    """Make a built-in problem. The manual's page on the problems says where each is published.

    Parameters
    ----------
    name
        One of :func:`problem_names`, such as ``"zdt1"``.
    **options
        ``n_var`` sets the number of variables and, for DTLZ and WFG, ``n_obj`` the number of
        objectives (3 by default). WFG takes ``k``, its number of position variables. ``"zdt6"``
        takes ``frequency``, the 6 in sin(6πx). ``"rap"`` takes ``components``, one list of
        (reliability, cost, weight) for each subsystem, and ``max_components``. ``"crash"`` takes
        ``objectives``, the names of those to keep.

    Returns
    -------
    Problem
        The problem, which also knows its true Pareto front.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> problem = pm.get_problem("dtlz2", n_obj=3)
    >>> problem.evaluate([[0.5] * problem.n_var]).round(3)
    array([[0.5  , 0.5  , 0.707]])
    """
    key = str(name).lower()
    if key not in _BUILDERS:
        raise ValueError(f"no problem is called {name!r}; choose from {', '.join(problem_names())}")
    accepted = signature(_BUILDERS[key]).parameters
    given = {option: value for option, value in options.items() if value is not None}
    for option in given:
        if option not in accepted and option not in ("n_obj", "n_var"):
            raise TypeError(f"{key} has no option {option!r}; it takes {', '.join(accepted)}")
    passed = {option: value for option, value in given.items() if option in accepted}
    problem = _BUILDERS[key](**passed)
    for size in given.keys() - passed.keys():
        if given[size] != getattr(problem, size):
            raise ValueError(f"{key} has {size}={getattr(problem, size)}, got {given[size]!r}")
    problem.name, problem._options = key, passed
    return problem
