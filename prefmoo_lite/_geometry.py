"""Small pieces of geometry that the pruners and the algorithms share.

Kernels take points as ``columns``, of shape (objectives, points): a loop over the points then
reads memory in order, and the compiler turns it into vector instructions.
"""

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._types import Floats, Ints

# The numbers in the widest vector, and in a line of the processor's cache.
_LANES = 8


def unit_scaled(F: Floats) -> Floats:
    """Each objective mapped onto [0, 1]; a constant one becomes 0."""
    low = F.min(axis=0)
    return (F - low) / safe_span(low, F.max(axis=0))


def in_safe_units(F: Floats) -> tuple[Floats, float]:
    """The same shape at a size whose squared distances neither overflow nor vanish, and its unit.

    The unit is a power of four, so no digit changes, also under a square root.
    """
    half_range = F.max(axis=0) / 2 - F.min(axis=0) / 2
    exponent = int(np.frexp(half_range.max())[1]) // 2 * 2
    if abs(exponent) < 100:
        return F, 1.0
    exponent = min(exponent, 1022)
    return np.ldexp(np.where(half_range > 0, F, 0.0), -exponent), 2.0**exponent


def safe_span(low: Floats, high: Floats) -> Floats:
    return np.where(high > low, high - low, 1.0)


@lean_kernel
def padded(count: int) -> int:
    """Rounded up to whole vectors, which are quicker than a scalar remainder."""
    return (count + _LANES - 1) // _LANES * _LANES


@kernel
def aligned_empty(rows: int, count: int) -> Floats:
    """Padded rows that start on a cache line. A vector that straddles two costs nearly double."""
    size = rows * padded(count)
    memory = np.empty(size + _LANES)
    start = _LANES - np.int64(memory.ctypes.data) // memory.itemsize % _LANES
    return memory[start : start + size].reshape(rows, padded(count))


@kernel
def to_columns(F: Floats) -> Floats:
    columns = np.empty((F.shape[1], F.shape[0]))
    for m in range(F.shape[1]):
        for i in range(F.shape[0]):
            columns[m, i] = F[i, m]
    return columns


@kernel
def bounding_box(F: Floats) -> tuple[Floats, Floats]:
    """The least and greatest value of each objective; NumPy is slow down narrow columns."""
    low, high = np.empty(F.shape[1]), np.empty(F.shape[1])
    for m in range(F.shape[1]):
        least, most = np.inf, -np.inf
        for i in range(len(F)):
            least, most = min(least, F[i, m]), max(most, F[i, m])
        low[m], high[m] = least, most
    return low, high


@lean_kernel
def squared_distances(columns: Floats, source: int, count: int, out: Floats) -> None:
    """Fill ``out[:count]`` with the squared distances from point ``source``."""
    for j in range(count):
        out[j] = 0.0
    for m in range(len(columns)):
        centre = columns[m, source]
        for j in range(count):
            gap = columns[m, j] - centre
            out[j] += gap * gap


@lean_kernel
def summed_distances(f: Floats, columns: Floats, scale: Floats, count: int, out: Floats) -> None:
    """Fill ``out[:count]`` with the sums of the scaled gaps to ``f``. Both arrays are padded."""
    for j in range(padded(count)):
        out[j] = 0.0
    for m in range(len(f)):
        mine, weight, theirs = f[m], scale[m], columns[m]
        for j in range(padded(count)):
            out[j] += abs(mine - theirs[j]) * weight


@lean_kernel
def sortable_bits(bits: np.int64) -> np.int64:
    """A float's bits, changed so that they sort as the floats do. Twice gives them back."""
    return bits ^ ((bits >> 63) & 0x7FFFFFFFFFFFFFFF)


@lean_kernel
def _least(values: Floats, count: int, sign: float) -> float:
    # The compiler vectorises a minimum of integers, but not one of floats.
    best = np.float64(np.inf).view(np.int64)
    for j in range(count):
        value = sign * values[j]
        bits = np.float64(value if value < np.inf else np.inf).view(np.int64)
        best = min(best, sortable_bits(bits))
    return np.int64(sortable_bits(best)).view(np.float64)


@lean_kernel
def smallest(values: Floats, count: int) -> float:
    """The least of ``values[:count]``, passing over NaN."""
    return _least(values, count, 1.0)


@lean_kernel
def largest(values: Floats, count: int) -> float:
    return -_least(values, count, -1.0)


@lean_kernel
def first_smallest(values: Floats, count: int) -> int:
    """The first position of the least of ``values[:count]``, in two passes that vectorise."""
    best = smallest(values, count)
    where = count
    for j in range(count):
        where = min(where, j if values[j] == best else count)
    return where


@lean_kernel
def swap_points(columns: Floats, a: int, b: int) -> None:
    for m in range(len(columns)):
        columns[m, a], columns[m, b] = columns[m, b], columns[m, a]


@lean_kernel
def kth_smallest(values: Floats, k: int, spare: Floats) -> float:
    """Quickselect, counting from 0, without unpredictable branches. Overwrites both arrays."""
    count = len(values)
    while True:
        pivot, lower, higher = values[count // 2], 0, 0
        for j in range(count):
            value = values[j]
            values[lower], spare[higher] = value, value
            lower += value < pivot
            higher += value > pivot
        if k < lower:
            count = lower
        elif k < count - higher:
            return pivot
        else:
            values, spare, k, count = spare, values, k - (count - higher), higher


@kernel
def spread_out(candidates: Floats, n_given: int, count: int) -> Ints:
    """``count`` rows: the first ``n_given``, then always the one farthest from those chosen."""
    columns = to_columns(candidates)
    size = len(candidates)
    closeness, row = np.full(size, -np.inf), np.empty(size)
    chosen = np.empty(count, np.int64)
    for k in range(count):
        chosen[k] = k if k < n_given else first_smallest(closeness, size)
        squared_distances(columns, chosen[k], size, row)
        for j in range(size):
            closeness[j] = max(closeness[j], -row[j])
    return chosen
