"""Putting rows in order, measuring their crowding, and filling a population front by front."""

import numpy as np

from prefmoo_lite._kernels.arrays import kth_smallest, sortable_bits
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._kernels.plain_first import interpreted_at_first
from prefmoo_lite._types import Floats, Ints, Ranks


def stable_orders(columns: Floats) -> Ints:
    """The same as ``columns.argsort(kind="stable")``, in about half the time.

    NumPy's quick ``argsort`` orders equal values differently on each kind of processor. So we
    write each value's position over its last binary digits, which leaves no two equal, and sort
    those keys.
    """
    columns = np.ascontiguousarray(columns)
    position_mask = (1 << columns.shape[1].bit_length()) - 1
    keys = _keys(columns, position_mask)
    keys.sort()
    # Values that differ only in the overwritten digits may be out of order, which is rare.
    return keys if _to_positions(keys, columns, position_mask) else columns.argsort(kind="stable")


@kernel
def _keys(columns: Floats, position_mask: int) -> Ints:
    keys = np.empty(columns.shape, np.int64)
    for m in range(len(columns)):
        for i in range(columns.shape[1]):
            # Adding zero turns -0.0 into 0.0, which is equal to it but has other bits.
            bits = sortable_bits(np.float64(columns[m, i] + 0.0).view(np.int64))
            keys[m, i] = (bits & ~position_mask) | i
    return keys


@lean_kernel
def _to_positions(keys: Ints, columns: Floats, position_mask: int) -> bool:
    """Turn sorted keys into positions. Returns whether the values at those positions rise."""
    rising = True
    for m in range(len(columns)):
        before = -np.inf
        for k in range(columns.shape[1]):
            keys[m, k] &= position_mask
            value = columns[m, np.uint64(keys[m, k])]
            rising, before = rising & (before <= value), value
    return rising


@interpreted_at_first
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


@kernel
def crowding_distance(F: Floats, orders: Ints, rank: Ranks, n_fronts: int) -> Floats:
    """The crowding distance of each point within its front, for ranks below ``n_fronts``.

    ``orders[m]`` lists the rows by rising objective m; one such sort serves all fronts.
    """
    distance, members = np.zeros(len(F)), np.empty(len(F) + 1, np.uint64)
    starts = np.zeros(n_fronts + 2, np.int64)
    for front in rank:
        starts[min(front, n_fronts) + 1] += 1
    for front in range(n_fronts):
        starts[front + 1] += starts[front]
    filled = np.empty(n_fronts + 1, np.int64)
    for m in range(F.shape[1]):
        for front in range(n_fronts + 1):
            filled[front] = starts[front]
        if n_fronts == 1:
            # Usual late in a run, and with many objectives. A counter in memory would be slower.
            count = 0
            for i in orders[m]:
                members[np.uint64(count)] = i
                count += rank[np.uint64(i)] == 0
        else:
            for i in orders[m]:
                front = min(rank[i], n_fronts)
                members[filled[front]] = i
                filled[front] += 1
        for front in range(n_fronts):
            line = members[starts[front] : starts[front + 1]]
            span = F[line[-1], m] - F[line[0], m]
            if span > 0 or len(line) == 1:
                distance[line[0]], distance[line[-1]] = np.inf, np.inf
                below, here = F[line[0], m], F[line[min(1, len(line) - 1)], m]
                for k in range(1, len(line) - 1):
                    above = F[line[np.uint64(k + 1)], m]
                    distance[line[np.uint64(k)]] += (above - below) / span
                    below, here = here, above
    return distance


@kernel
def fill_by_crowding(F: Floats, rank: Ranks, n_keep: int, orders: Ints) -> tuple[Ints, Floats]:
    penalty = crowding_distance(F, orders, rank, fronts_needed(rank, n_keep)[0])
    for i in range(len(penalty)):
        penalty[i] = -penalty[i]
    return fill_by_fronts(rank, penalty, n_keep)
