"""Redundancy allocation: subsystems in series, each a set of components in parallel."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from prefmoo_lite._checks import as_count, as_floats, as_points
from prefmoo_lite._types import Floats, Table
from prefmoo_lite.problems.exact_allocation import DECIMALS, exact_front
from prefmoo_lite.problems.problem import Problem

# (reliability, cost, weight) of each component type: Table 3 of Sooktip and
# Wattanapongsakorn (2017), who credit Fyffe, Hines and Lee (1968).
PAPER_COMPONENTS = (
    ((0.90, 1, 3), (0.93, 1, 4), (0.91, 2, 2), (0.95, 4, 5)),
    ((0.95, 4, 8), (0.94, 2, 10), (0.93, 1, 9)),
    ((0.85, 2, 7), (0.90, 3, 5), (0.87, 1, 6), (0.92, 4, 4)),
    ((0.83, 3, 5), (0.87, 4, 6), (0.85, 5, 4)),
    ((0.94, 2, 4), (0.93, 2, 3), (0.95, 5, 5), (0.94, 2, 4)),
    ((0.99, 6, 5), (0.98, 4, 4), (0.97, 2, 5), (0.96, 2, 4)),
    ((0.91, 4, 7), (0.92, 4, 8), (0.94, 5, 9)),
    ((0.81, 3, 4), (0.90, 5, 7), (0.91, 6, 6)),
    ((0.97, 2, 8), (0.99, 3, 9), (0.96, 4, 7), (0.91, 3, 8)),
    ((0.83, 4, 6), (0.85, 4, 5), (0.90, 5, 6)),
    ((0.94, 3, 5), (0.95, 4, 6), (0.96, 5, 6)),
    ((0.79, 2, 4), (0.82, 3, 5), (0.85, 4, 6), (0.90, 5, 7)),
    ((0.98, 2, 5), (0.99, 3, 5), (0.97, 2, 6)),
    ((0.90, 4, 6), (0.92, 4, 7), (0.95, 5, 6), (0.99, 6, 9)),
)


class RedundancyAllocation(Problem):
    """``get_problem("rap")``: maximise reliability, minimise cost and weight.

    A decision vector counts the components of each type, subsystem after subsystem. Each
    subsystem must hold from 1 to ``max_components`` of them.

    >>> import prefmoo_lite as pm
    >>> pump, valve = [(0.9, 2, 1), (0.8, 1, 1)], [(0.95, 3, 2)]
    >>> system = pm.get_problem("rap", components=[pump, valve], max_components=2)
    >>> best = system.pareto_front()[-1]
    >>> best.round(4).tolist(), system.design(best)
    ([0.9875, 10.0, 6.0], [[2, 0], [2]])
    """

    def __init__(
        self, components: Sequence[Any] = PAPER_COMPONENTS, max_components: int = 8
    ) -> None:
        self.components = [_as_subsystem(types, i + 1) for i, types in enumerate(components)]
        if not self.components:
            raise ValueError("components is empty: expected at least one subsystem")
        self.max_components = as_count(max_components, "max_components")
        sizes = [len(types) for types in self.components]
        self._starts = np.cumsum([0, *sizes[:-1]])
        self._types = np.vstack(self.components)
        super().__init__(
            self._objectives,
            np.zeros(sum(sizes)),
            np.full(sum(sizes), float(self.max_components)),
            3,
            constraints=self._count_limits,
            maximize=["reliability"],
            names=["reliability", "cost", "weight"],
            integer=True,
            variable_names=[f"x{i + 1}_{j + 1}" for i, n in enumerate(sizes) for j in range(n)],
        )

    def pareto_front(self, n_points: int | None = None) -> Floats:
        """Compute the exact front.

        Parameters
        ----------
        n_points
            How many evenly spaced rows of it to return. By default it returns all.

        Returns
        -------
        array
            The reliability, cost and weight of each Pareto-optimal design, by rising cost.
        """
        front = self._exact[0]
        if n_points is None or as_count(n_points, "n_points") >= len(front):
            return front.copy()
        return front[np.linspace(0, len(front) - 1, n_points).astype(np.int64)]

    def pareto_set(self) -> Floats:
        """Compute the designs behind the exact front.

        Returns
        -------
        array
            The decision vector behind each row of the whole ``pareto_front()``.
        """
        return self._exact[1].copy()

    def design(self, point: Table) -> list[list[int]]:
        """Look up the design behind one point of the exact front.

        Parameters
        ----------
        point
            Its reliability, cost and weight.

        Returns
        -------
        list of list of int
            For each subsystem, the number of components of each type.
        """
        wanted = as_points([point], what="point").F[0]
        if wanted.shape != (3,):
            raise ValueError(f"point must be (reliability, cost, weight), got {len(wanted)} values")
        front, designs = self._exact
        gaps = (np.abs(front - wanted) / np.maximum(1, np.abs(wanted))).max(axis=1)
        if gaps.min() > 1e-6:
            raise ValueError(
                f"{wanted.tolist()} is not a point of the exact front; "
                f"the nearest is {front[gaps.argmin()].tolist()}"
            )
        counts = designs[gaps.argmin()].astype(np.int64)
        return [part.tolist() for part in np.split(counts, self._starts[1:])]

    def _objectives(self, X: Floats) -> Floats:
        # Unlike **, float_power has no vector code that rounds in another way.
        all_fail = np.float_power(1 - self._types[:, 0], X)
        failure = np.multiply.reduceat(all_fail, self._starts, axis=1)
        totals = np.einsum("ij,jk->ik", X, self._types[:, 1:]).round(DECIMALS)
        return np.column_stack([(1 - failure).prod(axis=1), totals])

    def _count_limits(self, X: Floats) -> Floats:
        counts = np.add.reduceat(X, self._starts, axis=1)
        return np.maximum(1 - counts, counts - self.max_components)

    @cached_property
    def _exact(self) -> tuple[Floats, Floats]:
        return exact_front(self.components, self.max_components)


def _as_subsystem(types: Any, number: int) -> Floats:
    table = as_floats(types, f"subsystem {number}")
    if table.ndim != 2 or table.shape[1] != 3 or len(table) == 0:
        raise ValueError(
            f"subsystem {number} must list (reliability, cost, weight) for each component "
            f"type, got shape {table.shape}"
        )
    if not (np.isfinite(table).all() and (table >= 0).all() and (table[:, 0] <= 1).all()):
        raise ValueError(
            f"subsystem {number} needs reliabilities in [0, 1] and finite costs and weights "
            f"of at least 0, got {table.tolist()}"
        )
    return table
