"""Breeding the children that extend the outline's true ends and dominate its false ones."""

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._types import Floats, Generator
from prefmoo_lite.engine.landmarks import Aims, find_landmarks
from prefmoo_lite.engine.random import below, uniform
from prefmoo_lite.engine.variation import Operators, Used, leap, offspring

_FIRST_OF_EACH_PAIR: Used = (0, 2)


@lean_kernel
def _probe(end: Floats, mate: Floats, other: Floats, width: Floats, v: int, child: Floats) -> None:
    """Copy ``end``, but take from ``mate`` the variables in which ``other`` is as close to it as in
    variable ``v``. Good designs agree on the variables that set the distance from the front.
    """
    limit, unlike_end, unlike_mate = abs(other[v] - mate[v]) / width[v], False, False
    for j in range(len(end)):
        agreed = abs(other[j] - mate[j]) / width[j] <= limit
        unlike_end |= agreed and end[j] != mate[j]
        unlike_mate |= not agreed and end[j] != mate[j]
    # A mere copy of either would waste an evaluation, so the child then stays as it was bred.
    for j in range(len(end) if unlike_end and unlike_mate else 0):
        child[j] = mate[j] if abs(other[j] - mate[j]) / width[j] <= limit else end[j]


@kernel
def breed_scouts(
    rng: Generator,
    outline: tuple[Floats, Floats],
    population: Floats,
    aims: Aims,
    count: int,
    operators: Operators,
) -> Floats:
    """Half are ordinary children, mostly of a landmark. The rest leap from one or probe an end."""
    (X, F), n_obj, width = outline, outline[1].shape[1], operators.upper - operators.lower
    landmarks = np.zeros(2 * n_obj + len(aims[0]), np.int64)
    find_landmarks(F, aims, landmarks)
    parents, rows = np.empty((2 * count, X.shape[1])), np.arange(2 * count)
    for k in range(0, len(parents), 2):
        from_landmark, within = uniform(rng) < 0.8, uniform(rng) < 0.5
        first = landmarks[below(rng, len(landmarks))] if from_landmark else below(rng, len(X))
        second = X[below(rng, len(X))] if within else population[below(rng, len(population))]
        for j in range(X.shape[1]):
            parents[k, j], parents[k + 1, j] = X[first, j], second[j]
    # The first child of each pair takes after the first parent.
    children = offspring(rng, parents, rows, len(rows), operators, _FIRST_OF_EACH_PAIR)
    for k in range(count):
        kind = below(rng, 4)
        for j in range(X.shape[1]):
            children[k, j] = parents[2 * k, j] if kind == 0 else children[2 * k, j]
        if kind == 0:
            # A change of one variable seldom moves a design both along the front and away from it.
            leap(rng, children[k : k + 1], operators)
        elif kind == 1:
            end, other = X[landmarks[n_obj + below(rng, n_obj)]], X[below(rng, len(X))]
            mate = population[below(rng, len(population))]
            _probe(end, mate, other, width, below(rng, len(width)), children[k])
    return children[:count]
