"""Sorting a population into fronts, and filling the next population front by front."""

import moocore
import numpy as np
from numpy.typing import NDArray

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import kth_smallest
from prefmoo_lite._types import Floats, Ints
from prefmoo_lite.engine.bit_sorting import floored_ranks_by_bits, ranks_by_bits
from prefmoo_lite.engine.ordering import stable_orders
from prefmoo_lite.pruning.crowding import crowding_distance

Ranks = NDArray[np.int32]
Flags = NDArray[np.uint8]
# By the number of objectives, the size beyond which moocore's better growth wins.
_MOST_ROWS_FOR_BITS = {1: 1000, 2: 1000, 3: 3000, 4: 6000, 5: 7000}
_MOST_ROWS_OF_ALL = 10_000


def objective_orders(F: Floats) -> Ints:
    """For each objective, the rows in rising order. Of equal values, the earlier row is first."""
    return stable_orders(F.T)


def pareto_ranks(F: Floats, orders: Ints | None = None, n_keep: int | None = None) -> Ranks:
    """0 for the non-dominated rows, 1 for those that only they dominate, and so on.

    Beyond the fronts that hold ``n_keep`` rows, they need not be told apart.
    """
    if len(F) <= _MOST_ROWS_FOR_BITS.get(F.shape[1], _MOST_ROWS_OF_ALL):
        orders = objective_orders(F) if orders is None else orders
        return ranks_by_bits(F, orders, n_keep or len(F))
    return moocore.pareto_rank(F).astype(np.int32)


def floored_ranks(F: Floats, orders: Ints, floor: Floats, n_keep: int) -> Ranks:
    """Fronts by dominance with all values raised to ``floor``, and among equals by plain dominance.

    Beyond the fronts that hold ``n_keep`` rows, they need not be told apart.
    """
    if len(F) <= _MOST_ROWS_OF_ALL:
        return floored_ranks_by_bits(F, orders, floor, n_keep)
    # The raised rows' dictionary order never goes against their dominance. So columns that follow
    # it first, and each objective second, add nothing but the order among equals.
    raised = np.maximum(F, floor)
    first = np.unique(raised, axis=0, return_inverse=True)[1].ravel() * len(F)
    tie_breaks = [first + np.unique(column, return_inverse=True)[1] for column in F.T]
    return pareto_ranks(np.column_stack([raised, *tie_breaks]))


@kernel
def fronts_needed(rank: Ranks, n_keep: int) -> tuple[int, int]:
    """How many fronts it takes to reach ``n_keep`` rows, and the room left for the last."""
    sizes = np.zeros(len(rank), np.int64)
    for front in rank:
        sizes[front] += 1
    last, room = 0, n_keep
    while sizes[last] < room:
        room -= sizes[last]
        last += 1
    return last + 1, room


@kernel
def fill_by_fronts(rank: Ranks, penalty: Floats, n_keep: int) -> tuple[Ints, Floats]:
    """Whole fronts while they fit, then the rows of the next with the lowest ``penalty``."""
    n_fronts, room = fronts_needed(rank, n_keep)
    contenders, count = np.empty((2, len(rank))), 0
    for i in range(len(rank)):
        contenders[0, count] = penalty[i]
        count += rank[i] == n_fronts - 1
    cut = kth_smallest(contenders[0, :count], room - 1, contenders[1])
    for i in range(len(rank)):
        room -= (rank[i] == n_fronts - 1) & (penalty[i] < cut)
    rows, merit, count = np.empty(n_keep + 1, np.int64), np.empty((n_keep + 1, 2)), 0
    for i in range(len(rank)):
        rows[count], merit[count, 0], merit[count, 1] = i, rank[i], penalty[i]
        last = rank[i] == n_fronts - 1
        tied = last & (penalty[i] == cut) & (room > 0)
        count += (rank[i] < n_fronts - 1) | (last & (penalty[i] < cut)) | tied
        room -= tied
    return rows[:n_keep], merit[:n_keep]


def fill_by_crowding(
    F: Floats, rank: Ranks, n_keep: int, orders: Ints | None = None
) -> tuple[Ints, Floats]:
    """NSGA-II's survival, for fronts made by any relation."""
    return _fill_by_crowding(F, rank, n_keep, objective_orders(F) if orders is None else orders)


@kernel
def _fill_by_crowding(F: Floats, rank: Ranks, n_keep: int, orders: Ints) -> tuple[Ints, Floats]:
    penalty = crowding_distance(F, orders, rank, fronts_needed(rank, n_keep)[0])
    for i in range(len(penalty)):
        penalty[i] = -penalty[i]
    return fill_by_fronts(rank, penalty, n_keep)


@lean_kernel
def clear(flags: Flags) -> None:
    for j in range(flags.shape[1]):
        flags[0, j], flags[1, j] = 0, 0


@lean_kernel
def mark_differences(values: Floats, i: int, flags: Flags) -> None:
    """In one objective, flag the points that ``i`` beats (row 0) and loses to (row 1)."""
    mine, beats, loses = values[i], flags[0], flags[1]
    for j in range(len(values)):
        beats[j] |= mine < values[j]
        loses[j] |= values[j] < mine


@kernel
def next_front(beaten_by: NDArray[np.int32], rank: Ranks, level: int) -> Ints:
    """Give rank ``level`` to the unranked points that the fewest unranked points beat.

    That number is 0 unless the relation has a cycle, which would otherwise stop the sorting.
    """
    fewest = len(rank)
    for j in range(len(rank)):
        fewest = min(fewest, beaten_by[j] if rank[j] >= level else fewest)
    members, count = np.empty(len(rank), np.int64), 0
    for j in range(len(rank)):
        if rank[j] >= level:
            joins = beaten_by[j] == fewest
            rank[j], members[count] = level + 1 - joins, j
            count += joins
    return members[:count]
