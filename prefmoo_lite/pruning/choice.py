"""Choosing one row: by a reference point, or at the knee."""

import numpy as np

from prefmoo_lite._checks import as_candidates, as_levels
from prefmoo_lite._geometry import safe_span, unit_scaled
from prefmoo_lite._types import Floats, Ints, Selection, Table, Vector
from prefmoo_lite.pruning.sets import undominated_rows

# Scores this many to a range are told apart, so that a change of units breaks no tie.
RESOLUTION = 1e10


def _best_first(*scores: Floats) -> Ints:
    """Positions by the first score, ties by the next, and at last by position."""
    return np.lexsort([np.floor(score * RESOLUTION + 0.5) for score in reversed(scores)])


def order_by_reference(front: Floats, point: Floats) -> Ints:
    """For minimised, non-dominated rows and a point that is NaN where it has no level."""
    low, high = front.min(axis=0), front.max(axis=0)
    span, varies = safe_span(low, high), high > low
    named, free = varies & ~np.isnan(point), varies & np.isnan(point)
    scaled = (front - low) / span
    with np.errstate(over="ignore"):
        shortfall = ((front - point) / span).max(axis=1, where=named, initial=-np.inf)
        if free.any():
            # Beating a level earns nothing here, or the other objectives would not matter at all.
            shortfall = np.maximum(shortfall, 0)
        return _best_first(shortfall, scaled.max(axis=1, where=free, initial=0), scaled.sum(axis=1))


def order_by_knee(front: Floats) -> tuple[Ints, bool]:
    """For minimised, non-dominated rows: the order, and whether the front bulges at all."""
    scaled = unit_scaled(front)
    total, worst = scaled.sum(axis=1), scaled.max(axis=1)
    order = _best_first(total, worst)
    if (total[worst == 1] - total[order[0]]).min(initial=np.inf) * RESOLUTION > 1:
        return order, True
    return _best_first(worst, total), False


def rank_reference(F: Table, reference_point: Vector, *, maximize: Selection = None) -> Ints:
    """Order the non-dominated rows by how well they meet a reference point.

    A row's score is the achievement scalarising function (ASF) of Wierzbicki (1980): its worst
    shortfall from the aspiration levels, with each objective normalised by its range over the
    non-dominated rows. Of equal rows, the one with the least sum of normalised objectives comes
    first.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    reference_point
        An aspiration level for each objective. To leave objectives out, name only some in a dict,
        or write None. The rows that meet the given levels then come first, ordered by how near they
        bring the other objectives to their best values.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    array of int
        The positions of the non-dominated rows, best first.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> F = [(10, 9), (12, 5), (20, 4), (30, 1), (31, 2)]
    >>> pm.rank_reference(F, (15, 4))
    array([1, 2, 0, 3])
    >>> pm.rank_reference(F, (25, None))  # f1 at most 25, and then the least f2
    array([2, 1, 0, 3])
    """
    points, rows = as_candidates(F, maximize, reference_point)
    point = as_levels(reference_point, points.names, "reference_point") * points.signs
    front = undominated_rows(points.F)
    return rows[front[order_by_reference(points.F[front], point)]]


def knee(F: Table, *, maximize: Selection = None) -> int:
    """Find the row where the front bulges most towards the ideal point.

    With each objective normalised to [0, 1] over the non-dominated rows, the knee has the least
    sum. For two objectives, that is the row farthest from the line between the front's ends. A flat
    or hollow front has no bulge, because its least sum belongs to a row that is the worst in some
    objective. The answer is then the most balanced row, whose worst normalised objective is least.
    This rule is our own; Branke et al. (2004) discuss others.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    int
        The position of that row.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.knee([(0, 100), (1, 20), (5, 10), (10, 0)])
    1
    """
    points, rows = as_candidates(F, maximize)
    front = undominated_rows(points.F)
    return int(rows[front[order_by_knee(points.F[front])[0][0]]])
