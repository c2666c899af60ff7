"""The saved-run format: a NumPy ``.npz`` archive with a JSON header. It holds no code."""

import json
import os
import zipfile
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np

import prefmoo_lite
from prefmoo_lite._atomic import atomic_write
from prefmoo_lite._formats import check_version
from prefmoo_lite.engine.algorithm import Algorithm
from prefmoo_lite.engine.ledger import Ledger
from prefmoo_lite.engine.ranges import outline_rows, survey
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.problems import Problem, get_problem
from prefmoo_lite.problems.evaluation import Outcome
from prefmoo_lite.problems.interface import interface_of

FORMAT, VERSION = "prefmoo-lite run", 2
_POPULATION = ("rng", "X", "F", "violation")
_COUNTS = ("evaluations", "failures", "first_failure")


def write(
    path: str | os.PathLike[str], problem: Problem, algorithm: Algorithm, seed: int, state: State
) -> None:
    name = type(algorithm).__name__
    if _method_class(name) is not type(algorithm):
        raise ValueError(f"only runs of the package's own algorithms can be saved, not {name}")
    header = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": prefmoo_lite.__version__,
        "problem": {
            "name": problem.name,
            "options": interface_of(problem).recipe,
            "shape": _shape(problem),
            "objectives": problem.names,
            "declaration": interface_of(problem).declaration,
        },
        "algorithm": {"name": name, "settings": asdict(algorithm)},
        "seed": seed,
        "generation": state.generation,
        "ledger": {name: getattr(state.ledger, name) for name in _COUNTS},
    }
    arrays = {key: getattr(state, key) for key in _POPULATION}
    arrays |= {f"memory.{key}": value for key, value in state.memory.items()}
    if known := state.ledger.known:
        X = np.frombuffer(b"".join(known)).reshape(len(known), -1)
        arrays |= {f"known.{k}": v for k, v in zip(_POPULATION[1:], Outcome.looked_up(X, known))}
    text = json.dumps(header, default=lambda value: np.asarray(value).tolist())
    with atomic_write(path) as file:
        np.savez_compressed(file, header=np.array(text), **arrays)


def read(
    path: str | os.PathLike[str], problem: Problem | None
) -> tuple[Problem, Algorithm, int, State]:
    header, arrays = _open(path)
    try:
        problem = _matching_problem(header["problem"], problem, path)
        algorithm = _method_class(header["algorithm"]["name"])(**header["algorithm"]["settings"])
        memory = {
            k.removeprefix("memory."): v for k, v in arrays.items() if k.startswith("memory.")
        }
        rng, X, F, violation = (arrays[key] for key in _POPULATION)
        ledger = _ledger(header, arrays, problem, algorithm)
        state = State(ledger, rng, X, F, violation, int(header["generation"]), memory)
        seed = int(header["seed"])
    except (KeyError, TypeError) as error:
        raise ValueError(f"{path} is a damaged saved run: {error!r}") from None
    if not _is_consistent(state, problem, algorithm):
        raise ValueError(f"{path} is a damaged saved run: its arrays do not fit its settings")
    return problem, algorithm, seed, state


def _ledger(
    header: dict[str, Any], arrays: dict[str, Any], problem: Problem, algorithm: Algorithm
) -> Ledger:
    ledger = Ledger(interface_of(problem), None)
    if header["version"] == 1:
        ledger.evaluations = algorithm.pop_size * (int(header["generation"]) + 1)
        return ledger
    for name, kind in zip(_COUNTS, (int, int, str)):
        setattr(ledger, name, kind(header["ledger"][name]))
    if "known.X" in arrays:
        X, F, violation = (arrays[f"known.{key}"] for key in _POPULATION[1:])
        if X.shape != (len(violation), problem.n_var) or F.shape != (len(X), problem.n_obj):
            raise TypeError("its known designs do not fit the problem")
        ledger.known = Outcome(X, F, violation, {}).records()
    return ledger


def estimate_afresh(state: State, context: Context) -> None:
    """Version 1 kept no designs with its ranges: start from its population and its best values."""
    survey(state, context, state.X, state.F, state.violation)
    state.memory.pop("varies", None)
    for name in ("outline", "lowest"):
        best = state.memory.pop(name, state.F[:0]).reshape(-1, context.problem.n_obj)
        low = state.memory["ranges"][0]
        low[:] = np.minimum(low, best.min(axis=0, initial=np.inf))
    survey(state, context, state.X, state.F, state.violation)


