"""Explorers in which a dragged reference point steers a search."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from inspect import signature
from typing import Any

import numpy as np

from prefmoo_book.crash import axis_names
from prefmoo_book.explorers.explorer import Explorer
from prefmoo_book.explorers.formulas import Numbers
from prefmoo_book.explorers.pruning import bias_slider
from prefmoo_book.explorers.scene import Handle, Layer, Panel, Scene, limits_round
from prefmoo_lite._types import Floats
from prefmoo_lite.algorithms import PRMOEAD, WASFGA, Run, optimize
from prefmoo_lite.algorithms.wasfga import wasfga_weights
from prefmoo_lite.display.controls import Choice, Slider, fine_slider, round_steps
from prefmoo_lite.metrics import share_in_region
from prefmoo_lite.problems import Problem
from prefmoo_lite.pruning import prune_asa

_POINT = Layer("reference point", "reference", hover=False)
_HANDLES = [Handle("reference point", "q1", "q2")]


def _level_sliders(
    front: Floats, names: Sequence[str], share: float
) -> tuple[dict[str, Slider], Floats]:
    """Sliders that start at a share of each range, and axis limits that hold all their values."""
    grids = [round_steps(low, high, 15) for low, high in limits_round(front, margin=0.08)]
    start = front.min(axis=0) + share * np.ptp(front, axis=0)
    sliders = {
        control: fine_slider(f"aspiration level for {name}", grid, at)
        for control, name, grid, at in zip(("q1", "q2"), names, grids, start)
    }
    return sliders, limits_round(np.array([(g[0], g[-1]) for g in grids]).T, margin=0.03)


def reference_point(
    problems: Mapping[str, Problem],
    methods: Mapping[str, Callable[..., Any]],
    caption: str,
    stops: Sequence[int] = (0, 5, 10, 20, 40, 80),
    pop_size: int = 30,
) -> Explorer:
    """Drag a reference point and play the run. Methods that take them get the true ranges."""
    layers = [
        Layer("fan", "front", "lines", size=1),
        Layer("region of interest", "region", size=13, hover=False),
        Layer("front", "faint", size=3),
        Layer("population", size=7),
        Layer("beyond the edge", 4, size=8, hover=False),
        _POINT,
    ]

    def scene(problem: str, method: str) -> Scene:
        front, make = problems[problem].pareto_front(200), methods[method]
        sliders, limits = _level_sliders(front, problems[problem].names, 0.72)
        bounds = {"ideal": front.min(axis=0), "nadir": front.max(axis=0)}
        known = bounds if "nadir" in signature(make).parameters else {}
        is_wasfga = getattr(make, "func", make) is WASFGA
        fan = np.ptp(front, axis=0) / wasfga_weights(2, pop_size) if is_wasfga else ()
        edge = limits @ (0.015, 0.985)

        @lru_cache(maxsize=1)
        def populations(q: tuple[float, float]) -> dict[int, Floats]:
            run = Run(problems[problem], make(reference_point=q, pop_size=pop_size, **known), 1)
            return {stop: run.advance(stop - run.generation).population.F for stop in stops}

        def follow(q1: float, q2: float, generation: int) -> Numbers:
            F = populations((q1, q2))[generation]
            F, share = F[F[:, 0].argsort(kind="stable")], share_in_region(F, (q1, q2), front)
            far = (limits[:, 1] < F).any(axis=1)
            if (front <= (q1, q2)).all(axis=1).any():
                note = f"is achievable, and {share:.0%} of the population meet it."
            else:
                note = f"is unachievable. It dominates {share:.0%} of the population."
            return {
                "front": front,
                "directions": fan,
                "population": F[~far],
                "beyond the edge": np.minimum(F[far], edge),
                "note": f"Generation {generation}. The reference point {note}",
            }

        play = Slider("generation", stops, stops[-1], button="Play")
        panel = Panel(axis_names(problems[problem]), limits, layers)
        controls = sliders | {"generation": play}
        return Scene([panel], follow, controls, handles=_HANDLES, formula="region", bits=13)

    return Explorer(
        scene,
        caption,
        problem=Choice("problem", list(problems)),
        method=Choice("method", list(methods)),
    )


def two_levels(problem: Problem, generations: int, caption: str, **settings: Any) -> Explorer:
    """PR-MOEA/D, with these ``settings``, follows a dragged point, and ASA prunes its result."""
    front = problem.pareto_front(200)
    sliders, limits = _level_sliders(front, problem.names, 0.2)

    @lru_cache(maxsize=1)
    def region(q1: float, q2: float) -> Floats:
        return optimize(problem, PRMOEAD(reference_point=(q1, q2), **settings), generations, 1).F

    def prune(q1: float, q2: float, eta: float) -> Numbers:
        F = region(q1, q2)
        note = "PR-MOEA/D found {first level} solutions, and ASA keeps {second level}."
        return {
            "front": front,
            "first level": F,
            "second level": F[prune_asa(F, eta)],
            "note": note,
        }

    first = region(*(slider.first for slider in sliders.values()))
    bias = bias_slider("bias η", lambda eta: len(prune_asa(first, eta)), 0.95, 10)
    layers = [
        Layer("front", "front"),
        Layer("first level", "region", size=12),
        Layer("second level", size=6),
        _POINT,
    ]
    panel = Panel(axis_names(problem), limits, layers)
    scene = Scene([panel], prune, sliders | {"eta": bias}, handles=_HANDLES, bits=13)
    return Explorer(scene, caption)
