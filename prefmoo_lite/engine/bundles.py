"""What the guided members of the MOEA/D family share: a bundle of weights for each wish."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_fractions, numbered
from prefmoo_lite._types import Floats
from prefmoo_lite.engine.algorithm import Guided
from prefmoo_lite.engine.decomposition import SMALLEST_GROUP, Decomposition
from prefmoo_lite.engine.landmarks import best_row, shortfall
from prefmoo_lite.engine.ranges import outline_of, ranges_of
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.steady_state import Nursery
from prefmoo_lite.problems import Problem


@dataclass(frozen=True, kw_only=True)
class GuidedDecomposition(Guided, Decomposition):
    """One sub-population for each reference point, with weights in a region of width ε."""

    epsilon: float | Sequence[float] = 0.1
    crossover: str = "auto"
    n_neighbors: int | str = "auto"
    neighbor_mating: float | str = "auto"
    max_replacements: int | str | None = "auto"

    _published = {
        "crossover": "de",
        "n_neighbors": 10,
        "neighbor_mating": 1.0,
        "max_replacements": None,
    }

    def _check(self) -> None:
        super()._check()
        as_fractions(self.epsilon, numbered("f", np.size(self.epsilon)), "epsilon")
        count, most = len(self._points()), self.pop_size // SMALLEST_GROUP
        if count > most:
            raise ValueError(
                f"a population of {self.pop_size} can serve at most {most} reference points "
                f"({SMALLEST_GROUP} solutions each), got {count}"
            )

    def _bind(self, problem: Problem) -> Context:
        self._widths(problem)
        return super()._bind(problem)

    def _widths(self, problem: Problem) -> Floats:
        return as_fractions(self.epsilon, problem.names, "epsilon")

    def _steer(self, state: State, context: Context, points_moved: bool) -> None:
        if points_moved:
            state.memory["steered_at"] = np.array(state.generation)
            self._divide(state, context, context.points)

    def _close(self, state: State, context: Context, pop: Nursery) -> None:
        super()._close(state, context, pop)
        if (context.normalize or context.partial) and len(context.wishes):
            _keep_the_best(state, context)

    @staticmethod
    def _since_steering(state: State) -> int:
        return state.generation - int(state.memory.get("steered_at", 0))


def _keep_the_best(state: State, context: Context) -> None:
    """Give each group the best design known for its wish, which its bundle may pass by."""
    X, F = outline_of(state)
    low, _, _, scale = ranges_of(state, context)
    starts = state.memory["starts"]
    for wish, start, stop in zip(context.wishes if len(F) else (), starts, starts[1:]):
        best = best_row(F, wish, low, scale)
        members, feasible = state.F[start:stop], state.violation[start:stop] == 0
        if feasible.any():
            rival = members[feasible][best_row(members[feasible], wish, low, scale)]
            if shortfall(rival, wish, low, scale) <= shortfall(F[best], wish, low, scale):
                continue
        apart = np.where(feasible, (np.abs(members - F[best]) * scale).sum(axis=1), -1)
        row = start + apart.argmin()
        state.X[row], state.F[row], state.violation[row] = X[best], F[best], 0
