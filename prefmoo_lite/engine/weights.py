"""Weight vectors: exactly as many as asked for, in any number of objectives, with no data file.

The fixed seeds here make the weights a function of their size alone, the same in every run.
The arrays are cached and shared: never write to them.
"""

from functools import lru_cache

import numpy as np

from prefmoo_lite._geometry import divisions_within, lattice, lattice_size, spread_out
from prefmoo_lite._types import Floats, Ints

MOST_CANDIDATES = 40_000


@lru_cache(maxsize=32)
def uniform_weights(n_obj: int, count: int) -> Floats:
    """MOEA/D's simplex lattice, topped up from a finer one when no lattice has ``count`` points."""
    divisions = divisions_within(n_obj, count)
    return _topped_up(n_obj, divisions, count)


@lru_cache(maxsize=32)
def midpoint_weights(n_obj: int, count: int) -> Floats:
    """The iterative scheme of Zheng et al. (§4.2.1) on the whole simplex.

    A round of midpoints doubles the divisions of a lattice. Of the round that would overshoot
    ``count``, we keep the points farthest from those already there.
    """
    if n_obj == 2:
        # Part of a round would leave some gaps twice as wide as others.
        return uniform_weights(n_obj, count)
    divisions = 1
    while lattice_size(n_obj, 2 * divisions) <= count:
        divisions *= 2
    return _topped_up(n_obj, divisions, count)


def _topped_up(n_obj: int, divisions: int, count: int) -> Floats:
    coarse = lattice(n_obj, divisions)
    if count <= len(coarse):
        return coarse[:count]
    rng = np.random.default_rng(0)
    if lattice_size(n_obj, 2 * divisions) <= max(MOST_CANDIDATES, 8 * count):
        # Shuffled, so that equally distant candidates are not all taken from one corner.
        midpoints = rng.permutation(lattice(n_obj, 2 * divisions))
    else:
        pairs = rng.integers(len(coarse), size=(2, max(MOST_CANDIDATES, 8 * count)))
        midpoints = coarse[pairs].mean(axis=0)
    candidates = np.vstack([coarse, midpoints])
    return candidates[spread_out(candidates, len(coarse), count)]


def nearest_weights(weights: Floats, count: int) -> Ints:
    """For each weight vector, the ``count`` nearest, itself included.

    A lattice has many equal distances. Of those, the earlier vector counts as the nearer.
    """
    return _nearest(weights.tobytes(), weights.shape[1], count)


@lru_cache(maxsize=32)
def _nearest(data: bytes, n_obj: int, count: int) -> Ints:
    from scipy.spatial import KDTree

    weights = np.frombuffer(data).reshape(-1, n_obj)
    tree, nearest = KDTree(weights), np.empty((len(weights), count), dtype=np.int64)
    # The tree has its own order among ties, so it only says which vectors are near enough.
    reach = tree.query(weights, [count])[0][:, 0] + 1e-6
    for i, rows in enumerate(tree.query_ball_point(weights, reach, return_sorted=True)):
        squares = ((weights[rows] - weights[i]) ** 2).sum(axis=1).round(14)
        nearest[i] = np.take(rows, squares.argsort(kind="stable")[:count])
    return nearest
