"""When to stop: at the first of the limits on generations, evaluations and seconds."""

import time
import warnings
from contextlib import suppress
from dataclasses import replace
from math import isqrt
from typing import Any

import numpy as np

from prefmoo_lite._checks import as_count, as_number

# With a cache, a small problem can run out of new designs before it runs out of evaluations.
MOST_IDLE_GENERATIONS = 100


class Budget:
    """What is left to spend. The clock starts when it is made."""

    def __init__(self, generations: int | None, evaluations: int | None, seconds: float | None):
        if generations is None and evaluations is None and seconds is None:
            raise ValueError("give a limit: generations, evaluations= or seconds=")
        self.generations = _limit(generations, "generations")
        self.evaluations = _limit(evaluations, "evaluations")
        self.timed = seconds is not None
        self._deadline = time.monotonic() + (
            np.inf if seconds is None else as_number(seconds, "seconds")
        )
        self._idle = 0

    def check(self, algorithm: Any, first_cost: int | None, warm: bool) -> None:
        """Refuse a limit below the first population's cost, and warn if no generation fits.

        ``first_cost`` is None once that population is evaluated.
        """
        limit, size, cost = self.evaluations, algorithm.pop_size, first_cost or 0
        if cost + size <= limit or (cost <= limit and 0 in (limit, self.generations)):
            return
        advice = f"raise the limit to at least {cost + size}"
        if fitting := _fitting_size(algorithm, int(limit)):
            advice = f"{advice}, or start with a smaller population, such as pop_size={fitting}"
        if warm and cost > (fitting or size):
            advice += ", and with fewer designs to evaluate in initial"
        if cost > limit:
            raise ValueError(
                f"the first population takes {cost} evaluations, but the limit is {limit}. "
                f"For one generation after it with pop_size={size}, {advice}"
            )
        outcome = "the run stands still" if first_cost is None else "nothing is optimised"
        warnings.warn(
            f"evaluations={limit} leaves no room for a generation with pop_size={size}, "
            f"so {outcome}: {advice}",
            stacklevel=5,
        )

    def allows(self, pop_size: int, most: int) -> int:
        """How many generations may follow at once, up to ``most``."""
        stalled = self._idle >= MOST_IDLE_GENERATIONS and self.generations == np.inf
        if stalled or time.monotonic() >= self._deadline:
            return 0
        return int(min(1 if self.timed else most, self.generations, self.evaluations / pop_size))

    def spend(self, generations: int, evaluations: int) -> None:
        self.generations -= generations
        self.evaluations -= evaluations
        self._idle = 0 if evaluations else self._idle + generations

    def progress_bar(self, pop_size: int) -> Any:
        from tqdm import tqdm

        total = min(self.generations, self.evaluations / pop_size)
        return tqdm(total=None if total == np.inf else int(total), unit="generation")


def _fitting_size(algorithm: Any, evaluations: int) -> int | None:
    """A size that the other settings allow, with about as many generations as members."""
    for size in range(min(isqrt(evaluations), algorithm.pop_size - 1), evaluations // 2 + 1):
        with suppress(ValueError):
            return int(replace(algorithm, pop_size=size).pop_size)
    return None


def _limit(value: int | None, what: str) -> float:
    return np.inf if value is None else as_count(value, what, 0)
