"""From a file to the page of ``prefmoo explore``, and how soon that page answers."""

import os
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.processes import watch

# From a change in a box to the frame after both plots and the table are drawn.
_TIME_ONE_CHANGE = """async (box, value) => {
  const root = box.closest(".pm-explorer-table"), start = performance.now();
  const drawn = new Promise((done) => root.addEventListener("drawn", done, { once: true }));
  box.value = value;
  box.dispatchEvent(new Event("input"));
  await drawn;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - start;
}"""
_CASES = (
    (10_000, 3, True),
    (10_000, 6, True),
    (100_000, 3, False),
    (100_000, 3, True),
    (100_000, 6, True),
)


def _write(path: Path, size: int, n_obj: int, is_front: bool) -> None:
    F = np.abs(np.random.default_rng(1).normal(size=(size, n_obj)))
    if is_front:
        F /= np.linalg.norm(F, axis=1, keepdims=True)
    table = pd.DataFrame(F, columns=[f"f{m + 1}" for m in range(n_obj)])
    table.insert(0, "name", [f"design {i}" for i in range(size)])
    table.to_csv(path, index=False)


def _answers(path: Path) -> dict[str, str]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1300, "height": 1200})
        page.goto(path.as_uri())
        page.locator(".pm-grip").first.wait_for()
        page.wait_for_timeout(1000)
        found = {"Rows on the page": page.locator(".pm-count").inner_text().split()[0]}
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy() -> float:
            """The page's own processor time, which other programs do not lengthen."""
            metrics = session.send("Performance.getMetrics")["metrics"]
            return 1000 * next(item["value"] for item in metrics if item["name"] == "TaskDuration")

        for name, label in (("Brush", "f1 to"), ("Point", "Aspiration level for f1")):
            box, before = page.get_by_label(label, exact=True).element_handle(), busy()
            times = [box.evaluate(_TIME_ONE_CHANGE, value) for value in np.linspace(0.5, 1, 11)]
            found[f"{name} ms"] = f"{statistics.median(times):.0f}"
            found[f"{name}, processor ms"] = f"{(busy() - before) / len(times):.0f}"
    return found


def rows() -> Iterator[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        table, page = Path(folder, "table.csv"), Path(folder, "page.html")
        command = [
            sys.executable,
            "-m",
            "prefmoo_lite",
            "explore",
            str(table),
            "--output",
            str(page),
        ]
        _write(table, 100, 3, True)
        watch(command)  # fills the compile cache
        for size, n_obj, is_front in _CASES:
            _write(table, size, n_obj, is_front)
            before = sum(os.times()[2:4])
            seconds, megabytes, _ = watch(command)
            busy = sum(os.times()[2:4]) - before
            dominated = "none" if is_front else "most"
            yield {
                "File": f"{size:,} rows, {n_obj} objectives, {dominated} dominated",
                "Seconds to the page": f"{seconds:.1f}",
                "Processor seconds": f"{busy:.1f}",
                "Peak MB": f"{megabytes:.0f}",
                "Page MB": f"{page.stat().st_size / 1e6:.1f}",
                **_answers(page),
            }
