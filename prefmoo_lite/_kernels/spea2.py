"""The compiled forms of SPEA2's fitness and of its truncation."""

from heapq import heapify, heappop, heappush
from math import sqrt

import numpy as np

from prefmoo_lite._interrupt import slices
from prefmoo_lite._kernels.arrays import (
    clear,
    first_smallest,
    kth_smallest,
    mark_differences,
    smallest,
    swap_points,
    to_columns,
)
from prefmoo_lite._kernels.boxes import (
    DEEPEST,
    Boxes,
    boxes_pay,
    boxes_round,
    is_leaf,
    put_off_halves,
    squared_distance,
    squared_gap,
)
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._kernels.distances import squared_distances
from prefmoo_lite._types import Floats, Ints

_NEIGHBOURS = 4  # a tie that outlasts these is settled on all the points
_BEFORE_SORTING = 64


@lean_kernel
def _distances_to_others(columns: Floats, i: int, count: int, out: Floats) -> None:
    squared_distances(columns, i, count, out)
    out[i] = np.inf


@kernel
def _more_crowded(columns: Floats, a: int, b: int, count: int, rows: Floats) -> int:
    """-1 if ``a`` has the nearer first, or else second, third... neighbour; 1 if ``b``; or 0."""
    duplicates = True
    for m in range(len(columns)):
        duplicates &= columns[m, a] == columns[m, b]
    if duplicates:
        return 0
    _distances_to_others(columns, a, count, rows[0])
    _distances_to_others(columns, b, count, rows[1])
    for _ in range(min(count - 1, _BEFORE_SORTING)):
        i, j = first_smallest(rows[0], count), first_smallest(rows[1], count)
        if rows[0, i] != rows[1, j]:
            return -1 if rows[0, i] < rows[1, j] else 1
        rows[0, i], rows[1, j] = np.inf, np.inf
    # Mirror images in a symmetric set tie to the very end.
    mine, theirs = list(rows[0, :count]), list(rows[1, :count])
    heapify(mine)
    heapify(theirs)
    while mine and mine[0] == theirs[0] < np.inf:
        heappop(mine)
        heappop(theirs)
    return int(mine[0] > theirs[0]) - int(mine[0] < theirs[0])


@kernel
def _nearest_of_all(columns: Floats, start: int, stop: int, nearest: Floats) -> None:
    row = np.empty(len(nearest))
    for i in range(start, stop):
        _distances_to_others(columns, i, len(row), row)
        nearest[i] = smallest(row, len(row))


@kernel
def _remove_by_pairs(columns: Floats, row_of: Ints, nearest: Floats, count: int, left: int) -> None:
    """Cut the first ``count`` points to ``left``. No N x N matrix of distances is held."""
    rows = np.empty((3, count))
    while count > left:
        loser = first = first_smallest(nearest, count)
        for i in range(first + 1, count):
            if nearest[i] == nearest[first]:
                verdict = _more_crowded(columns, i, loser, count, rows)
                if verdict < 0 or (verdict == 0 and row_of[i] > row_of[loser]):
                    loser = i
        count -= 1
        swap_points(columns, loser, count)
        row_of[loser], nearest[loser] = row_of[count], nearest[count]
        squared_distances(columns, count, count, rows[2])
        for i in range(count):
            if rows[2, i] == nearest[i]:
                _distances_to_others(columns, i, count, rows[0])
                nearest[i] = smallest(rows[0], count)


@lean_kernel
def _nearest_few(boxes: Boxes, i: int, found: Floats, waiting: Ints) -> None:
    """Fill ``found`` with the squared distances from point ``i`` to its nearest, rising."""
    for k in range(len(found)):
        found[k] = np.inf
    count, waiting[0] = 1, 1
    while count:
        count -= 1
        b = waiting[count]
        if squared_gap(boxes, b, i) >= found[-1]:
            continue
        if not is_leaf(boxes, b):
            count = put_off_halves(boxes, b, i, waiting, count)
            continue
        for j in range(boxes.start[b], boxes.stop[b]):
            square = squared_distance(boxes, i, j)
            if j != i and square < found[-1]:
                for k in range(len(found)):
                    found[k], square = min(found[k], square), max(found[k], square)


