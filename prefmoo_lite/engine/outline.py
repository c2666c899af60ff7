"""The outline: a few well-spread designs that stand for the whole front found so far.

Its first ``size`` rows are in use, and none of them dominates another. It keeps its ends and the
best design for each wish, however narrow the population becomes.
"""

from typing import NamedTuple

import numpy as np

from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import aligned_empty, smallest, summed_distances
from prefmoo_lite._types import Floats, Ints
from prefmoo_lite.engine.landmarks import Aims, breaks_a_record, challenge, find_landmarks
from prefmoo_lite.engine.strays import is_usual

_GOOD, _BAD = 1.0, -1.0


class _Members(NamedTuple):
    X: Floats
    F: Floats
    columns: Floats
    apart: Floats  # the scaled distance between each two
    landmarks: Ints
    distance: Floats  # from the newcomer to each
    lag: Floats  # by how much, in all, the newcomer is worse than each
    lead: Floats  # and better


@kernel
def members_of(X: Floats, F: Floats, size: int, aims: Aims) -> _Members:
    """The outline's own tables, with what ``admit`` needs to know of them."""
    (room, n_obj), (wishes, _, scale) = F.shape, aims
    columns, apart = aligned_empty(n_obj, room), aligned_empty(room, room)
    for m in range(n_obj):
        for j in range(columns.shape[1]):
            columns[m, j] = F[j, m] if j < size else 0.0
    for i in range(room):
        summed_distances(F[i], columns, scale, size, apart[i])
        for j in range(size, apart.shape[1]):
            apart[i, j] = np.inf
        apart[i, i] = np.inf
    gaps, landmarks = aligned_empty(3, room), np.zeros(2 * n_obj + len(wishes), np.int64)
    find_landmarks(F[:size], aims, landmarks)
    return _Members(X, F, columns, apart, landmarks, gaps[0], gaps[1], gaps[2])


@lean_kernel
def admit(
    members: _Members, size: int, new: tuple[Floats, Floats, Floats], usual: Floats, aims: Aims
) -> int:
    """Offer new designs (X, F, violation) in turn, lower the best values, and return the size."""
    (new_X, new_F, violation), (_, low, scale) = new, aims
    F, columns, apart, landmarks = members.F, members.columns, members.apart, members.landmarks
    room, n_obj = F.shape
    full, stale, spacing = room - 1, False, 0.0
    for i in range(len(new_F)):
        f, lowers = new_F[i], False
        if violation[i] > 0 or not is_usual(f, usual):
            continue
        for m in range(len(f)):
            lowers |= f[m] < low[m]
        beats = _at_least_as(_GOOD, f, columns, size, members.lag)
        # Most children of a narrow population add nothing, and are turned away cheaply here.
        idle = size == full and not (beats or lowers or breaks_a_record(f, F, aims, landmarks))
        if idle and _is_beside(f, F, landmarks[2 * n_obj :], scale, spacing):
            continue
        if _at_least_as(_BAD, f, columns, size, members.lead):
            continue
        summed_distances(f, columns, scale, room, members.distance)
        nearest = smallest(members.distance, size)
        if beats or nearest == 0:
            left, has_twin = _remove_dominated(members, size)
            size, stale = left, stale or left < size
            if has_twin:
                continue
        stale |= lowers
        for m in range(len(f)):
            low[m] = min(low[m], f[m])
        if size < full or nearest > spacing or breaks_a_record(f, F, aims, landmarks):
            _put(members, size, new_X[i], f, members.distance)
            size += 1
            _update_landmarks(stale, size - 1, F[:size], aims, landmarks)
            stale = False
        if size > full:
            crowded, spacing = _most_crowded(apart, landmarks)
            size -= 1
            _move(members, size, crowded)
            # With very many wishes, every row may be a landmark.
            lost = crowded in landmarks
            _update_landmarks(lost, crowded, F[:size] if lost else F, aims, landmarks)
    return size


@lean_kernel
def _at_least_as(sign: float, f: Floats, columns: Floats, size: int, short: Floats) -> bool:
    """Whether ``f`` is at least as good (or as bad) as some member in every objective.

    ``short`` gets the sum by which it falls short of that, for each member.
    """
    for j in range(len(short)):
        short[j] = 0.0 if j < size else 1.0
    for m in range(len(f)):
        mine, theirs = f[m], columns[m]
        for j in range(len(short)):
            short[j] += max(0.0, sign * (mine - theirs[j]))
    matched = False
    for j in range(len(short)):
        matched |= short[j] == 0
    return matched


@lean_kernel
def _is_beside(f: Floats, F: Floats, rows: Ints, scale: Floats, spacing: float) -> bool:
    beside = False
    for row in rows:
        distance = 0.0
        for m in range(len(f)):
            distance += abs(f[m] - F[row, m]) * scale[m]
        beside |= distance <= spacing
    return beside


@lean_kernel
def _remove_dominated(members: _Members, size: int) -> tuple[int, bool]:
    """Returns the new size, and whether the search ended at a member at no distance."""
    for j in range(size - 1, -1, -1):
        if members.lag[j] == 0:
            size -= 1
            _move(members, size, j)
            members.distance[j] = members.distance[size]
        elif members.distance[j] == 0:
            return size, True
    return size, False


@lean_kernel
def _update_landmarks(afresh: bool, row: int, F: Floats, aims: Aims, landmarks: Ints) -> None:
    if afresh:
        find_landmarks(F, aims, landmarks)
    else:
        challenge(row, F, aims, landmarks)


@lean_kernel
def _put(members: _Members, row: int, x: Floats, f: Floats, distance: Floats) -> None:
    for j in range(len(x)):
        members.X[row, j] = x[j]
    for m in range(len(f)):
        members.F[row, m] = members.columns[m, row] = f[m]
    apart = members.apart
    for j in range(len(apart)):
        apart[row, j] = apart[j, row] = distance[j]
    apart[row, row] = np.inf


@lean_kernel
def _move(members: _Members, source: int, row: int) -> None:
    _put(members, row, members.X[source], members.F[source], members.apart[source])


@lean_kernel
def _most_crowded(apart: Floats, landmarks: Ints) -> tuple[int, float]:
    """Of the rows that are no landmarks, the one nearest another row, and how near."""
    crowded, least = len(apart) - 1, np.inf
    for i in range(len(apart)):
        distance = smallest(apart[i], apart.shape[1])
        if distance < least and i not in landmarks:
            crowded, least = i, distance
    return crowded, least
