"""The compiled form of ``pruning/angle.py``, which searches nested boxes for a remover."""

import numpy as np

from prefmoo_lite._interrupt import slices
from prefmoo_lite._kernels.boxes import BLOCK, DEEPEST, Boxes, boxes_round, is_leaf, least_in_boxes
from prefmoo_lite._kernels.compiler import kernel, lean_kernel
from prefmoo_lite._types import Floats, Ints

# A gain must beat the losses by this much of an objective's range. Points exactly on the edge
# of a cone then stay, whichever way a change of units rounds them.
MARGIN = 1e-9


@lean_kernel
def _corner_removes(boxes: Boxes, b: int, j: int, price: Floats) -> bool:
    """If the best corner of a box does not remove point ``j``, none of its points does."""
    gain, loss = 0.0, 0.0
    for m in range(len(price)):
        lead = boxes.columns[m, j] - boxes.low[b, m]
        gain, loss = max(gain, lead - MARGIN), loss + (min(lead, 0.0) * price[m]) ** 2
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
            gain[i] = max(gain[i], lead - MARGIN)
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


def first_removers(F: Floats, price: Floats, any_will_do: bool) -> Ints:
    boxes, remover = boxes_round(F), np.empty(len(F), dtype=np.int64)
    earliest = least_in_boxes(boxes, boxes.rows)
    for start, stop in slices(len(F), "pruning"):
        _find_removers(boxes, earliest, price, any_will_do, np.arange(start, stop), remover)
    return remover
