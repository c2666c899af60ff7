"""Each paper's laboratory, in a real JupyterLab and on the site, against ``studies.trial``."""

from collections.abc import Callable
from typing import NamedTuple

import pytest
from playwright.sync_api import expect

import prefmoo_lite as pm
from prefmoo_lite import studies
from prefmoo_lite.studies.papers.interactive_moead import four_stages
from tests.browser.lab import PATIENCE, laboratory, live_plot, readout, run_until, type_into
from tests.browser.plots import Plot, with_text

pytestmark = pytest.mark.browser
RESET = "Back to the paper's values"


def wasfga(epsilon):
    trial = studies.trial("wasfga", "zdt1/2/achievable", 1, only=["R-NSGA-II"], epsilon=epsilon)
    F = trial.results["R-NSGA-II"][0].population.F
    return F[(F <= (0.8, 0.6)).all(axis=1)], f"{trial.rows.hv_q[0]:.5f}"


def moead(epsilon):
    settings = {"crossover": "de", "mutation_prob": None, "epsilon": epsilon, "only": ["MOEA/D-a"]}
    trial = studies.trial("interactive-moead", "zdt1/2/infeasible", 1, **settings)
    return trial.results["MOEA/D-a"][0].F, f"{trial.rows.gd[0]:.2g}"


def angle(eta):
    trial = studies.trial("angle-pruning", "zdt4/2", 1, only=["MOEA/D + ASA"], eta=(0.5, eta))
    return trial.results["MOEA/D + ASA"][0].F, f"{trial.rows.gd[0]:.3E}"


def spanning_tree(size):
    trial = studies.trial(
        "spanning-tree", "zdt1/2", 1, only=["Spanning tree"], pop_size=round(size)
    )
    return trial.results["Spanning tree"][0].F, f"{trial.rows.spacing[0]:.4E}"


def tradeoff(gain):
    trial = studies.trial("tradeoff", "zdt1/f1 for f2", min_gain=gain)
    [result] = trial.results["trade-off ranking"]
    return result.F[result.best], f"{trial.rows.f2[0]:.6g}"


class Experiment(NamedTuple):
    control: str
    papers: float
    other: float  # a value that the site does not store
    layer: str
    expected: Callable  # from the control's value to the layer's points and a number in the table
    published: str | None  # a text that the table holds only at the paper's values


EXPERIMENTS = {
    "wasfga": Experiment("ε of R-NSGA-II", 0.0064, 0.0017, "R-NSGA-II inside", wasfga, "paper"),
    "interactive-moead": Experiment("width ε", 0.1, 0.37, "solutions", moead, None),
    "angle-pruning": Experiment("bias η₂", 0.99, 0.835, "kept", angle, None),
    "spanning-tree": Experiment("size to keep", 100, 30, "Spanning tree", spanning_tree, "3.2223"),
    "tradeoff": Experiment("acceptable gain in f2", 0, 0.37, "preferred", tradeoff, "published"),
}
every_paper = pytest.mark.parametrize("paper", studies.STUDY_NAMES)


def assert_shows(plot, experiment, value, tolerance):
    points, number = experiment.expected(value)
    table = plot.root.locator(".pm-readout:visible")
    expect(table).to_contain_text(number, timeout=PATIENCE)
    plot.shows(experiment.layer, points, tolerance)
    if experiment.published:
        assert (experiment.published in table.inner_text()) == (value == experiment.papers)


@every_paper
def test_in_jupyter_a_control_gives_the_numbers_of_a_trial(page, lab, paper):
    experiment, plot = EXPERIMENTS[paper], laboratory(page, lab, paper)
    assert float(readout(plot, experiment.control).inner_text()) == experiment.papers
    for value in (experiment.other, experiment.papers, experiment.other):
        type_into(plot, experiment.control, value)
        assert_shows(plot, experiment, value, 1e-9)
    plot.press(RESET)
    assert_shows(plot, experiment, experiment.papers, 1e-9)
    assert float(readout(plot, experiment.control).inner_text()) == experiment.papers


def test_in_jupyter_a_button_makes_the_papers_runs(page, lab):
    plot = laboratory(page, lab, "angle-pruning")
    plot.press("Make the paper's 10 runs")
    rows = studies.trial("angle-pruning", "zdt4/2", 10, only=["MOEA/D + ASA"], eta=(0.5, 0.99)).rows
    expect(plot.root).to_contain_text(f"{rows.gd.mean():.3E}", timeout=PATIENCE)


def test_in_jupyter_the_console_plays_a_session_and_departs_from_it(page, lab):
    run_until(page, lab, "interactive-moead", "console = ")
    plot = live_plot(page, "session")
    start = pm.Run(pm.get_problem("zdt1"), pm.InteractiveMOEAD(), seed=1)
    for stage in four_stages(start.copy())[1:3]:
        plot.press("Advance")
        plot.shows("solutions", stage.F[stage.serves == 0], seconds=PATIENCE / 1000)
    plot.press("Step back")
    plot.press("Step back")
    plot.shows("solutions", start.advance(200).F)
    points = [(0.6, 0.1), (0.1, 1.1)]
    plot.drag(plot.rows("next reference point")[0], points[0])
    plot.shows("next reference point", points, 0.01)
    page.wait_for_timeout(1000)
    start.steer(plot.rows("next reference point"), 0.2)
    plot.press("Advance")
    result = start.advance(100)
    plot.shows("solutions", result.F[result.serves == 0])


@every_paper
def test_on_the_site_it_starts_at_the_papers_values_and_returns_there(page, paper):
    experiment, plot = EXPERIMENTS[paper], Plot(with_text(page, paper, '"laboratory":true')[0])
    expect(plot.root.locator(".pm-remark")).to_contain_text("stored selection")
    assert_shows(plot, experiment, experiment.papers, 2e-3)
    control = plot.control(experiment.control)
    control.press("Home" if int(control.input_value()) else "ArrowRight")
    assert plot.value(experiment.control) != experiment.papers
    assert_shows(plot, experiment, plot.value(experiment.control), 2e-3)
    plot.press(RESET)
    assert_shows(plot, experiment, experiment.papers, 2e-3)
