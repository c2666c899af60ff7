"""The one estimate of each objective's range on the front, for the search and for the result.

The ideal estimate is the best value seen, and the nadir estimate the worst on the outline, both
without penalties. No end is dropped for its shape: a long tail and a dominance-resistant solution
look alike, but the scouts of each generation can dominate only the second.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import safe_span
from prefmoo_lite._types import Floats
from prefmoo_lite.engine.landmarks import best_row
from prefmoo_lite.engine.outline import admit, members_of
from prefmoo_lite.engine.scouts import breed_scouts
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.strays import is_usual, usual_values

_CHILDREN_PER_SCOUT = 5
# As shares of a range: an end beyond such a gap, that gains so little, may be dominance-resistant.
_WIDE_GAP, _SLIGHT_GAIN = 0.5, 0.1
_EARLY_GENERATIONS = 10  # until then the outline is sparse, and its gaps mean nothing
_NOT_GIVEN = np.empty(0)
# The rows of memory["ranges"]. The last is the latest spread among new designs, which stands in
# for an objective that has no range on the outline.
_LOW, _HIGH, _SPAN, _SCALE, _SPREAD = range(5)


class Ranges(NamedTuple):
    low: Floats
    high: Floats
    span: Floats  # always above 0
    scale: Floats  # 1 / span, or 0 for an objective that has never varied


def ranges_of(state: State, context: Context) -> Ranges:
    """As given or estimated; all spans are 1 for a method that compares raw values."""
    if context.estimates and "ranges" in state.memory:
        table = state.memory["ranges"]
        if context.normalize:
            return Ranges(table[_LOW], table[_HIGH], table[_SPAN], table[_SCALE])
        return Ranges(table[_LOW], table[_HIGH], *_raw(table.shape[1])[2:])
    if context.normalize and context.ideal is not None and context.nadir is not None:
        span = safe_span(context.ideal, context.nadir)
        return Ranges(context.ideal, context.nadir, span, 1 / span)
    return _raw(context.problem.n_obj)


@cache
def _raw(n_obj: int) -> Ranges:
    return Ranges(np.zeros(n_obj), *np.ones((3, n_obj)))


def outline_of(state: State) -> tuple[Floats, Floats]:
    if "outline_size" not in state.memory:
        return state.X[:0], state.F[:0]
    size = int(state.memory["outline_size"])
    return state.memory["outline_X"][:size], state.memory["outline_F"][:size]


def outline_rows(n_obj: int) -> int:
    """Room for the outline's members and one newcomer."""
    return 11 + 5 * n_obj


def survey(state: State, context: Context, X: Floats, F: Floats, violation: Floats) -> None:
    """Bring the estimate up to date with newly evaluated designs."""
    memory, n_obj = state.memory, F.shape[1]
    if "ranges" not in memory:
        memory["ranges"] = np.zeros((5, n_obj))
        memory["ranges"][_LOW] = np.inf
        memory["outline_X"] = np.zeros((outline_rows(n_obj), X.shape[1]))
        memory["outline_F"] = np.zeros((outline_rows(n_obj), n_obj))
        memory["outline_size"] = np.array(0)
    if "ignored" not in memory:  # the latest penalised design that would have lowered the ideal
        memory["ignored"] = np.full(n_obj, np.inf)
    memory["outline_size"][()] = _update(
        (memory["ranges"], memory["ignored"]),
        (memory["outline_X"], memory["outline_F"], int(memory["outline_size"])),
        (X, F, violation),
        usual_values(state, context, F, violation),
        context.wishes,
        _NOT_GIVEN if context.ideal is None else context.ideal,
        _NOT_GIVEN if context.nadir is None else context.nadir,
    )


@kernel
def _update(
    estimate: tuple[Floats, Floats],
    outline: tuple[Floats, Floats, int],
    new: tuple[Floats, Floats, Floats],
    usual: Floats,
    wishes: Floats,
    ideal: Floats,
    nadir: Floats,
) -> int:
    """Returns the outline's new size."""
    (table, ignored), (X, F, size) = estimate, outline
    if size == 0:
        _measure(table, F[:0], new[1], usual, ideal, nadir)
    aims = wishes, table[_LOW], table[_SCALE]
    size = admit(members_of(X, F, size, aims), size, new, usual, aims)
    for i, f in enumerate(new[1]):
        if new[2][i] == 0 and not is_usual(f, usual) and (f < table[_LOW]).any():
            for m in range(len(f)):
                ignored[m] = f[m]
    _measure(table, F[:size], new[1], usual, ideal, nadir)
    return size


@lean_kernel
def _measure(
    table: Floats, outline: Floats, new: Floats, usual: Floats, ideal: Floats, nadir: Floats
) -> None:
    """Fill the table. A bound that was not given is empty."""
    for m in range(table.shape[1]):
        least, most, high = np.inf, -np.inf, -np.inf
        for value in new[:, m]:
            if usual[0, m] <= value <= usual[1, m]:
                least, most = min(least, value), max(most, value)
        for value in outline[:, m]:
            high = max(high, value)
        table[_LOW, m] = ideal[m] if len(ideal) else table[_LOW, m]
        table[_HIGH, m] = nadir[m] if len(nadir) else high
        table[_SPREAD, m] = most - least if most > least else table[_SPREAD, m]
        span = table[_HIGH, m] - table[_LOW, m]
        span = span if span > 0 else table[_SPREAD, m]
        table[_SPAN, m], table[_SCALE, m] = (span, 1 / span) if span > 0 else (1.0, 0.0)


def in_doubt(state: State, context: Context) -> list[str]:
    """The objectives whose range depends on a far value that may or may not belong to the front."""
    F, (low, _, _, scale) = outline_of(state)[1], ranges_of(state, context)
    if len(F) == 0 or context.nadir is not None or not (context.normalize and len(context.wishes)):
        return []
    F = F * scale
    doubted = np.diff(np.sort(F, axis=0), axis=0).max(axis=0, initial=0) > _WIDE_GAP
    doubted &= state.generation >= _EARLY_GENERATIONS
    for m in np.flatnonzero(doubted):
        gain = F - F[F[:, m].argmax()]
        doubted[m] = ((gain[:, m] < -_WIDE_GAP) & (gain.max(axis=1) < _SLIGHT_GAIN)).any()
    if ((ignored := state.memory.get("ignored", low)) < low).any():
        doubted |= ignored != ignored.clip(*state.memory["usual"])
    return [context.problem.names[m] for m in np.flatnonzero(doubted)]


def scouts_due(state: State, context: Context, pop_size: int) -> int:
    """How many of this generation's children are scouts."""
    possible = context.estimates and state.memory["outline_size"]
    return pop_size // _CHILDREN_PER_SCOUT if possible else 0


def scouts(state: State, context: Context, count: int) -> Floats:
    table = state.memory["ranges"]
    aims = context.wishes, table[_LOW], table[_SCALE]
    return breed_scouts(state.rng, outline_of(state), state.X, aims, count, context.operators)


def with_whole_points(state: State, context: Context, whole_region: bool) -> Context:
    """Fill in what the wishes leave out, for a method that needs a value in every objective.

    A method that covers all that meets a wish gets the nadir, which asks for nothing. One that
    aims at a spot gets the values of the best design so far.
    """
    if not context.partial:
        return context
    F, (low, high, _, scale) = outline_of(state)[1], ranges_of(state, context)
    rest = np.zeros_like(context.wishes)
    if len(F):
        rest[:] = high if whole_region else F[[best_row(F, w, low, scale) for w in context.wishes]]
    return replace(context, points=np.where(np.isnan(context.wishes), rest, context.wishes))
