"""A console on the site: the courses of decisions that a page stores, for ``web/site.js``."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from prefmoo_book.explorers.scene import Scene
from prefmoo_book.explorers.session import Session, course_numbers, course_panel
from prefmoo_book.explorers.site import page_html
from prefmoo_lite.algorithms import Result
from prefmoo_lite.display.packing import pack

DEPTH = 3  # the decisions that the site stores
Stage = dict[str, Any]  # its "points", and the slider for its "width" if the method has one


def console_html(console: Any) -> str:
    choices = {name: choice for name, choice in console.choices.items() if name != "count"}
    stored = product(*(choice.stored for choice in choices.values()))
    sessions = [console.session_for(**dict(zip(choices, values))) for values in stored]
    first = sessions.index(console.session_for(**{k: c.first for k, c in choices.items()}))
    scenes, packs, trees = [], [], []
    for session in sessions:
        stages = [_stage(console, session, stage) for stage in range(DEPTH)]
        courses = list(_courses(session, stages, console.stage))
        session.make_room_for(*(course[-1] for course in courses))
        space = session.space()
        frames = [
            course_numbers(session, space, course)
            | space.marks(session.planned(len(course) - 1)[0])
            for course in courses
        ]
        panel = course_panel(space, len(stages[0]["points"]))
        scenes.append(Scene([panel], lambda first=frames[0]: first))
        packs.append(pack(frames, 13))
        trees.append({"stages": stages, "planned": bool(session.plan)})
    data = {
        "choices": {name: choice.describe() for name, choice in choices.items()},
        "packs": packs,
        "console": {"trees": trees, "buttons": list(console.buttons)},
    }
    return page_html(console.caption, scenes, first, data)


def _stage(console: Any, session: Session, stage: int) -> Stage:
    width = console.width_control(session, stage).get("epsilon")
    return {
        "points": [list(map(float, point)) for point in session.planned(stage)[0]],
        # The site's slider stops only at the widths that are stored.
        "width": width and replace(width, values=width.stored).describe(),
    }


def _courses(session: Session, stages: list[Stage], generations: int) -> Iterator[list[Result]]:
    """Stage by stage, and within a stage the sequels of each earlier course in turn."""
    level = [(session.history[0], [session.history[0].result])]
    yield level[0][1]
    for stage in stages:
        level = [
            (run, [*course, run.result])
            for before, course in level
            for epsilon in (stage["width"]["values"] if stage["width"] else [None])
            for run in [session.after(before, (stage["points"], epsilon), generations)]
        ]
        yield from (course for _, course in level)
