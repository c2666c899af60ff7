"""NSGA-II's crowding distance (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

import numpy as np

from prefmoo_lite._kernels import selection as kernels
from prefmoo_lite._kernels.plain_first import accelerated_by
from prefmoo_lite._types import Floats, Ints, Ranks, Selection, Table
from prefmoo_lite.pruning.sets import prune_to_size


@accelerated_by(kernels.crowding_distance)
def crowding_distance(F: Floats, orders: Ints, rank: Ranks, n_fronts: int) -> Floats:
    """For each point, the normalised gaps between its two neighbours, summed over the objectives.

    Neighbours are those in the same front, and only the first ``n_fronts`` fronts are measured.
    ``orders[m]`` lists the rows by rising objective m, so one sort serves all fronts.
    """
    distance = np.zeros(len(F))
    for values, order in zip(F.T, orders):
        for front in range(n_fronts):
            line = order[rank[order] == front]
            span = values[line[-1]] - values[line[0]]
            if span > 0 or len(line) == 1:
                distance[line[[0, -1]]] = np.inf
                distance[line[1:-1]] += (values[line[2:]] - values[line[:-2]]) / span
    return distance


def least_crowded(F: Floats, n_keep: int) -> Ints:
    orders = np.ascontiguousarray(F.T).argsort(kind="stable")
    distance = crowding_distance(F, orders, np.zeros(len(F), dtype=np.int32), 1)
    return np.argsort(-distance, kind="stable")[:n_keep]


def prune_crowding(
    F: Table, n_keep: int, *, maximize: Selection = None, scale: bool = False
) -> Ints:
    """Keep the rows of largest crowding distance, computed once as in NSGA-II (Deb et al., 2002).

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
        It changes nothing here, because the crowding distance normalises each objective itself.

    Returns
    -------
    array of int
        The positions of the rows that stay, in ascending order.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.prune_crowding([(0, 10), (1, 9), (5, 5), (10, 0)], n_keep=3)
    array([0, 2, 3])
    """
    return prune_to_size(least_crowded, F, n_keep, maximize, scale)