def _open(path: str | os.PathLike[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    with open(path, "rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                arrays = {key: archive[key] for key in archive.files}
            header = json.loads(str(arrays.pop("header")))
            kind, version = header["format"], header["version"]
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError, TypeError):
            kind = None
    if kind != FORMAT:
        raise ValueError(f"{path} is not a saved run, or it is damaged")
    check_version(path, version, VERSION)
    return header, arrays


def _method_class(name: str) -> Any:
    found = getattr(prefmoo_lite, name, None)
    return found if isinstance(found, type) and issubclass(found, Algorithm) else None


def _shape(problem: Problem) -> dict[str, Any]:
    arrays = {
        key: getattr(problem, key).tolist() for key in ("lower", "upper", "maximize", "integer")
    }
    return {"n_obj": problem.n_obj, "constrained": interface_of(problem).constrained, **arrays}


def _matching_problem(saved: dict[str, Any], problem: Problem | None, path: object) -> Problem:
    if problem is None:
        if saved.get("declaration"):
            return Problem(None, **saved["declaration"])
        if saved["options"] is None:
            raise ValueError(f"{path} is a run on your own problem: use Run.load(path, problem)")
        return get_problem(saved["name"], **saved["options"])
    expected, given = {"name": saved["name"], **saved["shape"]}, _shape(problem)
    given["name"] = saved["name"] if saved["options"] is None else problem.name
    # Objectives may be renamed, but the same names in another order are another problem.
    if set(saved["objectives"]) == set(problem.names):
        expected["order of objectives"], given["order of objectives"] = (
            saved["objectives"],
            list(problem.names),
        )
    for key, value in expected.items():
        if given[key] != value:
            raise ValueError(
                f"{path} was saved for another problem: its {key} is {value}, got {given[key]}"
            )
    return problem


def _is_consistent(state: State, problem: Problem, algorithm: Algorithm) -> bool:
    """Kernels do not check their indices, so what they will index with is checked here."""
    size, memory = len(state.violation), state.memory
    shapes = [(state.rng, (4,)), (state.X, (size, problem.n_var)), (state.F, (size, problem.n_obj))]
    if "asked" in memory:
        count = algorithm.pop_size if size else max(algorithm.pop_size, len(memory["asked"]))
        shapes.append((memory["asked"], (count, problem.n_var)))
        if size and getattr(algorithm, "batch", False):
            shapes.append((memory.get("mated_locally", np.empty(0)), (count,)))
    optional = {"usual": (2, problem.n_obj), "ignored": (problem.n_obj,)}
    shapes += [(memory[key], shape) for key, shape in optional.items() if key in memory]
    if estimate := {"ranges", "outline_X", "outline_F", "outline_size"} & memory.keys():
        rows = outline_rows(problem.n_obj)
        if len(estimate) < 4 or memory["outline_size"].tolist() not in range(rows):
            return False
        shapes += [
            (memory["ranges"], (5, problem.n_obj)),
            (memory["outline_X"], (rows, problem.n_var)),
            (memory["outline_F"], (rows, problem.n_obj)),
        ]
    if size == 0:
        if "asked" not in memory:
            return False
    elif "merit" in memory:
        shapes.append((memory["merit"], (size, 2)))
    elif {"starts", "pattern", "neighbours", "centres", "ideals"} <= memory.keys():
        starts, neighbours = memory["starts"], memory["neighbours"]
        groups = max(1, len(algorithm._points()))
        shapes += [
            (starts, (groups + 1,)),
            (memory["pattern"], (algorithm.pop_size, problem.n_obj)),
            (neighbours, (size, min(neighbours.shape[-1], size))),
            (memory["centres"], (groups, problem.n_obj)),
            (memory["ideals"], (groups + 1, problem.n_obj)),
        ]
        ordered = starts[0] == 0 and starts[-1] == size and (np.diff(starts) > 0).all()
        if not (ordered and neighbours.min() >= 0 and neighbours.max() < size):
            return False
    else:
        return False
    return size <= algorithm.pop_size and all(array.shape == shape for array, shape in shapes)
