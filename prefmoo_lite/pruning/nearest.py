"""SPEA2's truncation: remove, again and again, the point nearest to its neighbours."""

import numpy as np

from prefmoo_lite._geometry import all_squared_distances, without
from prefmoo_lite._kernels import spea2 as kernels
from prefmoo_lite._kernels.plain_first import accelerated_by
from prefmoo_lite._types import Floats, Ints, Selection, Table
from prefmoo_lite.pruning.sets import prune_to_size


@accelerated_by(kernels.truncate)
def truncate(F: Floats, n_keep: int) -> Ints:
    """The rows that stay. A tie goes to the second nearest neighbour, then the third, and so on."""
    squares, rows = all_squared_distances(F, F), np.arange(len(F))
    np.fill_diagonal(squares, np.inf)
    while len(rows) > n_keep:
        nearest = squares.min(axis=1)[rows]
        tied = np.flatnonzero(nearest == nearest.min())
        loser = min(tied, key=lambda k: (np.sort(squares[rows[k]]).tolist(), -rows[k]))
        squares[:, rows[loser]] = np.inf
        rows = without(rows, loser)
    return rows


def prune_spea2(F: Table, n_keep: int, *, maximize: Selection = None, scale: bool = False) -> Ints:
    """Cut a set by SPEA2's truncation (Zitzler et al., 2001).

    The point nearest to another goes, again and again. Ties are broken by ever further neighbours,
    which makes this slow on a large, exactly even grid.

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
    >>> pm.prune_spea2([(0, 10), (1, 9), (5, 5), (10, 0)], n_keep=3)
    array([0, 2, 3])
    """
    return prune_to_size(truncate, F, n_keep, maximize, scale)
