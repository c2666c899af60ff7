"""The ZDT problems of Zitzler, Deb and Thiele (2000)."""

from functools import partial
from math import atan, cos, exp, pi, sin, sqrt

import numpy as np

from prefmoo_lite._checks import as_count
from prefmoo_lite._kernels.compiler import pointer_kernel
from prefmoo_lite._types import Floats
from prefmoo_lite.problems import fronts
from prefmoo_lite.problems.benchmark import Benchmark
from prefmoo_lite.problems.problem import Problem


@pointer_kernel
def objectives(X: Floats, F: Floats, number: int, frequency: int) -> None:
    tail = X.shape[1] - 1
    for i in range(len(X)):
        f1, total = X[i, 0], 0.0
        for j in range(tail):
            x = X[i, j + 1]
            total += x * x - 10 * cos(4 * pi * x) if number == 4 else x
        if number == 4:
            g = 1 + 10 * tail + total
        elif number == 6:
            f1 = 1 - exp(-4 * f1) * sin(frequency * pi * f1) ** 6
            g = 1 + 9 * (total / tail) ** 0.25
        else:
            g = 1 + 9 * total / tail
        h = 1 - (f1 / g) ** 2 if number == 2 or number == 6 else 1 - sqrt(f1 / g)
        if number == 3:
            h -= f1 / g * sin(10 * pi * f1)
        F[i, 0], F[i, 1] = f1, g * h


def _shape(number: int, frequency: int, t: Floats) -> tuple[Floats, Floats]:
    if number == 6:
        peak = atan(1.5 * frequency * pi) / (frequency * pi)
        least = 1 - exp(-4 * peak) * sin(frequency * pi * peak) ** 6
        t = least + (1 - least) * t
    if number in (2, 6):
        return t, 1 - t**2
    return t, 1 - np.sqrt(t) - (t * np.sin(10 * pi * t) if number == 3 else 0)


def build(number: int, n_var: int | None = None, frequency: int | None = None) -> Benchmark:
    n_var = as_count((30 if number <= 3 else 10) if n_var is None else n_var, "n_var", 2)
    if frequency is not None and number != 6:
        raise TypeError(f"only zdt6 takes frequency=, not zdt{number}")
    frequency = as_count(6 if frequency is None else frequency, "frequency")
    lower, upper = np.zeros(n_var), np.ones(n_var)
    if number == 4:
        lower[1:], upper[1:] = -5, 5
    front = partial(fronts.curve, partial(_shape, number, frequency))
    return Benchmark(objectives, number, lower, upper, 2, front, frequency)


class _Binary(Problem):
    """ZDT5: a string of 30 bits, then ten deceptive strings of 5 bits."""

    def __init__(self) -> None:
        super().__init__(self._objectives, np.zeros(80), np.ones(80), 2, integer=True)

    @staticmethod
    def _objectives(X: Floats) -> Floats:
        f1 = 1 + X[:, :30].sum(axis=1)
        ones = X[:, 30:].reshape(len(X), 10, 5).sum(axis=2)
        return np.column_stack([f1, np.where(ones < 5, 2 + ones, 1).sum(axis=1) / f1])

    def pareto_front(self, n_points: int | None = None) -> Floats:
        count = 31 if n_points is None else min(31, as_count(n_points, "n_points", 2))
        f1 = np.rint(np.linspace(1, 31, count))
        return np.column_stack([f1, 10 / f1])


def build_binary() -> Problem:
    return _Binary()
