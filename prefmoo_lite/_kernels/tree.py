"""The compiled form of ``pruning/spanning_tree.py``: a tree, and removals from it."""

from typing import NamedTuple

import numpy as np

from prefmoo_lite._interrupt import slices
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._kernels.minimum_tree import begin_growth, grow, minimum_tree
from prefmoo_lite._types import Floats, Ints


class Tree(NamedTuple):
    """Edges, with two indexes so that a removal need not look through them all.

    Each point has a chain of its edges' tips: tip 2e + s is end s of edge e, and -1 ends a chain.
    """

    ends: Ints
    length: Floats  # inf for an edge that has gone
    first_tip: Ints
    next_tip: Ints
    # A knock-out contest: edge e stands at len(length) + e, and place k has the shorter of 2k
    # and 2k + 1. So place 1 has the shortest.
    contest: Ints


@kernel
def indexed(ends: Ints, length: Floats) -> Tree:
    size = len(length)
    tips, contest = np.empty(2 * size, np.int64), np.zeros(2 * size, np.int64)
    tree = Tree(ends, length, np.full(size + 1, -1), tips, contest)
    for e in range(size):
        _link(tree, e)
        contest[size + e] = e
    for k in range(size - 1, 0, -1):
        _play(tree, k)
    return tree


@lean_kernel
def _link(tree: Tree, e: int) -> None:
    for side in range(2):
        point = tree.ends[side, e]
        tree.next_tip[2 * e + side], tree.first_tip[point] = tree.first_tip[point], 2 * e + side


@lean_kernel
def _unlink(tree: Tree, tip: int) -> None:
    point = tree.ends[tip % 2, tip // 2]
    before = tree.first_tip[point]
    if before == tip:
        tree.first_tip[point] = tree.next_tip[tip]
        return
    while tree.next_tip[before] != tip:
        before = tree.next_tip[before]
    tree.next_tip[before] = tree.next_tip[tip]


@lean_kernel
def _play(tree: Tree, k: int) -> None:
    a, b, ends, length = tree.contest[2 * k], tree.contest[2 * k + 1], tree.ends, tree.length
    if length[a] == length[b]:
        tree.contest[k] = a if (ends[0, a], ends[1, a]) < (ends[0, b], ends[1, b]) else b
    else:
        tree.contest[k] = a if length[a] < length[b] else b


@lean_kernel
def degree_and_stcd(tree: Tree, point: int) -> tuple[int, float]:
    """A point's number of edges and their mean length, its STCD (Definition 1)."""
    degree, total, tip = 0, 0.0, tree.first_tip[point]
    while tip >= 0:
        degree, total, tip = degree + 1, total + tree.length[tip // 2], tree.next_tip[tip]
    return degree, total / max(degree, 1)


@kernel
def _remove_one(F: Floats, tree: Tree) -> int:
    """Steps 2 to 7 of Algorithm 1. Returns the point removed."""
    i, j = tree.ends[0, tree.contest[1]], tree.ends[1, tree.contest[1]]
    (degree_i, stcd_i), (degree_j, stcd_j) = degree_and_stcd(tree, i), degree_and_stcd(tree, j)
    # The higher degree goes, which spares the border; at equal degrees, the more crowded goes.
    # The margin keeps rounding in the sums from deciding a tie.
    i_goes = degree_i > degree_j if degree_i != degree_j else stcd_i <= stcd_j * (1 + 1e-12)
    loser, degree = (i, degree_i) if i_goes else (j, degree_j)

    neighbours, freed = np.empty(degree, np.int64), np.empty(degree, np.int64)
    for k in range(degree):
        tip = tree.first_tip[loser]
        freed[k], neighbours[k] = tip // 2, tree.ends[1 - tip % 2, tip // 2]
        _unlink(tree, tip)
        _unlink(tree, tip ^ 1)
    # Step 6: only the neighbours are reconnected, so the tree need not stay minimal.
    ends, length = np.zeros((2, degree), np.int64), np.full(degree, np.inf)
    grow(begin_growth(F, neighbours), degree - 1, 0, ends, length)
    for k, e in enumerate(freed):
        tree.ends[0, e], tree.ends[1, e], tree.length[e] = ends[0, k], ends[1, k], length[k]
        if k < degree - 1:
            _link(tree, e)
        place = len(tree.length) + e
        while place := place // 2:
            _play(tree, place)
    return loser


@kernel
def remove(F: Floats, tree: Tree, count: int, gone: Ints) -> None:
    for _ in range(count):
        gone[_remove_one(F, tree)] = 1


@kernel
def prune_tree(F: Floats, n_keep: int) -> tuple[Ints, Floats]:
    """Algorithm 1 on a population: the rows that stay, and their STCD in the tree that is left."""
    ends, length = np.empty((2, len(F) - 1), np.int64), np.empty(len(F) - 1)
    grow(begin_growth(F, np.arange(len(F))), len(F) - 1, 0, ends, length)
    tree, gone = indexed(ends, length), np.zeros(len(F), np.int64)
    remove(F, tree, len(F) - n_keep, gone)
    kept, stcd, count = np.empty(n_keep, np.int64), np.empty(n_keep), 0
    for point in range(len(F)):
        if not gone[point]:
            kept[count], stcd[count] = point, degree_and_stcd(tree, point)[1]
            count += 1
    return kept, stcd


def survivors(F: Floats, n_keep: int) -> Ints:
    """Algorithm 1 on a set of any size, in slices that can be interrupted."""
    tree, gone = indexed(*minimum_tree(F)), np.zeros(len(F), dtype=np.int64)
    for start, stop in slices(len(F) - n_keep, "pruning"):
        remove(F, tree, stop - start, gone)
    return np.flatnonzero(gone == 0)
