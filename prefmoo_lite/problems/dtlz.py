"""The DTLZ problems of Deb, Thiele, Laumanns and Zitzler, for any number of objectives."""

from functools import partial
from math import cos, pi, sin

import numpy as np

from prefmoo_lite._checks import as_count
from prefmoo_lite._kernels.compiler import lean_kernel, pointer_kernel
from prefmoo_lite._types import Floats
from prefmoo_lite.problems import fronts
from prefmoo_lite.problems.benchmark import Benchmark


@lean_kernel
def _distance(tail: Floats, number: int) -> float:
    total = 0.0
    for x in tail:
        if number == 1 or number == 3:
            total += 100 * (1 + (x - 0.5) ** 2 - cos(20 * pi * (x - 0.5)))
        elif number == 6:
            total += x**0.1
        elif number == 7:
            total += x
        else:
            total += (x - 0.5) ** 2
    return 1 + 9 * total / len(tail) if number == 7 else total


@pointer_kernel
def objectives(X: Floats, F: Floats, number: int, unused: int) -> None:
    last = F.shape[1] - 1
    for i in range(len(X)):
        x, f = X[i], F[i]
        g = _distance(x[last:], number)
        if number == 7:
            f[last] = (1 + g) * (last + 1)
            for m in range(last):
                f[m] = x[m]
                f[last] -= x[m] * (1 + sin(3 * pi * x[m]))
            continue
        remaining = 0.5 * (1 + g) if number == 1 else 1 + g
        for m in range(last):
            t = x[m] ** 100 if number == 4 else x[m]
            if number >= 5 and m > 0:
                t = (1 + 2 * g * t) / (2 * (1 + g))
            f[last - m] = remaining * (1 - t if number == 1 else sin(t * pi / 2))
            remaining *= t if number == 1 else cos(t * pi / 2)
        f[0] = remaining


def _ripple(x: Floats) -> Floats:
    return -x * (1 + np.sin(3 * pi * x))


def _front(number: int, n_obj: int, count: int) -> Floats:
    if number == 1:
        return 0.5 * fronts.plane(n_obj, count)
    if number <= 4:
        return fronts.sphere(n_obj, count)
    if number == 7:
        # The last objective is a sum of one ripple per variable, so the front is a product.
        x = fronts.onto_falling_part(fronts.unit_cube(n_obj - 1, count), _ripple)
        return np.column_stack([x, 2 * n_obj + _ripple(x).sum(axis=1)])
    # DTLZ5 and DTLZ6: a quarter circle, with every later angle at 45 degrees.
    arc = fronts.sphere(2, count)
    halvings = np.r_[n_obj - 2, np.arange(n_obj - 2, 0, -1)]
    return np.column_stack([arc[:, :1] * np.float_power(0.5, halvings / 2), arc[:, 1]])


def build(number: int, n_obj: int = 3, n_var: int | None = None) -> Benchmark:
    n_obj = as_count(n_obj, "n_obj", 2)
    if n_var is None:
        n_var = n_obj - 1 + {1: 5, 7: 20}.get(number, 10)
    n_var = as_count(n_var, "n_var", n_obj)
    front = partial(_front, number, n_obj)
    return Benchmark(objectives, number, np.zeros(n_var), np.ones(n_var), n_obj, front)
