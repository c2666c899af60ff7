"""Sorting a population into fronts, and filling the next population front by front."""

import moocore
import numpy as np

from prefmoo_lite._geometry import dominance_matrix
from prefmoo_lite._kernels import fronts, selection
from prefmoo_lite._kernels.plain_first import accelerated_by
from prefmoo_lite._types import Bools, Floats, Ints, Ranks

# By the number of objectives, the size beyond which moocore's better growth wins.
_MOST_ROWS_FOR_BITS = {1: 1000, 2: 1000, 3: 3000, 4: 6000, 5: 7000}
_MOST_ROWS_OF_ALL = 10_000


@accelerated_by(selection.stable_orders)
def stable_orders(columns: Floats) -> Ints:
    """For each row of values, their positions in rising order. Of equals, the earlier is first."""
    return np.ascontiguousarray(columns).argsort(kind="stable")


def objective_orders(F: Floats) -> Ints:
    """For each objective, the rows in rising order. Of equal values, the earlier row is first."""
    return stable_orders(F.T)


def fronts_of(beats: Bools, n_keep: int) -> Ranks:
    """Non-dominated sorting, where ``beats[a, b]`` says that row a beats row b.

    Front 0 is the rows that nothing beats, front 1 those that only front 0 beats, and so on. It
    stops once ``n_keep`` rows are placed, and the rest share the next number.
    """
    rank, left = np.zeros(len(beats), np.int32), np.ones(len(beats), dtype=bool)
    while np.count_nonzero(~left) < n_keep:
        left[:] = beats[left].any(axis=0)
        rank += left
    return rank


@accelerated_by(fronts.ranks_by_bits)
def _ranks(F: Floats, orders: Ints, n_keep: int) -> Ranks:
    return fronts_of(dominance_matrix(F), n_keep)


def pareto_ranks(F: Floats, orders: Ints | None = None, n_keep: int | None = None) -> Ranks:
    """0 for the non-dominated rows, 1 for those that only they dominate, and so on.

    Beyond the fronts that hold ``n_keep`` rows, they need not be told apart.
    """
    if len(F) <= _MOST_ROWS_FOR_BITS.get(F.shape[1], _MOST_ROWS_OF_ALL):
        orders = objective_orders(F) if orders is None else orders
        return _ranks(F, orders, n_keep or len(F))
    return moocore.pareto_rank(F).astype(np.int32)


def floored_ranks(F: Floats, orders: Ints, floor: Floats, n_keep: int) -> Ranks:
    """Fronts by dominance with all values raised to ``floor``, and among equals by plain dominance.

    Beyond the fronts that hold ``n_keep`` rows, they need not be told apart.
    """
    if len(F) <= _MOST_ROWS_OF_ALL:
        return fronts.floored_ranks_by_bits(F, orders, floor, n_keep)
    # The raised rows' dictionary order never goes against their dominance. So columns that follow
    # it first, and each objective second, add nothing but the order among equals.
    raised = np.maximum(F, floor)
    first = np.unique(raised, axis=0, return_inverse=True)[1].ravel() * len(F)
    tie_breaks = [first + np.unique(column, return_inverse=True)[1] for column in F.T]
    return pareto_ranks(np.column_stack([raised, *tie_breaks]))


@accelerated_by(selection.fill_by_fronts)
def fill_by_fronts(rank: Ranks, penalty: Floats, n_keep: int) -> tuple[Ints, Floats]:
    """Whole fronts while they fit, then the rows of the next with the lowest ``penalty``."""
    rows = np.sort(np.lexsort((penalty, rank))[:n_keep])
    return rows, np.column_stack([rank[rows], penalty[rows]]).astype(float)
