"""The WFG problems of Huband, Hingston, Barone and While (2006)."""

from functools import partial
from math import ceil, cos, floor, pi, sin

import numpy as np

from prefmoo_lite._checks import as_count
from prefmoo_lite._kernels.compiler import kernel, lean_kernel, pointer_kernel
from prefmoo_lite._types import Floats
from prefmoo_lite.problems import fronts
from prefmoo_lite.problems.benchmark import Benchmark


@lean_kernel
def _unit(y: float) -> float:
    return min(1.0, max(0.0, y))


@lean_kernel
def _shift_linear(y: float) -> float:
    return _unit(abs(y - 0.35) / abs(floor(0.35 - y) + 0.35))


@lean_kernel
def _shift_deceptive(y: float) -> float:
    a, b, c = 0.35, 0.001, 0.05
    below = floor(y - a + b) * (1 - c + (a - b) / b) / (a - b)
    above = floor(a + b - y) * (1 - c + (1 - a - b) / b) / (1 - a - b)
    return _unit(1 + (abs(y - a) - b) * (below + above + 1 / b))


@lean_kernel
def _shift_multimodal(y: float, hill_size: float) -> float:
    t = abs(y - 0.35) / (2 * (floor(0.35 - y) + 0.35))
    return _unit((1 + cos(122 * pi * (0.5 - t)) + 4 * hill_size * t * t) / (hill_size + 2))


@lean_kernel
def _bias_flat(y: float) -> float:
    a, b, c = 0.8, 0.75, 0.85
    below = min(0, floor(y - b)) * a * (b - y) / b
    return _unit(a + below - min(0, floor(c - y)) * (1 - a) * (y - c) / (1 - c))


@lean_kernel
def _bias_by_others(y: float, others: Floats) -> float:
    u, a = _mean(others), 0.98 / 49.98
    return _unit(y ** (0.02 + 49.98 * (a - (1 - 2 * u) * abs(floor(0.5 - u) + a))))


@lean_kernel
def _mean(y: Floats) -> float:
    total = 0.0
    for value in y:
        total += value
    return total / len(y)


@lean_kernel
def _rising_mean(y: Floats, start: int, stop: int) -> float:
    total, weights = 0.0, 0.0
    for j in range(start, stop):
        total += (j + 1) * y[j]
        weights += j + 1
    return total / weights


@lean_kernel
def _nonseparable(y: Floats) -> float:
    total = 0.0
    for value in y:
        total += value
        for other in y:
            total += abs(value - other)
    half = ceil(len(y) / 2)
    return _unit(total / (half * (1 + 2 * len(y) - 2 * half)))


@lean_kernel
def _transform(y: Floats, number: int, k: int) -> int:
    """Apply the biases and shifts in place, and return how many values remain."""
    n = len(y)
    if number == 7 or number == 9:
        for j in range(k if number == 7 else n - 1):
            y[j] = _bias_by_others(y[j], y[j + 1 :])
    if number == 8:
        for j in range(n - 1, k - 1, -1):
            y[j] = _bias_by_others(y[j], y[:j])
    for j in range(n):
        if number == 5 or (number == 9 and j < k):
            y[j] = _shift_deceptive(y[j])
        elif number == 4 or number == 9:
            y[j] = _shift_multimodal(y[j], 10.0 if number == 4 else 95.0)
        elif j >= k:
            y[j] = _shift_linear(y[j])
        if number == 1 and j >= k:
            # The power would turn a rounding error of 1e-16 into 0.48 and put the front out of
            # reach. jMetal escapes that by computing in single precision; we use its resolution.
            y[j] = _bias_flat(y[j]) ** 0.02 if y[j] > 1e-7 else 0.0
        elif number == 1:
            y[j] **= 0.02
    if number == 2 or number == 3:
        for pair in range((n - k) // 2):
            y[k + pair] = _nonseparable(y[k + 2 * pair : k + 2 * pair + 2])
        return k + (n - k) // 2
    return n


@lean_kernel
def _reduce(y: Floats, start: int, stop: int, number: int) -> float:
    if number == 1:
        return _rising_mean(y, start, stop)
    return _nonseparable(y[start:stop]) if number == 6 or number == 9 else _mean(y[start:stop])


@lean_kernel
def _place(x: Floats, distance: float, number: int, f: Floats) -> None:
    """The point at shape parameters ``x``, a given distance behind the front."""
    last = len(f) - 1
    remaining = 1.0
    for m in range(last):
        if number <= 2:
            here, onward = 1 - sin(x[m] * pi / 2), 1 - cos(x[m] * pi / 2)
        elif number == 3:
            here, onward = 1 - x[m], x[m]
        else:
            here, onward = cos(x[m] * pi / 2), sin(x[m] * pi / 2)
        f[last - m] = remaining * here
        remaining *= onward
    f[0] = remaining
    if number == 1:
        f[last] = 1 - x[0] - cos(10 * pi * x[0] + pi / 2) / (10 * pi)
    elif number == 2:
        f[last] = 1 - x[0] * cos(5 * pi * x[0]) ** 2
    for m in range(last + 1):
        f[m] = distance + 2 * (m + 1) * f[m]


@partial(pointer_kernel, lean=False)
def objectives(X: Floats, F: Floats, number: int, k: int) -> None:
    last = F.shape[1] - 1
    group = k // last
    y = np.empty(X.shape[1])
    for i in range(len(X)):
        for j in range(len(y)):
            y[j] = X[i, j] / (2 * (j + 1))
        distance = _reduce(y, k, _transform(y, number, k), number)
        for m in range(last):
            t = _reduce(y, m * group, (m + 1) * group, number)
            y[m] = distance * (t - 0.5) + 0.5 if number == 3 and m > 0 else t
        _place(y, distance, number, F[i])


@kernel
def surface(shape_parameters: Floats, number: int) -> Floats:
    """The points at distance 0 for rows of shape parameters; some may be dominated."""
    F = np.empty((len(shape_parameters), shape_parameters.shape[1] + 1))
    for i in range(len(F)):
        _place(shape_parameters[i], 0.0, number, F[i])
    return F


def _front(number: int, n_obj: int, count: int) -> Floats:
    if number >= 4:
        return fronts.sphere(n_obj, count) * 2 * np.arange(1, n_obj + 1)
    if number == 3:
        x = np.full((count, n_obj - 1), 0.5)
        x[:, 0] = np.linspace(0, 1, count)
        return surface(x, number)
    if n_obj == 2:
        return fronts.curve(lambda t: tuple(surface(t.reshape(-1, 1), number).T), count)
    x = fronts.unit_cube(n_obj - 1, count)
    if number == 2:
        x[:, 0] = fronts.onto_falling_part(x[:, 0], lambda t: -t * np.cos(5 * pi * t) ** 2)
    return np.unique(surface(x, number), axis=0)


def build(number: int, n_obj: int = 3, n_var: int | None = None, k: int | None = None) -> Benchmark:
    n_obj = as_count(n_obj, "n_obj", 2)
    k = as_count(max(2, n_obj - 1) if k is None else k, "k")
    if k % (n_obj - 1):
        raise ValueError(f"k must be a multiple of n_obj - 1 = {n_obj - 1}, got {k}")
    n_var = as_count(k + 4 if n_var is None else n_var, "n_var", k + 1)
    if number in (2, 3) and (n_var - k) % 2:
        raise ValueError(f"wfg{number} needs n_var - k to be even, got {n_var} - {k}")
    front = partial(_front, number, n_obj)
    upper = np.linspace(2, 2 * n_var, n_var)
    return Benchmark(objectives, number, np.zeros(n_var), upper, n_obj, front, k)
