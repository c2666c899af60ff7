"""The time from a key press on a laboratory's slider to its new picture, in a real JupyterLab."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.explorers import redraw_times
from course.browser import chromium
from tests.browser.lab import jupyterlab, laboratory, readout
from tests.browser.test_laboratories import EXPERIMENTS


def rows() -> Iterator[dict[str, str]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyterlab(Path(folder)) as lab,
        chromium() as app,
    ):
        for paper, experiment in EXPERIMENTS.items():
            page = app.new_page(viewport={"width": 1300, "height": 900})
            plot = laboratory(page, lab, paper)
            slider = readout(plot, experiment.control).locator("xpath=..").locator(".noUi-handle")
            # Always a new value, so that no move is answered from memory.
            key = "ArrowLeft" if experiment.papers > experiment.other else "ArrowRight"
            times = [time for time in redraw_times(plot, slider, [key] * 7, 5000) if time]
            yield {
                "Laboratory": paper,
                "Slider": experiment.control,
                "Median, ms": f"{median(times):.0f}",
                "Slowest, ms": f"{max(times):.0f}",
            }
            page.close()
