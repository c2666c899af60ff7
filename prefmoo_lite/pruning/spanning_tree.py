"""Spanning-tree pruning (STCD) of Li, Zheng, Li, Wu and Xiao (2009)."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_count, as_points
from prefmoo_lite._geometry import in_safe_units, unit_scaled
from prefmoo_lite._interrupt import interruptible, slices
from prefmoo_lite._types import Floats, Ints, Selection, Table
from prefmoo_lite.pruning.minimum_tree import minimum_tree
from prefmoo_lite.pruning.sets import distinct_rows, prune_to_size
from prefmoo_lite.pruning.tree import indexed, remove, remove_one


def prune_stcd(
    F: Table, n_keep: int, *, maximize: Selection = None, scale: bool = False, rebuild: bool = False
) -> Ints:
    """Cut a set to ``n_keep`` evenly spread rows, and return their indices in ascending order.

    Distances are raw Euclidean, as in the paper; ``scale=True`` first maps each objective onto
    [0, 1], which objectives in different units need. Later twins go first. Dominated rows are
    not singled out: filter them with :func:`nondominated` if the set may hold any.

    The paper's tree is only patched after each removal, so a deep cut comes out less even.
    ``rebuild=True``, our addition, builds it afresh whenever a quarter of the points have gone.

    >>> import prefmoo_lite as pm
    >>> pm.prune_stcd([(0, 10), (1, 9), (5, 5), (9, 2), (10, 0)], n_keep=3)
    array([0, 2, 4])
    """

    def choose(points: Floats, size: int) -> Ints:
        rows = np.arange(len(points))
        while len(rows) > size:
            left = max(size, len(rows) * 3 // 4) if rebuild else size
            rows = rows[_survivors(points[rows], left)]
        return rows

    return prune_to_size(choose, F, n_keep, maximize, scale)


def _survivors(F: Floats, n_keep: int) -> Ints:
    tree, gone = indexed(*minimum_tree(F)), np.zeros(len(F), dtype=np.int64)
    for start, stop in slices(len(F) - n_keep, "pruning"):
        remove(F, tree, stop - start, gone)
    return np.flatnonzero(gone == 0)


@dataclass(frozen=True, eq=False)
class TreeStep:
    """The tree before one removal. Rows are positions in ``F``."""

    rows: Ints  #: the rows still in the set
    edges: Ints  #: the tree, as pairs of rows
    degree: Ints  #: for every row of F; 0 once removed
    stcd: Floats  #: for every row of F; 0 once removed
    removed: int | None  #: the end of the shortest edge that goes; None in the last step
    spared: int | None  #: its other end


@interruptible
def stcd_steps(
    F: Table, n_keep: int, *, maximize: Selection = None, scale: bool = False
) -> list[TreeStep]:
    """Every tree that :func:`prune_stcd` passes through, after dropping twins. For small sets.

    >>> import prefmoo_lite as pm
    >>> [step.removed for step in pm.stcd_steps([(0, 10), (1, 9), (5, 5), (10, 0)], n_keep=2)]
    [1, 2, None]
    """
    everything = as_points(F, maximize).F
    rows, _ = distinct_rows(everything)
    n_keep = min(as_count(n_keep, "n_keep"), len(rows))
    points, unit = in_safe_units(unit_scaled(everything[rows]) if scale else everything[rows])
    tree, steps, alive = indexed(*minimum_tree(points)), [], np.sort(rows)
    for n_left in range(len(rows), n_keep - 1, -1):
        live = tree.length < np.inf
        edges, length = rows[tree.ends.T[live]], np.repeat(tree.length[live] * unit, 2)
        degree = np.bincount(edges.ravel(), minlength=len(everything))
        stcd = np.bincount(edges.ravel(), length, len(everything)) / np.maximum(degree, 1)
        removed = spared = None
        if n_left > n_keep:
            removed, spared = rows[list(remove_one(points, tree))].tolist()
        steps.append(TreeStep(alive, edges, degree, stcd, removed, spared))
        alive = alive[alive != removed]
    return steps
