"""Measurements that need a process of their own: peak memory, and the time to a first result."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from statistics import median
from threading import Thread

import psutil

from tests.helpers import ROOT
from tests.notebooks import LESSONS

_PRUNE = """
import time, numpy as np, prefmoo_lite as pm
F = np.abs(np.random.default_rng(1).normal(size=({size}, 3)))
F /= np.linalg.norm(F, ord={norm}, axis=1, keepdims=True)
call = lambda F: pm.{call}
call(F[:200]); call(F[:5000])
start = time.perf_counter(); call(F); print(time.perf_counter() - start)
"""
_EXACT = """
import time, prefmoo_lite as pm
problem = pm.get_problem("rap")
start = time.perf_counter(); problem.pareto_front(); print(time.perf_counter() - start)
"""
_IMPORTS = "import numba, pandas, scipy.spatial"
_FIRST_RESULTS = {
    "NSGA-II on ZDT1": "pm.get_problem('zdt1'), pm.NSGA2(), 250",
    "WASF-GA on DTLZ2": (
        "pm.get_problem('dtlz2'), pm.WASFGA(reference_point=(.6, .7, .7), pop_size=300), 400"
    ),
    "MOEA/D-c on WFG4": "pm.get_problem('wfg4'), pm.InteractiveMOEAD(pop_size=300), 200",
    "Spanning-tree NSGA-II on ZDT1": "pm.get_problem('zdt1'), pm.SpanningTreeNSGA2(), 200",
}


def watch(command: list[str], **environment: str) -> tuple[float, float, str]:
    """Wall seconds, peak resident MB summed over all its processes, and standard output."""
    peak, start = 0, time.perf_counter()
    process = psutil.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=ROOT, env=os.environ | environment
    )

    def sample() -> None:
        nonlocal peak
        while process.returncode is None:
            # It, or one of its children, may just have ended.
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in [process, *process.children(True)])
                )
            time.sleep(0.02 if time.perf_counter() - start < 30 else 0.25)

    Thread(target=sample, daemon=True).start()
    output, _ = process.communicate()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, peak / 1e6, output


def self_timed(task: str, code: str) -> dict[str, str]:
    _, megabytes, output = watch([sys.executable, "-c", code])
    return {"Task": task, "Seconds": f"{float(output):.2g}", "Peak MB": f"{megabytes:.0f}"}


def pruners() -> Iterator[dict[str, str]]:
    large, usual = (10_000, 100_000, 500_000), (5000, 50_000)
    calls = {
        "ASA, sphere": ("prune_asa(F, 0.85)", 2, large),
        "ASA, flat front": ("prune_asa(F, 0.85)", 1, large),
        "Spanning tree": ("prune_stcd(F, 100)", 2, large),
        "SPEA2's truncation": ("prune_spea2(F, 100)", 2, usual),
        "k-means": ("prune_kmeans(F, 100)", 2, usual),
        "Crowding distance": ("prune_crowding(F, 100)", 2, usual),
        "Trade-off ranking": ("rank_tradeoff(F, 0, 1)", 2, usual),
    }
    for name, (call, norm, sizes) in calls.items():
        for size in sizes:
            code = _PRUNE.format(size=size, norm=norm, call=call)
            yield self_timed(f"{name}: {size:,} points", code)
    yield self_timed("The exact allocation front", _EXACT)


def start_up() -> Iterator[dict[str, str]]:
    for name, arguments in _FIRST_RESULTS.items():
        command = [
            sys.executable,
            "-c",
            f"import prefmoo_lite as pm; pm.optimize({arguments}, seed=1)",
        ]
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (watch(command, NUMBA_CACHE_DIR=cache)[0] for _ in range(2))
        yield {
            "First result": name,
            "Seconds, no cache": f"{cold:.1f}",
            "Seconds, cached": f"{warm:.1f}",
        }


def first_example() -> Iterator[dict[str, str]]:
    """The README's Python example with nothing compiled, in turns with the largest imports."""
    example = (ROOT / "README.md").read_text("utf-8").split("```python\n")[1].split("```")[0]
    times = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as cache:
            commands = ([sys.executable, "-c", code] for code in (example, _IMPORTS))
            times.append([watch(command, NUMBA_CACHE_DIR=cache)[0] for command in commands])
    ours, imports = map(median, zip(*times))
    yield {
        "README's example, no cache": f"{ours:.1f} s",
        "Importing numba, pandas and scipy.spatial": f"{imports:.1f} s",
        "Ratio": f"{median(a / b for a, b in times):.1f}",
    }


def notebooks() -> Iterator[dict[str, str]]:
    """Each lesson, with nothing compiled yet."""
    for path in LESSONS:
        with tempfile.TemporaryDirectory() as folder:
            papermill = [
                sys.executable,
                "-m",
                "papermill",
                "--no-progress-bar",
                "--log-level=ERROR",
            ]
            command = [*papermill, "--execution-timeout=600", str(path), f"{folder}/out.ipynb"]
            seconds, megabytes, _ = watch(command, NUMBA_CACHE_DIR=folder)
        yield {
            "Notebook": path.stem,
            "Seconds, no cache": f"{seconds:.0f}",
            "Peak MB": f"{megabytes:.0f}",
        }


def reproduce() -> Iterator[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        options = "--jobs", "2", "--out", folder
        seconds, megabytes, _ = watch([sys.executable, "-m", "prefmoo_lite", "reproduce", *options])
    yield {"Minutes": f"{seconds / 60:.1f}", "Peak MB": f"{megabytes:.0f}"}
