"""What every pruner shares: dominance, and the policy on duplicates.

Duplicates are rows with equal values in every objective. They never remove each other. But when
a set must shrink to a given size, later duplicates go before any distinct point does.
"""

from collections.abc import Callable

import moocore
import numpy as np

from prefmoo_lite._checks import as_candidates, as_count
from prefmoo_lite._geometry import in_safe_units, unit_scaled
from prefmoo_lite._interrupt import MANY_ROWS, in_background, interruptible
from prefmoo_lite._types import Floats, Ints, Selection, Table


def nondominated(F: Table, *, maximize: Selection = None) -> Ints:
    """Find the rows that no other row dominates.

    One row dominates another if it is worse in no objective and better in at least one. Duplicates
    do not dominate each other, so they all stay.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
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
    >>> pm.nondominated([(0, 1), (0, 1), (1, 0), (1, 1)])
    array([0, 1, 2])
    """
    points, rows = as_candidates(F, maximize)
    return rows[undominated_rows(points.F)]


def undominated_rows(F: Floats) -> Ints:
    if F.shape[1] == 1:
        return np.flatnonzero(F[:, 0] == F.min())
    return np.flatnonzero(
        in_background(len(F) > MANY_ROWS, moocore.is_nondominated, F, keep_weakly=True)
    )


def distinct_rows(F: Floats) -> tuple[Ints, Ints]:
    """The first row of each distinct point, in lexicographic order, and the later duplicates."""
    order = np.lexsort(F.T[::-1])
    in_order = F.take(order, axis=0)
    first = np.ones(len(F), dtype=bool)
    first[1:] = (in_order[1:] != in_order[:-1]).any(axis=1)
    return order[first], np.sort(order[~first])


@interruptible
def prune_to_size(
    choose: Callable[[Floats, int], Ints], F: Table, n_keep: int, maximize: Selection, scale: bool
) -> Ints:
    """Check the input, drop duplicates first, and let ``choose`` cut the distinct points to size.

    ``choose`` sees the points in lexicographic order, so its ties do not depend on row order.
    """
    (points, _, _), rows = as_candidates(F, maximize)
    n_keep = as_count(n_keep, "n_keep")
    distinct, duplicates = distinct_rows(points)
    if n_keep >= len(distinct):
        return np.sort(rows[np.r_[distinct, duplicates[: n_keep - len(distinct)]]])
    points, _ = in_safe_units(points[distinct])
    points = unit_scaled(points) if scale else points
    chosen = in_background(len(points) > MANY_ROWS, choose, points, n_keep)
    return np.sort(rows[distinct[chosen]])
