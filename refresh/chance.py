"""Finds the cells whose outputs rest on a seeded run, and so may differ on another system.

The kernel notes each statement that asks for random numbers. Whatever is computed from the
variables of such a statement rests on chance as well.
"""

import ast
import dis
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

TAG = "seeded-run"
Draw = tuple[int, int, list[str]]  # the cell, its line, and the notebook's functions on the way


def note_draws(log: str) -> None:
    """Run in a notebook's kernel, in a cell before all the others."""
    import numpy as np
    from IPython import get_ipython

    from prefmoo_lite.engine import run

    shell: Any = get_ipython()
    started: list[Any] = []
    shell.events.register("pre_run_cell", lambda info: started.append(info))

    def noting(make: Callable[..., Any], by_anyone: bool) -> Callable[..., Any]:
        def noted(*arguments: Any, **options: Any) -> Any:
            callers = list(_frames(sys._getframe(1)))
            own = [frame for frame in callers if frame.f_globals is shell.user_ns]
            if own and (by_anyone or own[0] is callers[0]):
                functions = [frame.f_code.co_qualname.partition(".")[0] for frame in own]
                with open(log, "a") as file:
                    print(json.dumps([len(started) - 1, own[-1].f_lineno, functions]), file=file)
            return make(*arguments, **options)

        return noted

    # Libraries fix a few seeds of their own, as for weights, and those steer no run.
    np.random.default_rng = noting(np.random.default_rng, by_anyone=False)
    run.new_generator = noting(run.new_generator, by_anyone=True)
    run.Run.load = noting(run.Run.load, by_anyone=True)


def _frames(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def read_draws(log: Path) -> list[Draw]:
    return [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []


def cells_of_chance(sources: list[str], draws: list[Draw]) -> set[int]:
    """Which of a notebook's code cells draw random numbers, or use what came of them."""
    drawing_functions = {name for *_, functions in draws for name in functions}
    by_chance, imported, found = set[str](), set[str](), set[int]()
    needs: dict[str, set[str]] = {}  # the variables that each function reads when it is called
    fills: dict[str, set[str]] = {}  # and those of them that it changes
    for cell, source in enumerate(sources):
        lines = {line for where, line, _ in draws if where == cell}
        for statement in ast.parse(source).body:
            read, bound = _read_and_bound(statement)
            if isinstance(statement, ast.Import | ast.ImportFrom):
                imported |= bound
            elif isinstance(statement, ast.FunctionDef | ast.ClassDef):
                needs[statement.name] = read
                fills[statement.name] = read & _changed_in_place(statement)
                by_chance = (by_chance - bound) | (bound & drawing_functions)
            elif by_chance & _with_needs(read, needs) or any(
                statement.lineno <= line <= (statement.end_lineno or 0) for line in lines
            ):
                found.add(cell)
                filled = (fills.get(name, ()) for name in _with_needs(read, needs))
                by_chance |= bound.union(_changed_in_place(statement), *filled) - imported
            else:
                by_chance -= bound
    return found


def _read_and_bound(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The variables that it reads before it sets them, and those that it sets."""
    read, bound = set[str](), set[str]()

    def follow(code: CodeType) -> None:
        for step in dis.get_instructions(code):
            if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in bound:
                read.add(step.argval)
            elif step.opname == "STORE_NAME" and code.co_name == "<module>":
                bound.add(step.argval)
            elif isinstance(step.argval, CodeType):
                follow(step.argval)

    follow(compile(ast.Module([statement], []), "cell", "exec"))
    return read, bound


def _with_needs(names: set[str], needs: dict[str, set[str]]) -> set[str]:
    more = names.union(*(needs.get(name, ()) for name in names))
    return names if more == names else _with_needs(more, needs)


def _changed_in_place(statement: ast.stmt) -> set[str]:
    """Such as ``table[key] = ...`` and ``rows.append(...)``."""
    targets: list[Any] = []
    for node in ast.walk(statement):
        if isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
            targets.append(node)
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            targets += [node.value.func] * isinstance(node.value.func, ast.Attribute)
    names = set()
    for target in targets:
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        names |= {target.id} if isinstance(target, ast.Name) else set()
    return names
