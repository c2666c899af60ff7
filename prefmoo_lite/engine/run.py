"""A run that can be advanced, steered, copied and saved, or driven by ask and tell."""

import copy
import os
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from prefmoo_lite._checks import as_count
from prefmoo_lite._interrupt import LARGE_POPULATION, in_background, interruptible
from prefmoo_lite._types import Floats, Table
from prefmoo_lite.engine import storage
from prefmoo_lite.engine.algorithm import Algorithm, Guided, Wish
from prefmoo_lite.engine.budget import MOST_IDLE_GENERATIONS, Budget
from prefmoo_lite.engine.ledger import AtWork, Ledger
from prefmoo_lite.engine.random import new_generator
from prefmoo_lite.engine.ranges import survey
from prefmoo_lite.engine.result import Result, result_of
from prefmoo_lite.engine.state import State
from prefmoo_lite.engine.warm_start import first_designs
from prefmoo_lite.problems import Problem

# Evaluations of a test problem between looks at Ctrl-C and at the progress bar.
_STRETCH = 50_000
# After this many failures and no success, the function is taken never to work.
_HOPELESS = 100
Callback = Callable[[Result], object]


class Run:
    """One optimisation in progress. It holds all state, with one random generator.

    ``initial`` is what to start from: an earlier :class:`Result` of any method, a table of
    designs, or ``(X, F)`` or ``(X, F, G)`` for designs whose values are known.
    ``executor``, any ``concurrent.futures`` executor, evaluates a costly function, one decision
    vector per task; the MOEA/D family gains from it only with ``batch=True``.

    An exception from the function, or Ctrl-C, carries the run as its attribute ``run``. The run
    stands at a whole generation, keeps every value that it was given, and can go on.

    >>> import prefmoo_lite as pm
    >>> run = pm.Run(pm.get_problem("zdt1"), pm.NSGA2(), seed=1)
    >>> run.advance(5).generation, run.advance(5).generation
    (5, 10)
    """

    @interruptible
    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        seed: int | None = None,
        *,
        executor: Executor | None = None,
        initial: Result | Table = None,
    ) -> None:
        self._prepare(problem, algorithm, seed, executor, initial)
        if self._context.interface.outcomes is not None:
            with AtWork(self, self._state.ledger):
                self._step(0)

    def _prepare(
        self,
        problem: Problem,
        algorithm: Algorithm,
        seed: int | None,
        executor: Executor | None,
        initial: Result | Table,
    ) -> None:
        """Draw the first designs, and evaluate nothing."""
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must come from Problem() or get_problem(), got {problem!r}")
        if not isinstance(algorithm, Algorithm):
            raise TypeError(f"algorithm must be an instance such as NSGA2(), got {algorithm!r}")
        seed = int(np.random.default_rng().integers(2**32)) if seed is None else seed
        self._adopt(problem, algorithm._settled(problem), as_count(seed, "seed", 0))
        ledger = Ledger(self._context.interface, None)
        ledger.employ(executor)
        nobody = np.empty((0, problem.n_var)), np.empty((0, problem.n_obj)), np.empty(0)
        state = self._state = State(ledger, new_generator(self.seed), *nobody)
        state.memory["asked"] = first_designs(state, self._context, algorithm.pop_size, initial)

    def _adopt(self, problem: Problem, algorithm: Algorithm, seed: int) -> None:
        self._context = algorithm._bind(problem)
        self.problem, self.algorithm, self.seed = problem, algorithm, seed
        self._reported: frozenset[str] = frozenset()
        if self._context.interface.outcomes is None:
            self._need_batches()

    @property
    def generation(self) -> int:
        """The number of generations so far; the first population is generation 0."""
        return self._state.generation

    @property
    @interruptible
    def result(self) -> Result:
        """The result so far."""
        return result_of(self.algorithm, self._state, self._context)

    @interruptible
    def advance(
        self,
        generations: int | None = None,
        *,
        evaluations: int | None = None,
        seconds: float | None = None,
        progress: bool = False,
        callback: Callback | None = None,
    ) -> Result:
        """Run more generations, until the first limit is reached, and return the result so far.

        The limits count from this call. It makes at most ``evaluations``, and starts no
        generation after ``seconds``. ``callback`` gets the result after each generation, and
        stops the run by returning True.
        """
        return self._spend(Budget(generations, evaluations, seconds), progress, callback)

    def _spend(self, budget: Budget, progress: bool, callback: Callback | None) -> Result:
        if self._context.interface.outcomes is None:
            raise ValueError("this problem has no function: drive a Run with ask() and tell()")
        size, ledger = self.algorithm.pop_size, self._state.ledger
        memory, fresh = self._state.memory, len(self._state.X) == 0
        first_cost = len(ledger.missing(memory["asked"])) if fresh else None
        budget.check(self.algorithm, first_cost, "warm" in memory)
        unwatched = callback is None and self._context.interface.compiled is not None
        stretch = max(1, _STRETCH // size) if unwatched else 1
        with AtWork(self, self._state.ledger):
            if fresh:
                budget.spend(0, self._step(0))
            with budget.progress_bar(size) if progress else nullcontext() as bar:
                while step := budget.allows(size, stretch):
                    budget.spend(step, self._step(step))
                    if bar is not None:
                        bar.update(step)
                    if callback is not None and _is_true(callback(self.result)):
                        break
                    if ledger.failures == ledger.evaluations >= _HOPELESS:
                        break
            result = self.result
            if ledger.failures == ledger.evaluations >= (_HOPELESS if result.feasible else 1):
                raise ValueError(
                    f"all {ledger.failures} evaluations failed; the first: {ledger.first_failure}"
                )
            self._report(result)
        return result

    @interruptible
    def _step(self, generations: int) -> int:
        """Evaluate the first population, or run generations. Returns the evaluations made."""
        draft, ledger = self._state.copy(), self._state.ledger
        before = ledger.evaluations
        draft.memory.pop("handed_out", None)
        try:
            if len(draft.X):
                self.algorithm._advance(draft, self._context, generations)
            else:
                X = draft.memory.pop("asked")
                first = draft, self._context, X, *ledger.assess(X)
                in_background(len(X) > LARGE_POPULATION, self.algorithm._start, *first)
        except BaseException:
            if self._context.interface.compiled is None:
                ledger.keep_recent()
            else:
                # A test problem is quicker to evaluate again than to look up.
                ledger.close_generation()
                ledger.evaluations = before
            raise
        self._state = draft
        ledger.close_generation()
        return ledger.evaluations - before

    def _report(self, result: Result) -> None:
        """Warn of each concern once; that nothing is feasible, every time."""
        concerns = result._concerns() if self._context.interface.recipe is None else {}
        fresh = [text for kind, text in concerns.items() if kind not in self._reported]
        self._reported = self._reported.union(concerns)
        if fresh or not result.feasible:
            warnings.warn("; ".join([result._headline(), *fresh]), stacklevel=5)

    @interruptible
    def ask(self) -> Floats:
        """The designs to evaluate next, one to a row. They stay the same until they are told.

        >>> import numpy as np, prefmoo_lite as pm
        >>> run = pm.Run(pm.Problem(None, [0], [2], n_obj=2), pm.NSGA2(pop_size=8), seed=1)
        >>> for _ in range(3):
        ...     X = run.ask()
        ...     run.tell(np.hstack([X**2, (X - 2) ** 2]))
        >>> run.generation, run.result.evaluations
        (2, 24)
        """
        self._need_batches()
        for _ in range(MOST_IDLE_GENERATIONS):
            if "asked" not in self._state.memory:
                draft = self._state.copy()
                draft.memory["asked"] = self.algorithm._propose(draft, self._context)
                self._state = draft
            X = self._state.ledger.missing(self._state.memory["asked"])
            if len(X):
                self._state.memory["handed_out"] = np.array(True)
                return X.copy()
            with AtWork(self, self._state.ledger):
                self._step(1)
        raise ValueError(f"{MOST_IDLE_GENERATIONS} generations in a row made no new design to ask")

    @interruptible
    def tell(self, F: Table, G: Table = None) -> None:
        """Give the objective values of the asked designs, row for row, in their own signs.

        ``G`` holds their constraint values, if the problem has ``n_constraints``. A table is read
        by name, and in any order of rows if it holds the variables. A refused call changes nothing.
        """
        if not {"asked", "handed_out"} <= self._state.memory.keys():
            raise ValueError("no designs are waiting for values: call ask() before each tell()")
        draft = self._state.copy()
        draft.ledger, X = draft.ledger.copy(), draft.memory.pop("asked")
        del draft.memory["handed_out"]
        outcome = self._context.interface.told(draft.ledger.missing(X), F, G, False)
        take = self.algorithm._accept if len(draft.X) else self.algorithm._start
        values = draft.ledger.completed(X, outcome)
        in_background(len(X) > LARGE_POPULATION, take, draft, self._context, X, *values)
        draft.ledger.close_generation()
        self._state = draft

    def _need_batches(self) -> None:
        if not getattr(self.algorithm, "batch", True):
            name = type(self.algorithm).__name__
            raise ValueError(f"{name} makes one child at a time: ask and tell need batch=True")

    @interruptible
    def steer(
        self,
        reference_points: Sequence[Wish] | None = None,
        epsilon: float | Sequence[float] | None = None,
        *,
        reference_point: Wish | None = None,
    ) -> None:
        """Change the reference points, ε or both, and keep the population.

        What is left out stays as it is. A request that is refused changes nothing.
        """
        name = type(self.algorithm).__name__
        if not isinstance(self.algorithm, Guided):
            raise ValueError(f"{name} takes no reference point, so it cannot be steered")
        changes: dict[str, Any] = {}
        if reference_points is not None or reference_point is not None:
            changes.update(reference_points=reference_points, reference_point=reference_point)
        if epsilon is not None:
            if not hasattr(self.algorithm, "epsilon"):
                raise ValueError(f"{name} has no epsilon to steer; give only reference points")
            changes.update(epsilon=epsilon)
        algorithm = replace(self.algorithm, **changes)._settled(self.problem)
        context, draft = algorithm._bind(self.problem), self._state.copy()
        if len(draft.X):
            moved = context.wishes.tobytes() != self._context.wishes.tobytes()
            if moved and context.estimates:
                survey(draft, context, draft.X, draft.F, draft.violation)
            aimed = algorithm._aimed(draft, context)
            in_background(len(draft.X) > LARGE_POPULATION, algorithm._steer, draft, aimed, moved)
        self.algorithm, self._context, self._state = algorithm, context, draft

    def copy(self) -> "Run":
        """An independent run at the same point, to try a different course or to step back to."""
        twin = copy.copy(self)
        twin._state = self._state.copy()
        twin._state.ledger = self._state.ledger.copy()
        return twin

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the run to one file, atomically and without pickle."""
        storage.write(path, self.problem, self.algorithm, self.seed, self._state)

    @classmethod
    @interruptible
    def load(
        cls,
        path: str | os.PathLike[str],
        problem: Problem | None = None,
        *,
        executor: Executor | None = None,
    ) -> "Run":
        """Read a saved run, which continues exactly as the original would.

        A file holds no code, so a run on your own function needs that ``problem`` passed in.
        """
        problem, algorithm, seed, state = storage.read(path, problem)
        run = cls.__new__(cls)
        run._adopt(problem, algorithm, seed)
        run._state = state
        state.ledger.employ(executor)
        if run._context.estimates and len(state.X) and "ranges" not in state.memory:
            storage.estimate_afresh(state, run._context)
        return run

    def __repr__(self) -> str:
        name = type(self.algorithm).__name__
        return f"<Run: {name} on {self.problem.name}, generation {self.generation}>"


@interruptible
def optimize(
    problem: Problem,
    algorithm: Algorithm,
    generations: int | None = None,
    seed: int | None = None,
    *,
    evaluations: int | None = None,
    seconds: float | None = None,
    initial: Result | Table = None,
    progress: bool = False,
    callback: Callback | None = None,
    executor: Executor | None = None,
) -> Result:
    """Start a :class:`Run`, advance it until the first limit is reached, and return its result.

    ``evaluations`` and ``seconds`` include the first population.

    >>> import prefmoo_lite as pm
    >>> pm.optimize(pm.get_problem("zdt1"), pm.NSGA2(pop_size=50), generations=200, seed=1)
    <Result: NSGA2 on zdt1: ... solutions after 200 generations (10,050 evaluations)>
    >>> pm.optimize(pm.get_problem("zdt1"), pm.NSGA2(), evaluations=2050, seed=1).evaluations
    2000
    """
    budget, run = Budget(generations, evaluations, seconds), Run.__new__(Run)
    run._prepare(problem, algorithm, seed, executor, initial)
    return run._spend(budget, progress, callback)


def _is_true(answer: object) -> bool:
    # Only a real True stops a run: a callback that plots or logs may return anything.
    return isinstance(answer, bool | np.bool_) and bool(answer)
