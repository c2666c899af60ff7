"""Choosing one row: by a wish, or at the knee."""

import numpy as np

from prefmoo_lite._checks import as_candidates, as_wish
from prefmoo_lite._geometry import safe_span, unit_scaled
from prefmoo_lite._types import Floats, Ints, Selection, Table, Vector
from prefmoo_lite.pruning.sets import undominated_rows

# Scores this many to a range are told apart, so that a change of units breaks no tie.
RESOLUTION = 1e10


def _best_first(*scores: Floats) -> Ints:
    """Positions by the first score, ties by the next, and at last by position."""
    return np.lexsort([np.floor(score * RESOLUTION + 0.5) for score in reversed(scores)])


def order_by_wish(front: Floats, wish: Floats) -> Ints:
    """For minimised, non-dominated rows and a wish that is NaN where it is silent."""
    low, high = front.min(axis=0), front.max(axis=0)
    span, varies = safe_span(low, high), high > low
    named, free = varies & ~np.isnan(wish), varies & np.isnan(wish)
    scaled = (front - low) / span
    with np.errstate(over="ignore"):
        shortfall = ((front - wish) / span).max(axis=1, where=named, initial=-np.inf)
        if free.any():
            # Beating the wish earns nothing here, or its values would not matter at all.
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
    """The non-dominated rows, best first for a wish.

    A row's score is its worst shortfall from the wish, each objective measured against its range
    over the non-dominated rows: the achievement scalarising function (ASF). Of equal rows, the
    one with the least sum of scaled objectives comes first.

    A wish may leave objectives out: name only some in a dict, or write None. The rows that meet
    it then come first, ordered by how near they bring the other objectives to their best values.

    >>> import prefmoo_lite as pm
    >>> F = [(10, 9), (12, 5), (20, 4), (30, 1), (31, 2)]
    >>> pm.rank_reference(F, (15, 4))
    array([1, 2, 0, 3])
    >>> pm.rank_reference(F, (25, None))  # f1 at most 25, and then the least f2
    array([2, 1, 0, 3])
    """
    points, rows = as_candidates(F, maximize, reference_point)
    wish = as_wish(reference_point, points.names, "reference_point") * points.signs
    front = undominated_rows(points.F)
    return rows[front[order_by_wish(points.F[front], wish)]]


def knee(F: Table, *, maximize: Selection = None) -> int:
    """The row where the front bulges most towards the ideal point.

    With each objective scaled to [0, 1] over the non-dominated rows, it has the least sum. For
    two objectives, that is the row farthest from the line between the front's ends. A flat or
    hollow front has no bulge: its least sum belongs to a row that is the worst in some objective.
    The answer is then the most balanced row, whose worst scaled objective is least.

    >>> import prefmoo_lite as pm
    >>> pm.knee([(0, 100), (1, 20), (5, 10), (10, 0)])
    1
    """
    points, rows = as_candidates(F, maximize)
    front = undominated_rows(points.F)
    return int(rows[front[order_by_knee(points.F[front])[0][0]]])
