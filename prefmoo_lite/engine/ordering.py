"""Putting rows in order, with equal values in the order of their rows on every processor."""

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import sortable_bits
from prefmoo_lite._types import Floats, Ints


def stable_orders(columns: Floats) -> Ints:
    """The same as ``columns.argsort(kind="stable")``, in about half the time.

    NumPy's quick ``argsort`` orders equal values differently on each kind of processor. So we
    write each value's position over its last binary digits, which leaves no two equal, and sort
    those keys.
    """
    columns = np.ascontiguousarray(columns)
    position_mask = (1 << columns.shape[1].bit_length()) - 1
    keys = _keys(columns, position_mask)
    keys.sort()
    # Values that differ only in the overwritten digits may be out of order, which is rare.
    return keys if _to_positions(keys, columns, position_mask) else columns.argsort(kind="stable")


@kernel
def _keys(columns: Floats, position_mask: int) -> Ints:
    keys = np.empty(columns.shape, np.int64)
    for m in range(len(columns)):
        for i in range(columns.shape[1]):
            # Adding zero turns -0.0 into 0.0, which is equal to it but has other bits.
            bits = sortable_bits(np.float64(columns[m, i] + 0.0).view(np.int64))
            keys[m, i] = (bits & ~position_mask) | i
    return keys


@lean_kernel
def _to_positions(keys: Ints, columns: Floats, position_mask: int) -> bool:
    """Turn sorted keys into positions. Returns whether the values at those positions rise."""
    rising = True
    for m in range(len(columns)):
        before = -np.inf
        for k in range(columns.shape[1]):
            keys[m, k] &= position_mask
            value = columns[m, np.uint64(keys[m, k])]
            rising, before = rising & (before <= value), value
    return rising
