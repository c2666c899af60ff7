"""R-NSGA-II (Deb, Sundar, Udaya Bhaskara Rao and Chaudhuri, 2006)."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_number
from prefmoo_lite._compile import kernel, lean_kernel
from prefmoo_lite._geometry import aligned_empty, padded, summed_distances
from prefmoo_lite._types import Bools, Floats, Generator, Ints
from prefmoo_lite.engine.algorithm import Guided
from prefmoo_lite.engine.generational import Generational, Survivors
from prefmoo_lite.engine.ordering import stable_orders
from prefmoo_lite.engine.random import permutation
from prefmoo_lite.engine.ranges import ranges_of
from prefmoo_lite.engine.scaling import distances_to_points, scaled_gaps
from prefmoo_lite.engine.sorting import Ranks, fill_by_fronts, fronts_needed, pareto_ranks
from prefmoo_lite.engine.state import Context, State


@kernel
def preference_places(orders: Ints, rank: Ranks) -> Floats:
    """Each row's best place, within its front, in the order of distance to any reference point."""
    place = np.full(len(rank), np.inf)
    for order in orders:
        ahead = np.zeros(len(rank))
        for i in order:
            place[i] = min(place[i], ahead[rank[i]])
            ahead[rank[i]] += 1
    return place


@lean_kernel
def _mark_neighbours(k: int, apart: Floats, epsilon: float, front: Ranks, marks: Bools) -> None:
    near, mine = 0, front[k]
    for j in range(padded(k)):
        near += (apart[j] <= epsilon) & (j < k)
    for j in range(k if near else 0):
        marks[j] |= (apart[j] <= epsilon) & (front[j] == mine)


@kernel
def demote_neighbours(
    rng: Generator, scaled: Floats, rank: Ranks, n_fronts: int, epsilon: float, place: Floats
) -> None:
    """A random member stands for all of its front within ``epsilon``; those go to the back."""
    # The draw is listed backwards, so each member need only look at those listed before it.
    rows, count = np.empty(len(rank), np.int64), 0
    for i in permutation(rng, len(rank))[::-1]:
        rows[count] = i
        count += rank[i] < n_fronts
    columns = aligned_empty(scaled.shape[1], count)
    for m in range(len(columns)):
        for k in range(padded(count)):
            columns[m, k] = scaled[np.uint64(rows[k]), m] if k < count else 0.0
    apart, ones = aligned_empty(1, count)[0], np.ones(len(columns))
    front, demoted = rank[rows[:count]], np.zeros(count, np.bool_)
    for k in range(count - 1, -1, -1):
        if demoted[k]:
            place[rows[k]] += len(rank)
        else:
            summed_distances(scaled[rows[k]], columns, ones, k, apart)
            _mark_neighbours(k, apart, epsilon, front, demoted)


@kernel
def _fill_by_preference(
    rng: Generator, F: Floats, span: Floats, rank: Ranks, orders: Ints, epsilon: float, n_keep: int
) -> Survivors:
    place, scaled = preference_places(orders, rank), scaled_gaps(F, np.zeros(len(span)), span)
    demote_neighbours(rng, scaled, rank, fronts_needed(rank, n_keep)[0], epsilon, place)
    return fill_by_fronts(rank, place, n_keep)


@dataclass(frozen=True, kw_only=True)
class ReferencePointNSGA2(Guided, Generational):
    """NSGA-II with nearness to the reference points in place of crowding distance.

    Solutions within ``epsilon`` of each other, summed over the scaled objectives, count as one,
    so a larger ``epsilon`` widens the region. ``ideal`` and ``nadir`` are estimated if left out.

    >>> import prefmoo_lite as pm
    >>> method = pm.ReferencePointNSGA2(reference_points=[(0.1, 0.6), (0.6, 0.1)])
    >>> result = pm.optimize(pm.get_problem("zdt1"), method, generations=200, seed=1)
    >>> sorted(set(result.serves.tolist()))
    [0, 1]
    """

    pop_size: int = 200
    epsilon: float = 0.001

    _always_scales = True

    def _check(self) -> None:
        super()._check()
        as_number(self.epsilon, "epsilon", 0, 1)

    def _survive(self, F: Floats, n_keep: int, state: State, context: Context) -> Survivors:
        rank, span = pareto_ranks(F, n_keep=n_keep), ranges_of(state, context).span
        orders = stable_orders(distances_to_points(F, context.points, span))
        return _fill_by_preference(state.rng, F, span, rank, orders, float(self.epsilon), n_keep)
