"""Nested boxes round a large set, so that a search can pass over most of it.

SciPy's k-d tree puts near points next to each other. It cannot search by cone, or skip points that
have gone or that lie in one's own group, so the pruners walk the boxes themselves.
"""

from typing import NamedTuple

import numpy as np

from prefmoo_lite._kernels.arrays import to_columns
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._types import Floats, Ints

# The most points in a box that is not divided: where boxes pay, and where they do not.
LEAF, BLOCK = 32, 256
DEEPEST = 64  # room for the boxes that a search has put off


class Boxes(NamedTuple):
    """Box 1 holds all points, and box b holds boxes 2b and 2b + 1. The later half are leaves."""

    rows: Ints  # the set's rows, box by box
    columns: Floats  # their values, (objectives, points)
    start: Ints  # where each box begins in rows
    stop: Ints
    low: Floats
    high: Floats


def boxes_pay(F: Floats) -> bool:
    """With few points, or many objectives, comparing all pairs is quicker."""
    return len(F) > max(2000, 50 * 2 ** F.shape[1])


def boxes_round(F: Floats) -> Boxes:
    """Where boxes do not pay, they simply take the rows in order."""
    rows, leaf = np.arange(len(F)), BLOCK
    if boxes_pay(F):
        from scipy.spatial import KDTree

        rows, leaf = KDTree(F, leafsize=LEAF // 2).indices.astype(np.int64), LEAF
    columns = to_columns(F.take(rows, axis=0))
    return Boxes(rows, columns, *_divide(columns, leaf))


@kernel
def _divide(columns: Floats, leaf: int) -> tuple[Ints, Ints, Floats, Floats]:
    n_obj, count = columns.shape
    leaves = 1
    while leaves * leaf < count:
        leaves *= 2
    start, stop = np.zeros(2 * leaves, np.int64), np.full(2 * leaves, count)
    for b in range(1, leaves):
        start[2 * b], stop[2 * b + 1] = start[b], stop[b]
        stop[2 * b] = start[2 * b + 1] = (start[b] + stop[b]) // 2
    low, high = np.full((2 * leaves, n_obj), np.inf), np.full((2 * leaves, n_obj), -np.inf)
    for b in range(2 * leaves - 1, 0, -1):
        for m in range(n_obj):
            if b >= leaves:
                for i in range(start[b], stop[b]):
                    low[b, m] = min(low[b, m], columns[m, i])
                    high[b, m] = max(high[b, m], columns[m, i])
            low[b // 2, m] = min(low[b // 2, m], low[b, m])
            high[b // 2, m] = max(high[b // 2, m], high[b, m])
    return start, stop, low, high


def least_in_boxes(boxes: Boxes, values: Ints) -> Ints:
    """The least, in each box, of a number for each of its points."""
    leaves = len(boxes.start) // 2
    least = np.empty(2 * leaves, np.int64)
    least[leaves:] = np.minimum.reduceat(values, boxes.start[leaves:])
    while leaves := leaves // 2:
        below = least[2 * leaves : 4 * leaves]
        least[leaves : 2 * leaves] = np.minimum(below[::2], below[1::2])
    return least


@lean_kernel
def is_leaf(boxes: Boxes, b: int) -> bool:
    return 2 * b >= len(boxes.start)


@lean_kernel
def squared_gap(boxes: Boxes, b: int, i: int) -> float:
    """No point of box ``b`` has a smaller squared distance from point ``i``."""
    total = 0.0
    for m in range(len(boxes.columns)):
        value = boxes.columns[m, i]
        gap = max(boxes.low[b, m] - value, value - boxes.high[b, m], 0.0)
        total += gap * gap
    return total


@lean_kernel
def squared_distance(boxes: Boxes, i: int, j: int) -> float:
    total = 0.0
    for m in range(len(boxes.columns)):
        gap = boxes.columns[m, j] - boxes.columns[m, i]
        total += gap * gap
    return total


@lean_kernel
def put_off_halves(boxes: Boxes, b: int, i: int, waiting: Ints, count: int) -> int:
    """Add a box's halves to those ``waiting``, the one nearer point ``i`` last; count them."""
    second_nearer = squared_gap(boxes, 2 * b + 1, i) < squared_gap(boxes, 2 * b, i)
    waiting[count], waiting[count + 1] = 2 * b + 1 - second_nearer, 2 * b + second_nearer
    return count + 2
