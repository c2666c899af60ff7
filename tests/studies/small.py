"""A corner of one study that runs in a moment."""

import time

from prefmoo_lite import studies

STUDY, CASES = "spanning-tree", ["zdt1/2", "zdt3/2"]
A_CASE_OF_EACH = {
    "wasfga": "zdt1/2/achievable",
    "interactive-moead": "zdt1/2/infeasible",
    "angle-pruning": "zdt3/2",
    "spanning-tree": "zdt3/2",
    "tradeoff": "zdt1/f2 for f1",
}
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "worker_dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    "threads_per_worker": 1,
}


def small(folder, runs=2, **options):
    return studies.reproduce(STUDY, folder, runs=runs, cases=CASES, **{"jobs": 1, **options})


def wait_for_rows(path, count):
    deadline = time.monotonic() + 300
    while not (path.exists() and path.read_text().count("\n") > count):
        assert time.monotonic() < deadline, "no rows appeared"
        time.sleep(0.01)
