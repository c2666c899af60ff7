"""Angle-based pruning with a bias per objective (ASA), after Sudeng and Wattanapongsakorn (2015).

The threshold formula is our reconstruction; the book's chapter gives the reasons.
"""

from dataclasses import dataclass
from math import atan

import numpy as np

from prefmoo_lite._checks import Points, as_candidates, as_count, as_fractions, as_points, as_vector
from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import unit_scaled
from prefmoo_lite._interrupt import MANY_ROWS, in_background, interruptible, slices
from prefmoo_lite._types import Floats, Ints, Selection, Table, Vector
from prefmoo_lite.pruning.boxes import BLOCK, DEEPEST, Boxes, boxes_round, is_leaf, least_in_boxes
from prefmoo_lite.pruning.clusters import shortlist
from prefmoo_lite.pruning.sets import undominated_rows

# A gain must beat the losses by this much of an objective's range. Points exactly on the edge
# of a cone then stay, whichever way a change of units rounds them.
_MARGIN = 1e-9
# The paper measures this ratio on each set: the spread of the values over the spread of
# the gaps between them. It is of this order on an optimiser's few hundred points, but grows
# with the sample and is infinite on a grid, so we fix it.
_QUARTILE_RATIO = 100.0


def threshold_angles(eta: Floats, n_obj: int) -> Floats:
    """The angle, in radians, by which each objective's side of the dominated cone opens."""
    slopes = np.float_power(_QUARTILE_RATIO, eta - 1) / np.sqrt(max(n_obj - 1, 1))
    # NumPy's own power and arctangent round in another way on processors with AVX-512.
    return np.vectorize(atan, otypes=[float])(slopes)


@lean_kernel
def _corner_removes(boxes: Boxes, b: int, j: int, price: Floats) -> bool:
    """If the best corner of a box does not remove point ``j``, none of its points does."""
    gain, loss = 0.0, 0.0
    for m in range(len(price)):
        lead = boxes.columns[m, j] - boxes.low[b, m]
        gain, loss = max(gain, lead - _MARGIN), loss + (min(lead, 0.0) * price[m]) ** 2
    return gain**2 > loss


@lean_kernel
def _first_in_leaf(boxes: Boxes, b: int, j: int, price: Floats, first: int, scratch: Floats) -> int:
    """The first row before ``first`` whose best gain over ``j`` outweighs its priced losses."""
    start, size, gain, loss = boxes.start[b], boxes.stop[b] - boxes.start[b], scratch[0], scratch[1]
    for i in range(size):
        gain[i], loss[i] = 0.0, 0.0
    for m in range(len(price)):
        block, mine, rate = boxes.columns[m, start:], boxes.columns[m, j], price[m]
        for i in range(size):
            lead = mine - block[i]
            gain[i] = max(gain[i], lead - _MARGIN)
            loss[i] += (min(lead, 0.0) * rate) ** 2
    rows = boxes.rows[start:]
    for i in range(size):
        first = min(first, rows[i] if gain[i] ** 2 > loss[i] else first)
    return first


@kernel
def _find_removers(
    boxes: Boxes, earliest: Ints, price: Floats, any_will_do: bool, points: Ints, remover: Ints
) -> None:
    """For these points, an earlier row that removes each. ``earliest`` is each box's first row."""
    waiting, scratch = np.empty(DEEPEST, np.int64), np.empty((2, BLOCK))
    for j in points:
        row = first = boxes.rows[j]
        count, waiting[0] = 1, 1
        while count and not (any_will_do and first < row):
            count -= 1
            b = waiting[count]
            if earliest[b] >= first or not _corner_removes(boxes, b, j, price):
                continue
            if is_leaf(boxes, b):
                first = _first_in_leaf(boxes, b, j, price, first, scratch)
            else:
                sooner = 2 * b + (earliest[2 * b + 1] < earliest[2 * b])
                waiting[count], waiting[count + 1], count = sooner ^ 1, sooner, count + 2
        remover[row] = first if first < row else -1


@dataclass(frozen=True, eq=False)
class AnglePruning:
    """What :func:`explain_asa` found."""

    kept: Ints  #: ascending row indices
    removed_by: Ints  #: for each row, a row that removes it, or -1 if it is kept
    angles: Floats  #: the threshold angle of each objective, in degrees


@interruptible
def prune_asa(
    F: Table,
    eta: float | Vector | None = None,
    *,
    angles: float | Vector | None = None,
    maximize: Selection = None,
    n_keep: int | None = None,
) -> Ints:
    """Drop the points that gain little for what they lose; return the ascending indices kept.

    ``eta`` is one bias in [0, 1], or one per objective. A higher bias prunes more, and the
    objective with the lower bias is the preferred one. ``angles`` gives the thresholds directly,
    in degrees, on objectives scaled to [0, 1]. Dominated rows go; twins stay or go together.

    With ``n_keep``, all biases (equal ones, if none are given) rise or fall by the same amount,
    to the weakest that leave at most that many rows. Rows that tie go together, so fewer may
    stay. If even the widest angles leave too many, their :func:`shortlist` is the answer.

    >>> import prefmoo_lite as pm
    >>> F = [(0, 1), (0.05, 0.5), (0.25, 0.25), (0.5, 0.05), (1, 0)]
    >>> pm.prune_asa(F, eta=0.7)
    array([1, 2, 3])
    >>> pm.prune_asa(F, eta=(0.2, 0.5), n_keep=2)
    array([1, 2])
    """
    points, rows = as_candidates(F, maximize, angles if eta is None else eta)
    if n_keep is not None and eta is None and angles is None:
        eta = 0.5
    front, scaled, thresholds = _scaled_front(points, eta, angles)
    if n_keep is None:
        return rows[front[_removers(scaled, thresholds) < 0]]
    return rows[front[_at_most(scaled, thresholds, as_count(n_keep, "n_keep"))]]


