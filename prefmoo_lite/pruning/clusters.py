"""Pruning by k-means: one representative for each cluster."""

import numpy as np

from prefmoo_lite._checks import as_candidates
from prefmoo_lite._geometry import all_squared_distances, spread_out, unit_scaled
from prefmoo_lite._kernels import distances as kernels
from prefmoo_lite._kernels.plain_first import accelerated_by
from prefmoo_lite._types import Floats, Ints, Selection, Table
from prefmoo_lite.pruning.sets import prune_to_size, undominated_rows

_ITERATIONS = 20
_SAMPLE = 10_000


@accelerated_by(kernels.nearest_rows)
def _nearest_rows(points: Floats, targets: Floats) -> Ints:
    """For each point, the nearest row of ``targets``; of equally near ones, the first.

    SciPy's routines for this round, and break ties, in a way that depends on the machine.
    """
    return all_squared_distances(points, targets).argmin(axis=1)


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
    """Keep the row nearest to each of ``n_keep`` k-means centres (Lloyd, 1982).

    The first centres are rows that lie far apart, so no randomness is used.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    n_keep
        How many rows to keep.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.
    scale
        Whether to normalise each objective to [0, 1] first, as objectives in different units need.

    Returns
    -------
    array of int
        The positions of the rows that stay, in ascending order.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.prune_kmeans([(0, 10), (1, 9), (2, 8), (10, 0)], n_keep=2)
    array([1, 3])
    """
    return prune_to_size(_representatives, F, n_keep, maximize, scale)


def shortlist(F: Table, n_keep: int, *, maximize: Selection = None) -> Ints:
    """Pick a few rows that stand for the whole front, whatever the units.

    Dominated rows go first, so a front of at most ``n_keep`` rows comes back whole. The rest are
    normalised to [0, 1] and grouped by k-means (Lloyd, 1982), and each group gives the row nearest
    to its centre. So the rows are typical ones, and seldom the front's very ends. A front of over
    20,000 rows is grouped from an even sample. No randomness is used.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    n_keep
        How many rows to keep.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    array of int
        The positions of the rows that stay, in ascending order.

    Examples
    --------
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
