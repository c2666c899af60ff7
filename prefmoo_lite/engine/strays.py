"""Telling a function's usual values from penalties, which lie far beyond an empty gap."""

from math import log1p

import numpy as np

from prefmoo_lite._compile import lean_kernel
from prefmoo_lite._types import Floats
from prefmoo_lite.engine.state import Context, State

# A value joins the usual ones if it lies within this many times their whole extent.
_REACH = 10.0


def usual_values(state: State, context: Context, F: Floats, violation: Floats) -> Floats:
    """The least and greatest usual value of each objective, updated with the feasible rows.

    They are infinite until enough values are known, and for the built-in problems.
    """
    if "usual" not in state.memory:
        state.memory["usual"] = np.repeat([[-np.inf], [np.inf]], F.shape[1], axis=1)
    usual = state.memory["usual"]
    if context.interface.recipe is None and _widen(usual, F, violation, context.wishes):
        for m in np.flatnonzero(np.isinf(usual[0])):
            # A penalty is one value however often it comes, and is unlikely to be a low one.
            values = np.unique(F[violation == 0, m])
            if len(values) > 2:
                usual[:, m] = values[len(values) // 10], values[max(1, 2 * len(values) // 5)]
        _widen(usual, F, violation, context.wishes)
    return usual


@lean_kernel
def _widen(usual: Floats, F: Floats, violation: Floats, wishes: Floats) -> bool:
    """Returns whether any objective has no usual values yet."""
    unsettled = False
    for m in range(F.shape[1]):
        low, high, grew = usual[0, m], usual[1, m], True
        unsettled |= high == np.inf
        for level in wishes[:, m]:
            low, high = level if level < low else low, level if level > high else high
        while grew:
            grew = False
            for i in range(len(F)):
                beyond = max(low - F[i, m], F[i, m] - high)
                if violation[i] == 0 and 0 < beyond <= _REACH * (high - low):
                    low, high, grew = min(low, F[i, m]), max(high, F[i, m]), True
        usual[0, m], usual[1, m] = low, high
    return unsettled


@lean_kernel
def is_usual(f: Floats, usual: Floats) -> bool:
    inside = True
    for m in range(len(f)):
        inside &= usual[0, m] <= f[m] <= usual[1, m]
    return inside


@lean_kernel
def _all_usual(F: Floats, usual: Floats) -> bool:
    """An undefined value is no penalty."""
    stray = False
    for i in range(len(F)):
        for m in range(F.shape[1]):
            stray |= (F[i, m] < usual[0, m]) | (F[i, m] > usual[1, m])
    return not stray


def tamed(F: Floats, usual: Floats) -> Floats:
    """Penalties drawn in to just beyond the usual values. Every order, and so dominance, stays."""
    if _all_usual(F, usual):
        return F
    inside = F.clip(*usual)
    extent = np.where(np.isfinite(usual[0]), usual[1] - usual[0], 1.0)
    # NumPy's own logarithm rounds in another way on processors with AVX-512.
    excess = np.vectorize(log1p, otypes=[float])(np.abs(F - inside) / extent)
    return inside + np.sign(F - inside) * extent * excess / 100
