"""A paper's experiment, open to the reader: cases, trials, a method of one's own, and leagues."""

import _thread
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import prefmoo_lite as pm
from prefmoo_lite import studies
from tests.arithmetic import same_arithmetic
from tests.helpers import ROOT, own_problem
from tests.studies.small import A_CASE_OF_EACH

ZDT1 = "wasfga", "zdt1/2/achievable"
every_study = pytest.mark.parametrize("study", studies.STUDY_NAMES)


def values(rows):
    return rows.drop(columns="seconds").reset_index(drop=True)


def nsga2(case):
    return pm.NSGA2(pop_size=case.pop_size)


def nsga2_as_a_function(case):
    return lambda seed: pm.optimize(case.problem, nsga2(case), case.generations, seed).population.F


@every_study
def test_cases_lists_what_is_recorded(study):
    cases, recorded = studies.cases(study), studies.load_runs(study).groupby("case")
    assert cases.methods.map(set).to_dict() == recorded.algorithm.agg(set).to_dict()
    assert cases.runs.to_dict() == recorded.seed.max().to_dict()


def test_cases_has_the_papers_settings():
    case = studies.cases("wasfga").loc["zdt3/2/achievable"]
    assert (case.problem, case.pop_size, case.delta, case.epsilon) == ("zdt3", 200, 0.8405, 0.0018)


@every_study
def test_a_trial_gives_the_rows_that_reproduce_stores(study, tmp_path):
    case = A_CASE_OF_EACH[study]
    trial = studies.trial(study, case, runs=1)
    studies.reproduce(study, tmp_path, runs=1, jobs=1, cases=[case])
    pd.testing.assert_frame_equal(values(trial.rows), values(studies.load_runs(study, tmp_path)))
    assert all(len(result.F) for results in trial.results.values() for result in results)
    assert list(trial.to_frame()) == ["published", "recorded", "fresh", "fresh_sd", "verdict"]


@every_study
def test_a_trial_gives_the_recorded_rows(study):
    if not same_arithmetic():
        pytest.skip("this system's maths library rounds differently, so its runs differ")
    case = A_CASE_OF_EACH[study]
    recorded = studies.load_runs(study).query("case == @case and seed <= 2")
    fresh = values(studies.trial(study, case, runs=2).rows)
    filled = fresh.columns[fresh.notna().any()]
    pd.testing.assert_frame_equal(
        fresh[filled], values(recorded).dropna(axis=1, how="all"), check_dtype=False, rtol=1e-8
    )


def test_it_shows_published_recorded_and_fresh_values():
    trial = studies.trial(*ZDT1, runs=2, only=["WASF-GA"], reference_point=[0.8, 0.6])
    row = trial.to_frame().loc["WASF-GA", "hv_q"]
    recorded = studies.load_runs("wasfga").query("case == @ZDT1[1] and algorithm == 'WASF-GA'")
    assert (row.published, row.verdict) == (0.561, "agrees") and trial.changes == {}
    assert (row.recorded, row.fresh) == pytest.approx(
        (recorded.hv_q.mean(), trial.rows.hv_q.mean())
    )
    assert "0.561<" in trial._repr_html_() and "agrees" in repr(trial)


def test_a_moved_reference_point_is_the_run_that_one_would_make_by_hand():
    q, zdt1 = (0.7, 0.5), pm.get_problem("zdt1")
    trial = studies.trial(*ZDT1, runs=1, seed=4, reference_point=q, generations=150)
    front = zdt1.pareto_front(250_000)
    bounds = {"ideal": front.min(axis=0), "nadir": front.max(axis=0)}
    by_hand = {
        "WASF-GA": pm.WASFGA(reference_point=q, **bounds),
        "r-NSGA-II": pm.RDominanceNSGA2(
            reference_point=q, delta=0.91, ramp_generations=150, **bounds
        ),
    }
    for label, method in by_hand.items():
        F = pm.optimize(zdt1, method, 150, seed=4).population.F
        np.testing.assert_array_equal(trial.results[label][0].population.F, F)
        assert trial.to_frame().fresh[label, "hv_q"] == pytest.approx(pm.metrics.hv_q(F, q, front))


