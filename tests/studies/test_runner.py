import json
import os
import shutil
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import prefmoo_lite as pm
from prefmoo_lite import studies
from prefmoo_lite.studies.catalogue import NO_RUNS, get_study
from prefmoo_lite.studies.store import Store
from tests.helpers import ROOT
from tests.studies.small import CASES, LOOPBACK, STUDY, small, wait_for_rows


def rows(folder, study=STUDY):
    return studies.load_runs(study, folder).drop(columns="seconds")


def test_rows_do_not_depend_on_the_number_of_jobs(tmp_path):
    small(tmp_path / "one")
    small(tmp_path / "two", jobs=2)
    assert len(rows(tmp_path / "one")) == 16
    pd.testing.assert_frame_equal(rows(tmp_path / "one"), rows(tmp_path / "two"))


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_it_resumes_after_a_signal(tmp_path, how):
    command = [
        sys.executable,
        "-m",
        "prefmoo_lite",
        "reproduce",
        STUDY,
        "--jobs",
        "2",
        "--out",
        tmp_path,
    ]
    path = tmp_path / f"{STUDY}.csv"

    def as_in_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=as_in_a_terminal
    ) as process:
        try:
            wait_for_rows(path, 6)
        finally:
            os.killpg(process.pid, how)
        errors = process.communicate(timeout=60)[1]
    if how == signal.SIGINT:
        assert process.returncode == 130 and "resumes" in errors and "Traceback" not in errors
    finished = path.read_text().splitlines()
    small(tmp_path, runs=1)
    assert set(finished) <= set(path.read_text().splitlines())
    small(tmp_path / "straight", runs=1)
    resumed = rows(tmp_path)
    resumed = resumed[resumed.case.isin(CASES) & (resumed.seed == 1)].reset_index(drop=True)
    pd.testing.assert_frame_equal(resumed, rows(tmp_path / "straight"))


def test_a_torn_last_line_and_half_a_group_are_run_again(tmp_path):
    options = {"runs": 1, "jobs": 1, "cases": ["zdt1/2/feasible"]}
    path = studies.reproduce("interactive-moead", tmp_path, **options)
    whole = rows(tmp_path, "interactive-moead")
    path.write_bytes(path.read_bytes()[:-130])
    assert len(rows(tmp_path, "interactive-moead")) < 6
    studies.reproduce("interactive-moead", tmp_path, **options)
    pd.testing.assert_frame_equal(rows(tmp_path, "interactive-moead"), whole)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        (".json", get_study(STUDY).digest, "0123456789", "other settings"),
        (".csv", get_study(STUDY).digest, "0123456789", "line 2 .* other settings"),
        (".csv", "zdt3/2,", "", "damaged"),
        (".json", '"version": 1', '"version": 2', "format version 2"),
    ],
)
def test_foreign_rows_are_refused_and_left_alone(tmp_path, suffix, old, new, message):
    path = small(tmp_path, runs=1).with_suffix(suffix)
    path.write_text(path.read_text().replace(old, new))
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=message):
        small(tmp_path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_one_writer_at_a_time(tmp_path):
    with (
        Store(get_study(STUDY), tmp_path).opened(),
        pytest.raises(OSError, match="another process"),
    ):
        small(tmp_path)


def test_stored_results_of_format_1_open(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "stored" / "study-v1", tmp_path / "copy")
    assert json.loads((folder / "tradeoff.json").read_text())["version"] == 1
    pd.testing.assert_frame_equal(
        studies.load_runs("tradeoff", folder),
        pd.read_csv(folder / "tradeoff.csv", dtype={"settings": str}),
    )


def test_stored_results_of_format_1_compare_under_both_readings():
    runs = studies.load_runs("tradeoff", ROOT / "tests" / "stored" / "study-v1")
    assert studies.compare("tradeoff", runs).verdict.equals(studies.compare("tradeoff").verdict)
    assert set(studies.compare("tradeoff", runs, reading="inferred").reason) == {NO_RUNS}


def test_stored_results_without_the_inferred_columns_compare():
    runs = studies.load_runs("wasfga", ROOT / "tests" / "stored" / "study-v1-wasfga")
    printed, inferred = (
        studies.compare("wasfga", runs, reading=reading).query("case == 'zdt1/2/achievable'")
        for reading in ("printed", "inferred")
    )
    # As a ratio, a converged run scores nearly 1, where the paper prints 0.561.
    assert printed["mean"][printed.algorithm == "WASF-GA"].between(0.99, 1).all()
    assert set(printed.verdict) == {"better"}
    assert set(inferred.reason) == {NO_RUNS}


@pytest.fixture
def cluster():
    with LocalCluster(n_workers=2, **LOOPBACK) as cluster:
        yield cluster


def test_a_cluster_gives_the_same_rows_when_a_worker_dies(tmp_path, cluster):
    path, rows_at_death = tmp_path / "dask" / f"{STUDY}.csv", []

    def kill_a_worker():
        wait_for_rows(path, 4)
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        rows_at_death.append(path.read_text().count("\n"))

    killer = threading.Thread(target=kill_a_worker)
    killer.start()
    small(path.parent, runs=20, scheduler=cluster.scheduler_address)
    killer.join()
    small(tmp_path / "serial", runs=20)
    assert rows_at_death[0] < 160
    pd.testing.assert_frame_equal(rows(path.parent), rows(tmp_path / "serial"))


def test_a_users_function_runs_on_dask_even_if_a_worker_dies(cluster):
    problem = pm.Problem(lambda x: (x[0], 1 - x[0] + x[1]), [0, 0], [1, 1], 2, vectorized=False)

    def kill_a_worker(result):
        if result.generation == 2:
            os.kill(cluster.workers[0].pid, signal.SIGKILL)

    with Client(cluster, set_as_default=False) as client:
        result = pm.optimize(
            problem,
            pm.NSGA2(pop_size=8),
            5,
            1,
            executor=client.get_executor(),
            callback=kill_a_worker,
        )
    np.testing.assert_array_equal(result.X, pm.optimize(problem, pm.NSGA2(pop_size=8), 5, seed=1).X)


def test_a_folder_of_the_second_release_opens_compares_and_resumes(tmp_path):
    folder = shutil.copytree(
        ROOT / "tests" / "stored" / "study-v1-spanning-tree", tmp_path / "copy"
    )
    before = studies.load_runs(STUDY, folder)
    assert NO_RUNS not in set(studies.compare(STUDY, before).query("case == 'zdt1/2'").reason)
    studies.reproduce(STUDY, folder, runs=3, jobs=1, cases=["zdt1/2"])
    after = studies.load_runs(STUDY, folder)
    assert (len(before), len(after)) == (8, 12)
    pd.testing.assert_frame_equal(after[after.seed <= 2].reset_index(drop=True), before)
