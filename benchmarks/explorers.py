"""The time from a key press on the slider of a lesson's explorer to its new picture."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from course.browser import chromium
from tests.browser.lab import PATIENCE, jupyterlab, run_all
from tests.browser.plots import Plot
from tests.helpers import SITE
from tests.notebooks import LESSONS, page_name

# Resolves in the first task after the screen frame that follows plotly's redraw.
_START_WATCH = """(plot, patience) => {
  window.redrawn = new Promise((resolve) => {
    addEventListener("keydown", ({ timeStamp }) => {
      plot.once("plotly_afterplot", () =>
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp))));
      setTimeout(resolve, patience);
    }, { once: true, capture: true });
  });
}"""


def redraw_times(plot: Plot, slider: Any, keys: list[str], patience: int) -> list[float | None]:
    """Milliseconds for each key; None if it redraws nothing within ``patience``."""
    times = []
    for key in keys:
        plot.page.wait_for_timeout(250)
        plot.plot.evaluate(_START_WATCH, patience)
        slider.press(key)
        times.append(plot.page.evaluate("window.redrawn"))
    return times


def _milliseconds(plot: Plot, slider: Any) -> str:
    """The median of six moves; a move that changes nothing in the picture is not counted."""
    slider.press("ArrowLeft")
    times = redraw_times(plot, slider, ["ArrowRight", "ArrowLeft"] * 3, 1500)
    return f"{median(time for time in times if time):.0f}" if any(times) else "no redraw"


def rows() -> Iterator[dict[str, str]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        jupyterlab(Path(folder)) as lab,
        chromium() as app,
    ):
        for path in LESSONS:
            name, found = page_name(path), []
            page = app.new_page(viewport={"width": 1300, "height": 900})
            page.goto((SITE / f"{name}.html").as_uri())
            for plot in map(Plot, page.locator(".pm-explorer").all()):
                slider = plot.root.locator("input").first
                if slider.count() == 0:
                    found.append({})
                    continue
                solid = plot.plot.locator("canvas").count()
                found.append(
                    {
                        "Page": path.stem,
                        "Slider": slider.get_attribute("aria-label") + " (3D)" * bool(solid),
                        "Site, ms": _milliseconds(plot, slider),
                    }
                )
            run_all(page, lab, name.removeprefix("notebooks/"))
            for number, row in enumerate(found):
                if not row:
                    continue
                plot = Plot(page.locator(".pm-live").nth(number), PATIENCE)
                slider = plot.root.locator(".noUi-handle").first
                yield row | {"Jupyter, ms": _milliseconds(plot, slider)}
            page.close()