@pytest.mark.parametrize(
    ("study", "settings"),
    [
        ("wasfga", {"epsilon": 0.05, "only": ["R-NSGA-II"]}),
        ("wasfga", {"problem": "zdt2", "only": ["P-MOGA"]}),
        ("interactive-moead", {"epsilon": 0.3, "only": ["MOEA/D-a"]}),
        ("interactive-moead", {"reference_points": [(0.1, 0.5), (0.5, 0.1)], "only": ["MOEA/D-c"]}),
        ("angle-pruning", {"eta": (0.5, 0.99), "only": ["MOEA/D + ASA"]}),
        ("spanning-tree", {"pop_size": 20}),
        ("spanning-tree", {"problem": pm.get_problem("crash")}),
        ("tradeoff", {"min_gain": 0.3}),
        ("tradeoff", {"sacrifice": "f1", "gain": "f2"}),
    ],
)
def test_a_changed_setting_changes_the_rows_and_ends_the_comparison(study, settings):
    case = A_CASE_OF_EACH[study]
    usual = studies.trial(study, case, 1, only=settings.get("only"), inferred=False).to_frame()
    trial = studies.trial(study, case, 1, **settings)
    assert list(trial.to_frame()) == ["fresh", "fresh_sd"]
    assert not trial.to_frame().fresh.equals(usual.fresh)
    assert not re.search("published|verdict|agrees", trial._repr_html_() + repr(trial))
    with pytest.raises(ValueError, match="changed settings"):
        studies.compare(study, trial.rows)


@pytest.mark.parametrize("study", studies.STUDY_NAMES[:4])
def test_a_problem_without_a_known_front_runs_and_says_what_is_not_measured(study):
    trial = studies.trial(study, A_CASE_OF_EACH[study], 1, problem=own_problem(), generations=3)
    assert all(results[0].generation == 3 for results in trial.results.values())
    assert "need a known, minimised front" in repr(trial)


