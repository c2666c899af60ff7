"""What the guided members of the MOEA/D family share: a sub-population for each reference point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_fractions, numbered
from prefmoo_lite._kernels.moead import Brood
from prefmoo_lite._types import Floats
from prefmoo_lite.engine.algorithm import Guided
from prefmoo_lite.engine.decomposition import SMALLEST_GROUP, Decomposition
from prefmoo_lite.engine.ranges import (
    archive_of,
    best_row,
    ranges_of,
)
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.problems.problem import Problem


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

    def _close(self, state: State, context: Context, pop: Brood) -> None:
        super()._close(state, context, pop)
        if (context.normalize or context.partial) and len(context.aspirations):
            _keep_the_best(state, context)

    @staticmethod
    def _since_steering(state: State) -> int:
        return state.generation - int(state.memory.get("steered_at", 0))


def _keep_the_best(state: State, context: Context) -> None:
    """Our addition: each group holds the best design for its point, which its weights may miss."""
    X, F = archive_of(state)
    low, _, _, scale = ranges_of(state, context)
    starts = state.memory["starts"]
    for point, start, stop in zip(context.aspirations if len(F) else (), starts, starts[1:]):
        best = best_row(F, point, low, scale)
        members, feasible = state.F[start:stop], state.violation[start:stop] == 0
        if feasible.any():
            rivals = np.vstack([members[feasible], F[best]])
            if best_row(rivals, point, low, scale) < len(rivals) - 1:
                continue
        apart = np.where(feasible, (np.abs(members - F[best]) * scale).sum(axis=1), -1)
        row = start + apart.argmin()
        state.X[row], state.F[row], state.violation[row] = X[best], F[best], 0
