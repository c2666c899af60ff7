"""Pruning by k-means: one representative for each cluster."""

import numpy as np

from prefmoo_lite._checks import as_candidates
from prefmoo_lite._compile import kernel
from prefmoo_lite._geometry import first_smallest, spread_out, to_columns, unit_scaled
from prefmoo_lite._types import Floats, Ints, Selection, Table
from prefmoo_lite.pruning.sets import prune_to_size, undominated_rows

_ITERATIONS = 20
_SAMPLE = 10_000


@kernel
def _nearest_rows(points: Floats, targets: Floats) -> Ints:
    """For each point, the nearest row of ``targets``; of equally near ones, the first.

    SciPy's routines for this round, and break ties, in a way that depends on the machine.
    """
    columns, squares = to_columns(targets), np.empty(len(targets))
    nearest = np.empty(len(points), np.int64)
    for i in range(len(points)):
        for j in range(len(targets)):
            squares[j] = 0.0
        for m in range(len(columns)):
            mine, theirs = points[i, m], columns[m]
            for j in range(len(targets)):
                squares[j] += (theirs[j] - mine) ** 2
        nearest[i] = first_smallest(squares, len(targets))
    return nearest


def centroids(points: Floats, start: Floats) -> Floats:
    """The centres that k-means reaches from ``start``. An empty cluster keeps its centre."""
    points, centres = np.ascontiguousarray(points), start.copy()
    for _ in range(_ITERATIONS):
        nearest = _nearest_rows(points, centres)
        sizes, before = np.bincount(nearest, minlength=len(centres))[:, None], centres.copy()
        sums = np.column_stack([np.bincount(nearest, column, len(centres)) for column in points.T])
        np.divide(sums, sizes, out=centres, where=sizes > 0)
        if np.array_equal(centres, before):
            break
    return centres


def _representatives(F: Floats, n_keep: int) -> Ints:
    F = F - F.mean(axis=0)
    chosen = np.unique(_nearest_rows(centroids(F, F[spread_out(F, 1, n_keep)]), F))
    # Two centres can share their nearest point; the farthest points make up the number.
    order = np.r_[chosen, np.setdiff1d(np.arange(len(F)), chosen)]
    return order[spread_out(F[order], len(chosen), n_keep)]


def prune_kmeans(F: Table, n_keep: int, *, maximize: Selection = None, scale: bool = False) -> Ints:
    """Keep the row nearest to each of ``n_keep`` k-means centres. No randomness is used.

    >>> import prefmoo_lite as pm
    >>> pm.prune_kmeans([(0, 10), (1, 9), (2, 8), (10, 0)], n_keep=2)
    array([1, 3])
    """
    return prune_to_size(_representatives, F, n_keep, maximize, scale)


def shortlist(F: Table, n_keep: int, *, maximize: Selection = None) -> Ints:
    """``n_keep`` rows that stand for the whole front, whatever the units; ascending indices.

    Dominated rows go first, so a smaller front comes back whole. The rest are scaled to [0, 1]
    and grouped by k-means, and each group gives the row nearest to its centre. So the rows are
    typical ones, and seldom the front's very ends. A front of over 20,000 rows is grouped from
    an even sample. No randomness is used.

    >>> import prefmoo_lite as pm
    >>> pm.shortlist([(0, 900), (1, 800), (2, 700), (7, 200), (8, 100), (9, 0), (9, 900)], 2)
    array([1, 4])
    """
    (points, _, _), rows = as_candidates(F, maximize)
    front = undominated_rows(points)
    return rows[front[shortlist_of_front(points[front], n_keep)]]


def shortlist_of_front(front: Floats, n_keep: int) -> Ints:
    """For minimised rows that are known not to dominate each other."""
    return prune_to_size(_scaled_representatives, front, n_keep, None, False)


def _scaled_representatives(F: Floats, n_keep: int) -> Ints:
    # On this grid a change of units, which alters the last digits, breaks no tie.
    F = np.round(unit_scaled(F) * 2**24) / 2**24
    enough = max(_SAMPLE, 5 * n_keep)
    if len(F) <= 2 * enough:
        return _representatives(F, n_keep)
    # Steps of the golden ratio sample evenly, and fall in with no grid.
    sample = np.unique((np.arange(enough) * (5**0.5 - 1) / 2 % 1 * len(F)).astype(np.int64))
    return sample[_representatives(F[sample], n_keep)]