@kernel
def _remove_by_boxes(boxes: Boxes, nearest: Floats, count: int) -> None:
    """Remove ``count`` points, by moving them to infinity.

    A point's squared distance to its nearest only grows, so ``nearest`` holds lower bounds.
    """
    size, waiting = len(boxes.rows), np.empty(DEEPEST, np.int64)
    mine, least, scratch = np.empty(_NEIGHBOURS), np.empty(_NEIGHBOURS), np.empty((2, size))
    queue, tied = [(nearest[i], i) for i in range(size)], np.empty(size, np.int64)
    heapify(queue)
    while count:
        distance, loser, n_tied = queue[0][0], -1, 0
        while queue and queue[0][0] == distance:
            i = heappop(queue)[1]
            _nearest_few(boxes, i, mine, waiting)
            nearest[i] = mine[0]
            if mine[0] > distance:
                heappush(queue, (mine[0], i))
                continue
            tied[n_tied], n_tied, verdict = i, n_tied + 1, -1 if loser < 0 else 0
            for k in range(_NEIGHBOURS):
                verdict = verdict or int(mine[k] > least[k]) - int(mine[k] < least[k])
            verdict = verdict or _more_crowded(boxes.columns, i, loser, size, scratch)
            if verdict < 0 or (verdict == 0 and boxes.rows[i] > boxes.rows[loser]):
                loser, mine, least = i, least, mine
        for i in tied[:n_tied]:
            if i != loser:
                heappush(queue, (distance, i))
        if n_tied:
            boxes.columns[0, loser], nearest[loser], count = np.inf, np.inf, count - 1


def truncate(F: Floats, n_keep: int) -> Ints:
    """The rows that stay. A large set gets new boxes whenever half of it has gone."""
    rows = np.arange(len(F))
    while len(F) > n_keep and boxes_pay(F):
        boxes, nearest = boxes_round(F), np.zeros(len(F))
        due = min(len(F) - n_keep, len(F) // 2)
        for start, stop in slices(due, f"pruning {len(F):,} rows", n_slices=8):
            _remove_by_boxes(boxes, nearest, stop - start)
        stay = np.sort(boxes.rows[boxes.columns[0] < np.inf])
        F, rows = F[stay], rows[stay]
    if len(F) == n_keep:
        return rows
    columns, nearest, size = to_columns(F), np.empty(len(F)), len(F)
    for start, stop in slices(size, "finding neighbours"):
        _nearest_of_all(columns, start, stop, nearest)
    for start, stop in slices(size - n_keep, "pruning"):
        _remove_by_pairs(columns, rows, nearest, size - start, size - stop)
    return rows[:n_keep]


@kernel
def raw_fitness(F: Floats) -> Ints:
    """The summed strength of each row's dominators; a strength is a count of rows dominated."""
    columns, flags = to_columns(F), np.empty((2, len(F)), np.uint8)
    better, worse, raw = flags[0], flags[1], np.zeros(len(F), np.int64)
    for a in range(len(F)):
        clear(flags)
        for m in range(len(columns)):
            mark_differences(columns[m], a, flags)
        strength = 0
        for b in range(len(F)):
            strength += better[b] > worse[b]
        for b in range(len(F) if strength else 0):
            raw[b] += strength * (better[b] > worse[b])
    return raw


@kernel
def density(F: Floats, rows: Ints, k: int) -> Floats:
    """1 / (2 + the distance to the k-th nearest neighbour), for the given rows."""
    columns, scratch, result = to_columns(F), np.empty((2, len(F))), np.empty(len(rows))
    squares, near, kth = scratch[0], scratch[1], np.inf
    for n in range(len(rows)):
        squared_distances(columns, rows[n], len(F), squares)
        # The last row's answer is a good guess, and few points lie within it.
        guess, count = 2 * kth, 0
        for square in squares:
            near[np.uint64(count)] = square
            count += square <= guess
        kth = (
            kth_smallest(near[:count], k, squares) if count > k else kth_smallest(squares, k, near)
        )
        result[n] = 1 / (2 + sqrt(kth))
    return result
