"""Comparing objectives whose units differ."""

from prefmoo_lite._geometry import safe_span
from prefmoo_lite._kernels.arrays import bounding_box
from prefmoo_lite._kernels.distances import all_vary
from prefmoo_lite._types import Floats
from prefmoo_lite.engine.state import Context


def scaled_if_asked(F: Floats, context: Context) -> Floats:
    """The objectives in which a method measures distances: raw, or over the set's own ranges."""
    if not context.normalize:
        return F
    low, high = bounding_box(F)
    return (F - low) / safe_span(low, high)


def without_constants(F: Floats, points: Floats) -> tuple[Floats, Floats]:
    """A set and its reference points, less the objectives on which the whole set agrees."""
    if all_vary(F):
        return F, points
    varies = (F[0] != F).any(axis=0)
    if not varies.any():
        return F, points
    return F.compress(varies, axis=1), points.compress(varies, axis=1)
