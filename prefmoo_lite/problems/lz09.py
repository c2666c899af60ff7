"""The problems with complicated Pareto sets of Li and Zhang (2009), as jMetal defines them.

Variables lie in [0, 1] and are rescaled inside; the even-numbered ones feed the first objective.
"""

from functools import partial
from math import cos, pi, sin, sqrt

import numpy as np

from prefmoo_lite._checks import as_count
from prefmoo_lite._kernels.compiler import lean_kernel, pointer_kernel
from prefmoo_lite._types import Floats
from prefmoo_lite.problems import fronts
from prefmoo_lite.problems.benchmark import Benchmark


@lean_kernel
def _offset(x: Floats, j: int, number: int) -> float:
    """How far variable ``j``, counted from 1, lies from the Pareto set."""
    n, t, y = len(x), x[0], 2 * x[j - 1] - 1
    if number == 1 or number == 7 or number == 8:
        return y - t ** (0.5 * (n + 3 * j - 8) / (n - 2))
    if number == 6:
        return 2 * y - 2 * x[1] * sin(2 * pi * t + j * pi / n)
    angle = 6 * pi * t + j * pi / n
    if number == 2 or number == 9:
        return y - sin(angle)
    radius = 0.3 * t * (t * cos(4 * angle) + 2) if number == 5 else 0.8 * t
    if j % 2 == 0:
        return y - radius * sin(angle)
    return y - radius * cos(angle / 3 if number == 4 else angle)


@lean_kernel
def _distance(x: Floats, first: int, stride: int, number: int) -> float:
    total, product, count = 0.0, 1.0, 0
    for j in range(first, len(x) + 1, stride):
        y = _offset(x, j, number)
        count += 1
        total += 4 * y * y if number == 7 or number == 8 else y * y
        if number == 7:
            total += 1 - cos(8 * pi * y)
        elif number == 8:
            product *= cos(20 * pi * y / sqrt(count))
    return 2 * (total + 2 - 2 * product) / count


@pointer_kernel
def objectives(X: Floats, F: Floats, number: int, unused: int) -> None:
    for i in range(len(X)):
        x, f = X[i], F[i]
        if number == 6:
            up, around = x[0] * pi / 2, x[1] * pi / 2
            f[0] = cos(up) * cos(around) + _distance(x, 5, 3, number)
            f[1] = cos(up) * sin(around) + _distance(x, 4, 3, number)
            f[2] = sin(up) + _distance(x, 3, 3, number)
        else:
            f[0] = x[0] + _distance(x, 2, 2, number)
            f[1] = 1 - (x[0] ** 2 if number == 9 else sqrt(x[0])) + _distance(x, 3, 2, number)


def _front(number: int, count: int) -> Floats:
    if number == 6:
        return fronts.sphere(3, count)
    return fronts.curve(lambda t: (t, 1 - (t**2 if number == 9 else np.sqrt(t))), count)


def build(number: int, n_var: int | None = None) -> Benchmark:
    n_obj = 3 if number == 6 else 2
    if n_var is None:
        n_var = 10 if number in (1, 6, 7, 8) else 30
    n_var = as_count(n_var, "n_var", 2 * n_obj - 1)
    front = partial(_front, number)
    return Benchmark(objectives, number, np.zeros(n_var), np.ones(n_var), n_obj, front)