def test_a_reference_point_with_no_region_has_results_and_no_score():
    trial = studies.trial(*ZDT1, runs=1, reference_point=(1.2, -0.1), generations=5)
    assert trial.rows.hv_q.isna().all() and len(trial.results["WASF-GA"][0].F)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"case": "zdt9"}, "no case 'zdt9'; it has .*zdt1/2/achievable"),
        ({"eta": 0.5}, "no setting 'eta'; it has .*reference_point, delta, epsilon"),
        ({"only": ["WASFGA"]}, "WASF-GA"),
        ({"only": []}, "nothing would run"),
        ({"runs": 0}, "runs"),
        ({"reference_point": (1, 1, 1)}, "reference_point"),
        ({"problem": "zdt9"}, "choose from"),
        ({"methods": {"WASF-GA": nsga2}}, "rename"),
        ({"methods": {"mine": pm.NSGA2()}}, "lambda case"),
        ({"methods": {"mine": lambda case: pm.NSGA2}}, "must return an algorithm"),
        (
            {"methods": {"mine": lambda case: lambda seed: np.ones((5, 30))}, "only": []},
            "30 columns",
        ),
        ({"case": "zdt4/2/achievable/front", "methods": {"mine": nsga2}}, "these are: .*zdt1"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        studies.trial("wasfga", **{"case": ZDT1[1], **arguments})


def test_long_work_shows_a_bar_and_can_be_interrupted(monkeypatch, capsys):
    import tqdm

    ticks = iter(range(0, 10**6, 5))
    monkeypatch.setattr(tqdm.std, "time", lambda: next(ticks))
    seeds = []

    def run(seed):
        seeds.append(seed)
        if seed == 3:
            _thread.interrupt_main()
        return [(0.5, 0.5)]

    with pytest.raises(KeyboardInterrupt):
        studies.trial(*ZDT1, runs=30, only=[], methods={"mine": lambda case: run})
    assert seeds == [1, 2, 3] and "2/30" in capsys.readouterr().err


@pytest.mark.parametrize("study", studies.STUDY_NAMES[:4])
def test_an_algorithm_and_a_function_enter_on_equal_terms(study):
    methods = {"algorithm": nsga2, "function": nsga2_as_a_function}
    trial = studies.trial(study, A_CASE_OF_EACH[study], 1, only=[], methods=methods)
    ours, theirs = (trial.results[label][0].population.F for label in methods)
    np.testing.assert_array_equal(ours, theirs)
    assert trial.to_frame().loc["algorithm"].index.equals(trial.to_frame().loc["function"].index)


def test_a_copy_of_the_papers_method_scores_the_same_and_any_population_gets_the_same_budget():
    methods = {
        "<copy>": lambda case: pm.WASFGA(reference_points=case.reference_points),
        "small": lambda case: pm.NSGA2(pop_size=50),
    }
    trial = studies.trial(*ZDT1, runs=1, only=["WASF-GA"], methods=methods)
    rows = values(trial.rows).set_index("algorithm")
    pd.testing.assert_series_equal(rows.loc["<copy>"], rows.loc["WASF-GA"], check_names=False)
    assert {results[0].evaluations for results in trial.results.values()} == {200 * 301}
    assert "&lt;copy&gt;" in trial._repr_html_()
    with pytest.warns(UserWarning, match="no values for <copy>, small"):
        studies.compare("wasfga", trial.rows)


def test_a_method_enters_the_allocation_problem():
    trial = studies.trial("tradeoff", "rap/fitting", 1, generations=40, methods={"mine": nsga2})
    assert trial.results["mine"][0].evaluations == 41_000 and (trial.rows.hypervolume > 0).all()


def test_the_manuals_example_enters_one_of_pymoos_methods():
    page = (ROOT / "book" / "experiments.md").read_text()
    [code] = [block for block in re.findall(r"```python\n(.*?)```", page, re.S) if "pymoo" in block]
    exec(code, names := {})
    table = names["trial"].to_frame().fresh
    # NSGA-II covers the whole front, so it has few solutions in the region, but they are good.
    assert table["pymoo's NSGA-II", "share"] < 0.9 < table["WASF-GA", "share"]
    assert 0.9 < table["pymoo's NSGA-II", "hv_q"] / table["WASF-GA", "hv_q"] < 1


def test_reproduce_runs_only_the_new_method_and_resumes_only_the_same_one(tmp_path):
    study, cases = "spanning-tree", ["zdt1/2", "zdt2/2"]
    options = {"runs": 2, "cases": cases, "jobs": 1}
    studies.reproduce(study, tmp_path, **options | {"jobs": 2}, methods={"NA": lambda c: nsga2(c)})
    rows = studies.load_runs(study, tmp_path)
    recorded = studies.load_runs(study).query("case in @cases and seed <= 2")
    pd.testing.assert_frame_equal(
        rows[rows.algorithm != "NA"].reset_index(drop=True), recorded.reset_index(drop=True)
    )
    trial = studies.trial(study, "zdt2/2", 2, only=[], methods={"NA": nsga2})
    pd.testing.assert_frame_equal(
        values(rows.query("algorithm == 'NA' and case == 'zdt2/2'")), values(trial.rows)
    )

    with pytest.raises(ValueError, match="the method has changed"):
        studies.reproduce(study, tmp_path, **options, methods={"NA": lambda _: pm.SPEA2()})
    studies.reproduce(study, tmp_path, **options | {"runs": 3}, methods={"NA": nsga2})
    assert len(studies.load_runs(study, tmp_path)) == 2 * 3 * 5

    # A plain reproduction must not pass the copied rows off as its own.
    studies.reproduce(study, tmp_path, **options | {"runs": 1})
    seeds = studies.load_runs(study, tmp_path).groupby("algorithm").seed.max()
    assert (seeds["NA"], seeds["SPEA2"]) == (3, 1)


def runs_of(samples):
    return pd.DataFrame(
        {"case": case, "algorithm": method, "seed": seed, "hv_q": value, "gd": value}
        for case, methods in samples.items()
        for method, sample in methods.items()
        for seed, value in enumerate(sample)
    )


def test_a_league_by_hand():
    low, mixed, high = [1, 2, 3, 4, 5], [0, 2, 3, 4, 6], [11, 12, 13, 14, 15]
    rows = runs_of(
        {"x": {"a": high, "b": low, "c": mixed}, "y": {"a": high, "b": low}, "z": {"c": high}}
    )
    assert studies.league(rows, "hv_q").T.to_dict("list") == {
        "a": [1, 3, 0, 0, 2],
        "b": [2.25, 0, 1, 2, 2],
        "c": [2.5, 0, 1, 1, 1],
    }
    assert studies.league(rows, "gd").loc["a"].tolist() == [2.5, 0, 0, 3, 2]
    assert studies.league(rows, "gd", higher_is_better=True).equals(studies.league(rows, "hv_q"))


def test_a_leagues_mean_ranks_are_friedmans():
    rows = studies.load_runs("spanning-tree")
    means = rows.pivot_table("spacing", "case", "algorithm")
    (n, k), ranks = means.shape, studies.league(rows, "spacing").mean_rank
    statistic = 12 * n / (k * (k + 1)) * ((ranks - (k + 1) / 2) ** 2).sum()
    assert statistic == pytest.approx(stats.friedmanchisquare(*means.T.to_numpy()).statistic)


def test_a_league_keeps_trials_with_different_settings_apart_and_warns_of_few_runs():
    trials = [studies.trial("spanning-tree", "zdt1/2", 2, generations=g).rows for g in (1, 2)]
    with pytest.warns(UserWarning, match="make more runs"):
        assert set(studies.league(pd.concat(trials), "gd").cases) == {2}
    for metric, message in {"hv": "hypervolume", "spread": "higher_is_better"}.items():
        with pytest.raises(ValueError, match=message):
            studies.league(trials[0], metric)
