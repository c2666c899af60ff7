"""A console on the site: the courses of decisions that a page stores, for ``web/site.js``."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from prefmoo_lite.algorithms import Result
from prefmoo_lite.display.explorers.console import Console, course_numbers, course_panel
from prefmoo_lite.display.explorers.controls import Choice, Slider
from prefmoo_lite.display.explorers.objective_space import level_names
from prefmoo_lite.display.explorers.packing import pack
from prefmoo_lite.display.explorers.scene import Scene
from prefmoo_lite.display.explorers.session import Session
from prefmoo_lite.display.explorers.site import page_html

DEPTH = 3  # the decisions that the site stores
_STORED_SETS = ((0,), (1,), (2,), (3,), (0, 2), (1, 3))
Stage = dict[str, Any]  # its "sets" of points, its "widths", and the "epsilon" at which it starts


def console_html(console: Console) -> str:
    choices = {name: choice for name, choice in console.choices.items() if name != "count"}
    stored = product(*(choice.stored for choice in choices.values()))
    sessions = [console.session_for(**dict(zip(choices, values))) for values in stored]
    first = sessions.index(console.session_for(**{k: c.first for k, c in choices.items()}))
    draggable = not choices and sessions[0].n_obj == 2
    if draggable:
        choices["count"] = Choice(console.choices["count"].label, (1, 2))
    scenes, packs, trees = [], [], []
    for session in sessions:
        stages = [_stage(console, session, stage, draggable) for stage in range(DEPTH)]
        courses = list(_courses(session, stages, console.stage))
        session.make_room_for(*(course[-1] for course in courses))
        space = session.space()
        frames = [course_numbers(session, space, course) for course in courses]
        if not draggable:
            for frame, course in zip(frames, courses):
                frame |= space.marks(session.planned(len(course) - 1)[0])
        count, width = len(stages[0]["sets"][0]), console.width_control(session, 0)
        scene = Scene([course_panel(space, count)], lambda first=frames[0]: first, width)
        scenes += [_with_points(scene, session, n) for n in (1, 2)] if draggable else [scene]
        packs.append(pack(frames, 13))
        trees.append({"stages": stages, "planned": bool(session.plan)})
    data = {
        "choices": {name: choice.describe() for name, choice in choices.items()},
        "packs": packs,
        "console": {"trees": trees, "buttons": list(console.buttons)},
    }
    return page_html(console.caption, scenes, first, data)


def _stage(console: Console, session: Session, stage: int, draggable: bool) -> Stage:
    points, epsilon = session.planned(stage)
    sets = [[session.places[k] for k in rows] for rows in _STORED_SETS] if draggable else [points]
    width = console.width_control(session, stage).get("epsilon")
    return {
        "sets": [[list(map(float, point)) for point in points] for points in sets],
        "widths": width.stored if width else [None],
        "epsilon": epsilon,
    }


def _courses(session: Session, stages: list[Stage], generations: int) -> Iterator[list[Result]]:
    """Stage by stage, and within a stage the sequels of each earlier course in turn."""
    level = [(session.history[0], [session.history[0].result])]
    yield level[0][1]
    for stage in stages:
        level = [
            (run, [*course, run.result])
            for before, course in level
            for decision in product(stage["sets"], stage["widths"])
            for run in [session.after(before, decision, generations)]
        ]
        yield from (course for _, course in level)


def _with_points(scene: Scene, session: Session, count: int) -> Scene:
    space = session.space()
    controls = {
        name: Slider(f"point {k + 1}: {axis}", steps, Slider("", steps).nearest(at))
        for k, place in enumerate(session.places[1::2][:count])
        for name, axis, steps, at in zip(level_names(k, 2), space.names, space.steps, place)
    }
    return replace(scene, controls={**controls, **scene.controls}, handles=space.handles(count))
