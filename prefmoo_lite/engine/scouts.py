"""Breeding the children that keep the outline's ends up to date."""

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._types import Floats, Generator, Ints
from prefmoo_lite.engine.landmarks import Aims, find_landmarks
from prefmoo_lite.engine.random import below, uniform
from prefmoo_lite.engine.variation import Operators, Used, leap, offspring

_FIRST_OF_EACH_PAIR: Used = (0, 2)


@lean_kernel
def _pair_up(
    rng: Generator, X: Floats, landmarks: Ints, population: Floats, parents: Floats
) -> None:
    for k in range(0, len(parents), 2):
        from_landmark, within = uniform(rng) < 0.8, uniform(rng) < 0.5
        first = landmarks[below(rng, len(landmarks))] if from_landmark else below(rng, len(X))
        second = X[below(rng, len(X))] if within else population[below(rng, len(population))]
        for j in range(X.shape[1]):
            parents[k, j], parents[k + 1, j] = X[first, j], second[j]


@kernel
def breed_scouts(
    rng: Generator,
    outline: tuple[Floats, Floats],
    population: Floats,
    aims: Aims,
    count: int,
    operators: Operators,
) -> Floats:
    """Children of a landmark, mostly, and another member of the outline or of the population."""
    X, F = outline
    landmarks = np.zeros(2 * F.shape[1] + len(aims[0]), np.int64)
    find_landmarks(F, aims, landmarks)
    parents, rows = np.empty((2 * count, X.shape[1])), np.arange(2 * count)
    _pair_up(rng, X, landmarks, population, parents)
    # The first child of each pair takes after the first parent.
    children = offspring(rng, parents, rows, len(rows), operators, _FIRST_OF_EACH_PAIR)
    for k in range(count):
        for j in range(X.shape[1]):
            children[k, j] = children[2 * k, j]
    # Half of them leap, to find the parts of a front that small steps cannot reach.
    leap(rng, children[: count // 2], operators)
    return children[:count]
