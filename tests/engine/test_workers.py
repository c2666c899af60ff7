"""Executors: workers that die, and errors and functions that have to cross between processes."""

import copyreg
import errno
import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from joblib.externals import loky
from tblib.pickling_support import pickle_exception

import prefmoo_lite as pm
from tests.helpers import assert_same, curve, make, own_problem

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="forks"),
    pytest.mark.filterwarnings("ignore:.*failed"),
]
METHOD = make(pm.NSGA2, pop_size=12)
ENDS = {
    "os._exit": lambda: os._exit(1),
    "a signal": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "sys.exit": lambda: sys.exit(3),
}


def forked(workers=2, **options):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), **options)


def ending(end, **options):
    def f(x):
        return end() if x[1] > 0.8 else [x[0], (1 - x[0]) ** 2 + (x[1] - 0.5) ** 2]

    return own_problem(f, vectorized=False, **options)


def assert_as_if_marked(result, method=METHOD):
    marked = ending(lambda: None, on_failure="infeasible")
    expected = pm.optimize(marked, method, result.generation, seed=1)
    assert_same(result, expected)
    assert (result.evaluations, result.failures) == (expected.evaluations, expected.failures)
    assert result.failures > 0


@pytest.mark.parametrize("method", [METHOD, make(pm.MOEAD, pop_size=12)], ids=["batch", "in turn"])
@pytest.mark.parametrize("end", ENDS.values(), ids=ENDS)
def test_a_design_that_ends_its_worker_is_marked(end, method):
    before = set(multiprocessing.active_children())
    with forked() as pool:
        run = pm.Run(ending(end, on_failure="infeasible"), method, seed=1, executor=pool)
        assert_as_if_marked(run.advance(3), method)
    deadline = time.monotonic() + 60
    while set(multiprocessing.active_children()) - before:
        assert time.monotonic() < deadline, "a spare pool was left running"
        time.sleep(0.01)


def test_joblibs_pool_is_replaced_too():
    problem = ending(partial(os._exit, 1), on_failure="infeasible")
    method = make(pm.NSGA2, pop_size=2)
    with loky.ProcessPoolExecutor(1) as pool:
        result = pm.optimize(problem, method, 0, executor=pool, initial=[(0, 0.9), (0, 0.5)])
    assert result.failures == 1 and result.X.tolist() == [[0, 0.5]]


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize("vectorized", [False, True])
def test_sys_exit_marks_its_design_in_this_process_too(threads, vectorized):
    def f(X):
        return sys.exit(3) if (X[..., 1] > 0.8).any() else curve(np.atleast_2d(X)).reshape(X.shape)

    problem = own_problem(f, vectorized=vectorized, on_failure="infeasible")
    with ThreadPoolExecutor(2) as pool:
        result = pm.optimize(problem, METHOD, 2, seed=1, executor=pool if threads else None)
    assert_as_if_marked(result)
    assert "SystemExit: 3" in repr(result)


def test_a_death_names_its_design_and_the_run_goes_on(tmp_path):
    problem = ending(ENDS["os._exit"])
    with forked() as pool, pytest.raises(BrokenProcessPool, match=r"vector \[.*, 0\.[89]") as error:
        pm.optimize(problem, METHOD, 2, seed=1, executor=pool)
    error.value.run.save(tmp_path / "run")
    problem.on_failure = "infeasible"
    assert_as_if_marked(error.value.run.advance(2))
    with forked() as pool:
        assert_as_if_marked(pm.Run.load(tmp_path / "run", problem, executor=pool).advance(2))


def test_a_death_by_chance_is_blamed_on_no_design(tmp_path):
    def once(X):
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return curve(X)

    with forked() as pool:
        result = pm.optimize(own_problem(once), METHOD, 1, seed=1, executor=pool)
    assert_same(result, pm.optimize(own_problem(), METHOD, 1, seed=1))


def test_a_pool_that_cannot_start_is_blamed_on_no_design():
    pool = forked(initializer=ENDS["os._exit"])
    with pool, pytest.raises(BrokenProcessPool, match="before they evaluate any design"):
        pm.optimize(own_problem(on_failure="infeasible"), METHOD, 1, executor=pool)


class TwoArguments(Exception):
    def __init__(self, code, step):
        super().__init__(f"code {code} in step {step}")
        self.code, self.lock = code, threading.Lock()


class Wordy(ValueError):
    def __init__(self, code):
        super().__init__(f"code {code} in step 2")


@dataclass
class Record(Exception):
    code: int

    def __str__(self):
        return f"code {self.code} in step 2"


def fail(name):
    class Local(Exception):
        pass

    raise {
        "two arguments": TwoArguments(7, 2),
        "a text of its own": Wordy(7),
        "a dataclass": Record(code=7),
        "a file": FileNotFoundError(errno.ENOENT, "code 7 in step 2", "mesh.inp"),
        "a local class": Local("code 7 in step 2"),
        "an argument that stays behind": ValueError("code 7 in step 2", threading.Lock()),
    }[name]


def optimize_and_fail(name):
    lock = threading.Lock()
    pm.optimize(own_problem(lambda x: lock and fail(name), vectorized=False), METHOD, 1)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("two arguments", TwoArguments),
        ("a text of its own", Wordy),
        ("a dataclass", Record),
        ("a file", FileNotFoundError),
        ("a local class", RuntimeError),
        ("an argument that stays behind", ValueError),
    ],
)
@pytest.mark.parametrize("dask_imported", [False, True])
def test_any_error_comes_back_with_its_text_and_its_design(name, kind, dask_imported, monkeypatch):
    monkeypatch.setitem(copyreg.dispatch_table, kind, pickle_exception)
    if not dask_imported:
        del copyreg.dispatch_table[kind]
    with forked(1) as pool:
        with pytest.raises(kind) as from_a_design:
            pm.optimize(ending(partial(fail, name)), METHOD, 1, seed=1, executor=pool)
        from_a_run = pool.submit(optimize_and_fail, name).exception()
    for error in (from_a_design.value, from_a_run):
        assert type(error) is kind and str(error).count("code") == 1 and "7 in step 2" in str(error)
        assert "Raised for the decision vector [" in error.__notes__[0]
    assert not hasattr(from_a_run, "run") and "`run`" not in "".join(from_a_run.__notes__)


def optimize_locally(end):
    return pm.optimize(ending(lambda: 1 / 0, on_failure=end), METHOD, 1, seed=1)


def test_a_run_on_a_local_function_comes_back_from_a_worker():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_as_if_marked(pool.apply(optimize_locally, ("infeasible",)))
        with pytest.raises(ZeroDivisionError) as error:
            pool.apply(optimize_locally, ("raise",))
    error.value.run.problem.on_failure = "infeasible"
    assert_as_if_marked(error.value.run.advance(1))


def test_what_is_no_executor_is_refused():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        for wrong in (pool, 4, ProcessPoolExecutor):
            with pytest.raises(TypeError, match=r"such as ProcessPoolExecutor\(\)"):
                pm.Run(own_problem(), METHOD, executor=wrong)
