"""The minimum spanning tree of a set: by Prim's method if it is small, and else by Borůvka's.

A tree on n points is n - 1 edges: ``ends[:, e]`` holds the two points, lower number first, and
``length[e]`` the distance between them. Of equally long edges, the one with the lower ends
counts as shorter, so both methods find the same tree.
"""

from math import sqrt

import numpy as np

from prefmoo_lite._interrupt import slices
from prefmoo_lite._kernels.arrays import first_smallest, swap_points
from prefmoo_lite._kernels.boxes import (
    DEEPEST,
    Boxes,
    boxes_pay,
    boxes_round,
    is_leaf,
    least_in_boxes,
    put_off_halves,
    squared_distance,
    squared_gap,
)
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._kernels.distances import squared_distances
from prefmoo_lite._types import Floats, Ints


def minimum_tree(F: Floats) -> tuple[Ints, Floats]:
    if boxes_pay(F):
        return _join_groups(boxes_round(F))
    ends, length = np.empty((2, len(F) - 1), np.int64), np.empty(len(F) - 1)
    growth = begin_growth(F, np.arange(len(F)))
    for start, stop in slices(len(F) - 1, "building the tree"):
        grow(growth, len(F) - 1 - start, len(F) - 1 - stop, ends, length)
    return ends, length


@lean_kernel
def _shortest(length: Floats, one_end: Ints, other_end: Ints, count: int) -> int:
    best = first_smallest(length, count)
    least, ties = length[best], 0
    for e in range(count):
        ties += length[e] == least
    if ties > 1:
        for e in range(best + 1, count):
            if length[e] == least:
                a, b, c, d = one_end[e], other_end[e], one_end[best], other_end[best]
                if (min(a, b), max(a, b)) < (min(c, d), max(c, d)):
                    best = e
    return best


# The points as columns, their rows, the nearest tree point of each, its squared distance; scratch.
Growth = tuple[Floats, Ints, Ints, Floats, Floats]


@kernel
def begin_growth(F: Floats, points: Ints) -> Growth:
    count = len(points)
    columns, waiting = np.empty((F.shape[1], count)), np.empty(count, np.int64)
    for k in range(count):
        waiting[k] = points[k]
        for m in range(F.shape[1]):
            columns[m, k] = F[points[k], m]
    return columns, waiting, np.zeros(count, np.int64), np.full(count, np.inf), np.empty(count)


@lean_kernel
def grow(growth: Growth, n_outside: int, n_to_leave: int, ends: Ints, length: Floats) -> None:
    """Prim's method: bring the nearest point into the tree, until ``n_to_leave`` are outside."""
    columns, waiting, anchor, reach, row = growth
    # The points still outside the tree stay in front; the one that joined last is just behind.
    for outside in range(n_outside, n_to_leave, -1):
        newest = waiting[outside]
        squared_distances(columns, outside, outside, row)
        for k in range(outside):
            closer = (row[k] < reach[k]) | ((row[k] == reach[k]) & (newest < anchor[k]))
            reach[k] = row[k] if closer else reach[k]
            anchor[k] = newest if closer else anchor[k]
        k, last = _shortest(reach, waiting, anchor, outside), outside - 1
        ends[0, last], ends[1, last] = min(waiting[k], anchor[k]), max(waiting[k], anchor[k])
        length[last] = sqrt(reach[k])
        swap_points(columns, k, last)
        waiting[k], waiting[last] = waiting[last], waiting[k]
        reach[k], anchor[k] = reach[last], anchor[last]


def _join_groups(boxes: Boxes) -> tuple[Ints, Floats]:
    """Borůvka's method: each group of joined points takes its shortest edge to another group."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = n_groups = len(boxes.rows)
    group, place = np.arange(size), boxes.rows.argsort(kind="stable")
    all_ends, all_squares = [], []
    while n_groups > 1:
        least, greatest = least_in_boxes(boxes, group), -least_in_boxes(boxes, -group)
        owner = np.where(least == greatest, least, -1)
        ends, squares = np.zeros((2, n_groups), np.int64), np.full(n_groups, np.inf)
        for start, stop in slices(size, f"building the tree, {n_groups:,} pieces left"):
            _shortest_ways_out(boxes, group, owner, start, stop, ends, squares)
        _, once = np.unique(ends[0] * size + ends[1], return_index=True)
        all_ends.append(ends[:, once])
        all_squares.append(squares[once])
        links = coo_array((np.ones(n_groups), tuple(group[place[ends]])), (n_groups, n_groups))
        n_groups, merged = connected_components(links, directed=False)
        group = merged.astype(np.int64)[group]
    return np.ascontiguousarray(np.hstack(all_ends)), np.sqrt(np.concatenate(all_squares))


@kernel
def _shortest_ways_out(
    boxes: Boxes, group: Ints, owner: Ints, start: int, stop: int, ends: Ints, squares: Floats
) -> None:
    """Improve each group's edge with those from these points. ``owner`` is a box's only group."""
    waiting = np.empty(DEEPEST, np.int64)
    for i in range(start, stop):
        mine, count, waiting[0] = group[i], 1, 1
        while count:
            count -= 1
            b = waiting[count]
            if owner[b] == mine or squared_gap(boxes, b, i) > squares[mine]:
                continue
            if not is_leaf(boxes, b):
                count = put_off_halves(boxes, b, i, waiting, count)
                continue
            for j in range(boxes.start[b], boxes.stop[b]):
                square = squared_distance(boxes, i, j)
                if square <= squares[mine] and group[j] != mine:
                    pair = min(boxes.rows[i], boxes.rows[j]), max(boxes.rows[i], boxes.rows[j])
                    if square < squares[mine] or pair < (ends[0, mine], ends[1, mine]):
                        squares[mine], ends[0, mine], ends[1, mine] = square, pair[0], pair[1]
