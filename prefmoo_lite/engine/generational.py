"""The generation loop: mate, vary, evaluate, and let the best of parents and children survive."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from prefmoo_lite._types import Floats, Ints
from prefmoo_lite.engine.algorithm import Algorithm
from prefmoo_lite.engine.mating import merit_tournament
from prefmoo_lite.engine.ranges import scouts, scouts_due, survey
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.strays import tamed, usual_values
from prefmoo_lite.engine.variation import offspring

# The rows that survive, and two numbers for each that mating compares in turn, lower first.
Survivors = tuple[Ints, Floats]


@dataclass(frozen=True, kw_only=True)
class Generational(Algorithm):
    """A method on the generation loop supplies ``_survive``, and may replace ``_mate``."""

    @abstractmethod
    def _survive(self, F: Floats, n_keep: int, state: State, context: Context) -> Survivors:
        """Choose at most ``n_keep`` of the feasible objective vectors ``F``.

        End with ``return fill_by_fronts(rank, penalty, n_keep)``. That gives the numbers of the
        rows to keep, and for each of them the two numbers by which parents are picked.
        """

    def _mate(self, state: State, count: int) -> Ints:
        return merit_tournament(state.rng, state.memory["merit"], state.violation, count)

    def _start(
        self, state: State, context: Context, X: Floats, F: Floats, violation: Floats
    ) -> None:
        state.memory.pop("warm", None)
        state.X, state.F, state.violation = X, F, violation
        if context.estimates:
            survey(state, context, X, F, violation)
        self._select(X, F, violation, state, context)

    def _propose(self, state: State, context: Context) -> Floats:
        parents = self._mate(state, self.pop_size + self.pop_size % 2)
        sent = scouts_due(state, context, self.pop_size)
        X = offspring(state.rng, state.X, parents, self.pop_size, context.operators, (sent, 1))
        if sent:
            X[:sent] = scouts(state, context, sent)
        return X

    def _accept(
        self, state: State, context: Context, X: Floats, F: Floats, violation: Floats
    ) -> None:
        state.generation += 1
        if context.estimates:
            survey(state, context, X, F, violation)
        X, F = np.concatenate([state.X, X]), np.concatenate([state.F, F])
        self._select(X, F, np.concatenate([state.violation, violation]), state, context)

    def _select(
        self, X: Floats, F: Floats, violation: Floats, state: State, context: Context
    ) -> None:
        """Feasible solutions compete by the method's rule; the least infeasible fill any gap."""
        context, seen = self._aimed(state, context), F
        if context.interface.recipe is None and not self._always_scales:
            # A rule that measures crowding over the set's own extent would take it from a penalty.
            seen = tamed(F, usual_values(state, context, F, violation))
        n_feasible = len(F) - int(np.count_nonzero(violation))
        if n_feasible == len(F):
            rows, merit = _survivors(self, seen, self.pop_size, state, context)
        else:
            order = np.argsort(violation, kind="stable")
            rows = order[n_feasible : self.pop_size]
            merit = np.zeros((len(rows), 2))
            if n_feasible:
                n_keep = min(n_feasible, self.pop_size)
                best, best_merit = _survivors(
                    self, seen[order[:n_feasible]], n_keep, state, context
                )
                rows, merit = np.r_[order[best], rows], np.vstack([best_merit, merit])
        state.X, state.F = X.take(rows, axis=0), F.take(rows, axis=0)
        state.violation, state.memory["merit"] = violation.take(rows), merit


def _survivors(
    method: Generational, F: Floats, n_keep: int, state: State, context: Context
) -> Survivors:
    chosen = method._survive(F, n_keep, state, context)
    is_pair = isinstance(chosen, tuple | list) and len(chosen) == 2
    if not is_pair or (type(method)._mate is Generational._mate and np.ndim(chosen[1]) != 2):
        raise ValueError(
            f"{type(method).__name__}._survive must return the rows to keep, and a table with "
            "two numbers for each by which parents are picked. To get both, end it with "
            "`return fill_by_fronts(rank, penalty, n_keep)`"
        )
    return chosen
