"""The recorded runs: complete, current, like fresh runs, and showing what the book says."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import prefmoo_lite as pm
from prefmoo_lite import metrics, studies
from prefmoo_lite.studies.catalogue import NO_RUNS, compare_after, get_study, published_file
from prefmoo_lite.studies.papers.angle_pruning import PROBLEMS
from prefmoo_lite.studies.papers.wasfga import with_true_bounds
from prefmoo_lite.studies.readings import READINGS, changes_up_to
from prefmoo_lite.studies.study import Task
from prefmoo_lite.studies.yardsticks import authors_regions


@pytest.mark.parametrize("name", studies.STUDY_NAMES)
def test_complete_and_made_with_todays_settings(name):
    study, runs = get_study(name), studies.load_runs(name)
    expected = [
        (task.case, label, task.seed) for task in study.tasks(study.runs) for label in task.labels
    ]
    assert sorted(zip(runs.case, runs.algorithm, runs.seed)) == sorted(expected)
    assert set(runs.settings) == {study.digest}
    for reading in READINGS:
        assert NO_RUNS not in set(studies.compare(name, runs, reading=reading).reason)


@pytest.mark.parametrize(
    ("name", "case", "metric"),
    [
        ("wasfga", "zdt2/2/unachievable", "hv_q"),
        ("wasfga", "dtlz2/3/achievable", "hv_q"),
        ("wasfga", "zdt1/2/achievable", "hv_q_files_600"),
        ("interactive-moead", "dtlz2/5", "sum_of_squares"),
        ("interactive-moead", "zdt1/2/infeasible", "gd_files_de"),
        ("angle-pruning", "wfg4/3", "gd"),
        ("spanning-tree", "dtlz2/3", "spacing"),
        ("tradeoff", "rap", "hypervolume"),
        ("tradeoff", "rap/fitting", "hypervolume"),
    ],
)
def test_fresh_runs_fall_within_the_recorded_distribution(name, case, metric):
    study, recorded = get_study(name), studies.load_runs(name).query("case == @case")
    groups = [task.labels for task in study.tasks(1) if task.case == case]
    fresh = pd.DataFrame(
        row
        for labels in groups
        for seed in range(1001, 1004)
        for row in study.run(Task(case, labels, seed))
    )
    for algorithm, values in fresh.groupby("algorithm")[metric]:
        known = recorded[metric][recorded.algorithm == algorithm]
        assert known.min() - known.std() <= values.median() <= known.max() + known.std(), algorithm


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("method", ["WASF-GA", "r-NSGA-II"])
def test_within_one_per_cent_of_the_paper_on_achievable_zdt(method, count):
    """With only the paper's normalisation inferred, and with all three inferences."""
    cells = compare_after("wasfga", studies.load_runs("wasfga"), changes_up_to("wasfga", count))
    cells = cells.query("algorithm == @method and table == '2'")
    zdt = cells[cells.case.str.startswith("zdt")]
    assert len(zdt) == 3
    np.testing.assert_allclose(zdt["mean"], zdt.published, rtol=0.01)


def test_variant_c_on_its_own_gives_the_row_that_it_shares_with_b():
    study = get_study("interactive-moead")
    case = study.cases["dtlz2/5"]
    [row] = study.run(Task("dtlz2/5", ("MOEA/D-c",), 1))
    alone = case.solve(case.algorithms["MOEA/D-c"], 1)[0].population.F
    assert row["sum_of_squares"] == metrics.sum_of_squares(alone)


def test_the_longer_wasfga_runs_are_whole_runs_of_600_generations():
    study, name = get_study("wasfga"), "zdt1/2/achievable"
    case = study.cases[name]
    for label, changes in {"WASF-GA": {}, "r-NSGA-II": {"ramp_generations": 600}}.items():
        method = replace(with_true_bounds(case, label), **changes)
        F = pm.optimize(case.problem, method, 600, seed=1).population.F
        expected = metrics.hv_q(F, case.details["q"], authors_regions()[name])
        assert study.run(Task(name, (label,), 1))[0]["hv_q_files_600"] == expected


def test_table_11_as_transcribed_gives_the_counts_in_the_papers_text():
    symbols = published_file("wasfga-tests").query("table == '11' and first == 'WASF-GA'")
    counts = symbols.groupby("second").symbol.value_counts()
    assert [counts[rival, symbol] for rival in ("g-NSGA-II", "P-MOGA") for symbol in "▲▽-"] == [
        29,
        7,
        10,
        29,
        10,
        7,
    ]


def test_moead_b_and_c_converge_and_beat_dominance():
    cells = (
        studies.compare("interactive-moead")
        .query("table == '4'")
        .set_index(["algorithm", "case"])["mean"]
    )
    assert cells[["MOEA/D-b", "MOEA/D-c"]].max() <= 1.001 < cells[["g-NSGA-II", "r-NSGA-II"]].min()


def test_the_spanning_tree_is_as_even_as_published():
    means = (
        studies.load_runs("spanning-tree")
        .groupby(["case", "algorithm"])[["spacing", "hypervolume"]]
        .mean()
    )
    for case, published in (("zdt1/2", 3.22e-3), ("dtlz2/3", 1.79e-2)):
        assert means.spacing[case, "Spanning tree"] == pytest.approx(published, rel=0.25)
        assert means.spacing[case, "Spanning tree"] < 0.6 * means.spacing[case, "NSGA-II"]
    assert means.hypervolume["zdt1/2", "Spanning tree"] == pytest.approx(3.661, abs=0.002)


def test_the_random_control_has_asas_size():
    sizes = studies.load_runs("angle-pruning").pivot(
        index=["case", "seed"], columns="algorithm", values="size"
    )
    sizes = sizes.loc[list(PROBLEMS)]
    assert sizes["MOEA/D + ASA"].equals(sizes["MOEA/D + random"])
    assert metrics.rank_sum(sizes["MOEA/D + ASA"], sizes["MOEA/D"]).sign == -1
