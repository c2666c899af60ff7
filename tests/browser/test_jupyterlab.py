"""The live explorers, in a real JupyterLab on loopback."""

import pytest
from playwright.sync_api import expect

import prefmoo_lite as pm
from prefmoo_lite import studies
from tests.browser.lab import PATIENCE, laboratory, live_plot, readout, run_all

pytestmark = pytest.mark.browser


def test_dragging_the_reference_point_runs_the_package(page, lab):
    plot = laboratory(page, lab, "wasfga")
    plot.drag(plot.rows("reference point")[0], (0.62, 0.47), drop=False)
    # It follows before the drop, and off the site's grid of stored runs.
    plot.shows("reference point", (0.62, 0.47), seconds=PATIENCE / 1000)
    page.mouse.up()
    expect(readout(plot, "reference point q₂")).to_have_text("0.47")
    trial = studies.trial("wasfga", "zdt1/2/achievable", 1, reference_point=(0.62, 0.47))
    F = trial.results["WASF-GA"][0].population.F
    plot.shows("WASF-GA inside", F[(F <= (0.62, 0.47)).all(axis=1)])


def test_an_angle_and_a_hover_redraw_the_cone(page, lab):
    run_all(page, lab, "lessons/05-angle-pruning")
    name = "angle δ₂ (intrusion)"
    plot = live_plot(page, name)
    F = plot.rows("solutions")
    readout(plot, name).locator("xpath=..").locator(".noUi-handle").press("ArrowLeft")
    expect(readout(plot, name)).to_have_text("13°")
    plot.shows("kept", F[pm.prune_asa(F, angles=[14, 13])], seconds=PATIENCE / 1000)
    plot.shows("this point", F[plot.hover_near(F, 12)])


def test_an_uploaded_file_replaces_the_example(page, lab, tmp_path):
    (tmp_path / "mine.csv").write_text(
        "name,price,delay\nmy design,1,9.5\nother,2,1.5\nthird,9,1\n"
    )
    run_all(page, lab, "your-own-problem")
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(page.locator("button.widget-upload")).to_contain_text("(1)")
    page.locator(".jp-CodeCell", has_text="upload.content").locator(".cm-content").click()
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-cell')")
    expect(page.locator(".pm-exhibit", has_text="the file's rows")).to_contain_text("delay")
