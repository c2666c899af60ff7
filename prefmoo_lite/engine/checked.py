"""The sorting steps for a user's own method. The kernels behind them trust their input."""

import numpy as np

from prefmoo_lite._checks import as_count, as_floats
from prefmoo_lite._interrupt import interruptible
from prefmoo_lite._types import Floats, Ints, Table
from prefmoo_lite.engine import sorting


@interruptible
def pareto_ranks(F: Table) -> sorting.Ranks:
    """Sort solutions into non-dominated fronts, as NSGA-II does (Deb et al., 2002).

    Parameters
    ----------
    F
        Objective values to be minimised, with one row for each solution.

    Returns
    -------
    array of int
        Each row's front: 0 for the non-dominated rows, 1 for those that only they dominate, and so
        on.
    """
    F = as_floats(F, "F")
    if F.ndim != 2 or F.size == 0:
        raise ValueError(f"F must have one row for each solution, got the shape {F.shape}")
    if np.isnan(F).any():
        raise ValueError("F holds NaN, which cannot be ranked")
    return sorting.pareto_ranks(F)


@interruptible
def fill_by_fronts(rank: Table, penalty: Table, n_keep: int) -> tuple[Ints, Floats]:
    """Keep whole fronts while they fit, and then the best rows of the next.

    This ends a method that is written with ``_survive``. One written with ``survive`` has no need
    of it.

    Parameters
    ----------
    rank
        A number for each row. A front is the rows with equal numbers, and the lowest comes first.
    penalty
        A number for each row. Within the last front, the lowest stay.
    n_keep
        How many rows to keep.

    Returns
    -------
    tuple of array
        The rows that stay, and for each of them its front's number and its penalty.
    """
    rank, penalty = as_floats(rank, "rank"), as_floats(penalty, "penalty")
    if rank.ndim != 1 or rank.shape != penalty.shape:
        raise ValueError(
            "rank and penalty must each have one number for each row, got the shapes "
            f"{rank.shape} and {penalty.shape}"
        )
    for name, values in (("rank", rank), ("penalty", penalty)):
        if np.isnan(values).any():
            raise ValueError(f"{name} is NaN in row {np.isnan(values).argmax()}")
    if as_count(n_keep, "n_keep") > len(rank):
        raise ValueError(f"n_keep is {n_keep}, but there are only {len(rank)} rows")
    front = np.unique(rank, return_inverse=True)[1].astype(np.int32)
    return sorting.fill_by_fronts(front, penalty, int(n_keep))
