"""Ways to sample a true Pareto front evenly."""

from collections.abc import Callable

import numpy as np

from prefmoo_lite._geometry import divisions_within, lattice
from prefmoo_lite._types import Bools, Floats

_FINE_STEPS = 400_001


def new_lows(values: Floats) -> Bools:
    """Which values lie below all earlier ones: a curve's non-dominated part, if f1 rises."""
    return np.r_[True, values[1:] < np.minimum.accumulate(values)[:-1]]


def curve(shape: Callable[[Floats], tuple[Floats, Floats]], count: int) -> Floats:
    """Points evenly spaced along the non-dominated part of ``shape(t)``; f1 rises with t."""
    # Squaring crowds the steps where a square root makes the curve steep.
    points = np.column_stack(shape(np.linspace(0, 1, max(_FINE_STEPS, 8 * count)) ** 2))
    on_front = np.flatnonzero(new_lows(points[:, 1]))
    points = points[on_front]
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    length = np.r_[0, np.cumsum(np.where(np.diff(on_front) == 1, steps, 0))]
    return points[np.unique(np.searchsorted(length, np.linspace(0, length[-1], count)))]


def plane(n_obj: int, count: int) -> Floats:
    """Points with non-negative coordinates that sum to 1."""
    return lattice(n_obj, divisions_within(n_obj, count))


def sphere(n_obj: int, count: int) -> Floats:
    """Points on the positive part of the unit sphere."""
    if n_obj == 2:
        angle = np.linspace(0, np.pi / 2, count)
        return np.column_stack([np.sin(angle), np.sin(angle[::-1])])
    points = plane(n_obj, count)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def unit_cube(dimensions: int, count: int) -> Floats:
    """A grid on [0, 1]^dimensions; beyond two dimensions, where grids are coarse, a sequence."""
    if dimensions <= 2:
        axis = np.linspace(0, 1, int(count ** (1 / dimensions)))
        return np.stack(np.meshgrid(*[axis] * dimensions), axis=-1).reshape(-1, dimensions)
    from scipy.stats import qmc

    corners = np.vstack([np.ones(dimensions), 1 - np.eye(dimensions)])
    return np.vstack([corners, qmc.Halton(dimensions, scramble=False).random(count)])[:count]


def onto_falling_part(t: Floats, height: Callable[[Floats], Floats]) -> Floats:
    """Map [0, 1] evenly onto the stretches of [0, 1] where ``height`` reaches new lows."""
    grid = np.linspace(0, 1, _FINE_STEPS)
    allowed = grid[new_lows(height(grid))]
    return allowed[np.rint(t * (len(allowed) - 1)).astype(np.int64)]