@interruptible
def explain_asa(
    F: Table,
    eta: float | Vector | None = None,
    *,
    angles: float | Vector | None = None,
    maximize: Selection = None,
) -> AnglePruning:
    """Prune as :func:`prune_asa` does, and say which row removed which, at what angles.

    >>> import prefmoo_lite as pm
    >>> pm.explain_asa([(0, 1), (0.1, 0.1), (1, 0)], angles=20).removed_by
    array([ 1, -1,  1])
    """
    points = as_points(F, maximize)
    front, scaled, thresholds = _scaled_front(points, eta, angles)
    removers = _removers(scaled, thresholds, any_will_do=False)
    removed_by = np.full(len(points.F), -1)
    removed_by[front] = np.where(removers < 0, -1, front[removers])
    for row in np.setdiff1d(np.arange(len(points.F)), front):
        removed_by[row] = _dominator(points.F, front, row)
    return AnglePruning(front[removers < 0], removed_by, np.degrees(thresholds))


def _dominator(F: Floats, front: Ints, row: int) -> int:
    rivals = front
    for m in range(F.shape[1]):
        rivals = rivals[F[rivals, m] <= F[row, m]]
    return int(rivals[0])


def _scaled_front(
    points: Points, eta: float | Vector | None, angles: float | Vector | None
) -> tuple[Ints, Floats, Floats]:
    """The non-dominated rows, their values scaled to [0, 1], and the threshold angles."""
    if (eta is None) == (angles is None):
        raise ValueError("give either eta or angles")
    front = undominated_rows(points.F)
    scaled = unit_scaled(points.F[front])
    varies = scaled.any(axis=0)
    if angles is None:
        thresholds = threshold_angles(as_fractions(eta, points.names, "eta"), int(varies.sum()))
    else:
        thresholds = np.radians(as_vector(angles, points.names, "angles", broadcast=True))
        _check_cone(thresholds, thresholds[varies])
    return front, scaled, thresholds


def _first_removers(F: Floats, price: Floats, any_will_do: bool) -> Ints:
    boxes, remover = boxes_round(F), np.empty(len(F), dtype=np.int64)
    earliest = least_in_boxes(boxes, boxes.rows)
    for start, stop in slices(len(F), "pruning"):
        _find_removers(boxes, earliest, price, any_will_do, np.arange(start, stop), remover)
    return remover


def _removers(scaled: Floats, thresholds: Floats, any_will_do: bool = True) -> Ints:
    """For each row of a scaled front, a row that removes it, or -1."""
    # This weighted sum falls along every removal. So there are no cycles, its least point
    # always stays, and only points earlier in its order can remove a point.
    order = np.argsort((scaled * np.cos(thresholds)).sum(axis=1), kind="stable")
    price = 1 / np.maximum(np.tan(thresholds), 1e-100)
    first = in_background(
        len(order) > MANY_ROWS, _first_removers, scaled[order], price, any_will_do
    )
    removed_by = np.empty(len(scaled), dtype=np.int64)
    removed_by[order] = np.where(first < 0, -1, order[first])
    return removed_by


def _at_most(scaled: Floats, thresholds: Floats, n_keep: int) -> Ints:
    """Bisect on a shift of every bias, which multiplies every angle's tangent alike."""
    too_many, enough = np.arange(len(scaled)), None
    if len(too_many) <= n_keep:
        return too_many
    varies, weak, strong = scaled.any(axis=0), -5.0, 5.0
    while strong - weak > 1e-9 and (enough is None or len(enough) < n_keep):
        shift = (weak + strong) / 2
        angles = np.arctan(np.tan(thresholds) * _QUARTILE_RATIO**shift)
        if _too_wide(angles[varies]):
            strong = shift
        elif len(kept := np.flatnonzero(_removers(scaled, angles) < 0)) <= n_keep:
            strong, enough = shift, kept
        else:
            weak, too_many = shift, kept
    return too_many[shortlist(scaled[too_many], n_keep)] if enough is None else enough


def _too_wide(angles: Floats) -> bool:
    return bool((np.sin(angles) ** 2).sum() > 1 + 1e-12)


def _check_cone(thresholds: Floats, in_use: Floats) -> None:
    degrees = np.degrees(thresholds).round(6).tolist()
    if ((thresholds < 0) | (thresholds >= np.pi / 2)).any():
        raise ValueError(f"angles must lie in [0, 90) degrees, got {degrees}")
    if _too_wide(in_use):
        raise ValueError(
            "angles this wide let points remove each other: their squared sines must sum to at "
            f"most 1 (for two objectives, the angles to at most 90 degrees), got {degrees}"
        )
