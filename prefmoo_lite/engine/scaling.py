"""Comparing objectives whose units differ."""

from math import sqrt

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import bounding_box, safe_span
from prefmoo_lite._types import Floats
from prefmoo_lite.engine.state import Context


def scaled_if_asked(F: Floats, context: Context) -> Floats:
    """The objectives in which a method measures distances: raw, or over the set's own ranges."""
    if not context.normalize:
        return F
    low, high = bounding_box(F)
    return (F - low) / safe_span(low, high)


@kernel
def scaled_gaps(F: Floats, point: Floats, span: Floats) -> Floats:
    """``(F - point) / span``; NumPy is slow along narrow rows."""
    gaps = np.empty(F.shape)
    for m in range(len(point)):
        for i in range(len(F)):
            gaps[i, m] = (F[i, m] - point[m]) / span[m]
    return gaps


@lean_kernel
def _varies(F: Floats, m: int) -> bool:
    """An undefined value does not count."""
    least, most = np.inf, -np.inf
    for value in F[:, m]:
        least, most = value if value < least else least, value if value > most else most
        if most > least:
            return True
    return False


@lean_kernel
def _all_vary(F: Floats) -> bool:
    vary = True
    for m in range(F.shape[1]):
        vary &= _varies(F, m)
    return vary


def without_constants(F: Floats, points: Floats) -> tuple[Floats, Floats]:
    """A set and its reference points, less the objectives on which the whole set agrees."""
    if _all_vary(F):
        return F, points
    varies = (F[0] != F).any(axis=0)
    if not varies.any():
        return F, points
    return F.compress(varies, axis=1), points.compress(varies, axis=1)


@kernel
def distances_to_points(F: Floats, points: Floats, span: Floats) -> Floats:
    """Scaled Euclidean distances, (points, rows), over the objectives that vary within F."""
    distance = np.zeros((len(points), len(F)))
    for p in range(len(points)):
        for m in range(F.shape[1]):
            if _varies(F, m) and span[m] > 0:
                for i in range(len(F)):
                    distance[p, i] += ((F[i, m] - points[p, m]) / span[m]) ** 2
        for i in range(len(F)):
            distance[p, i] = sqrt(distance[p, i])
    return distance
