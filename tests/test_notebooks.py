import re
import subprocess
import sys

import nbformat
import papermill
import pytest

from prefmoo_lite import studies
from prefmoo_lite.studies.catalogue import published_file
from tests.helpers import ROOT, with_kernel
from tests.notebooks import NOTEBOOKS, count_explorers, execute

PAPERS = published_file("papers").set_index("study")
every = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def execute_and_move(notebook, folder, **parameters):
    """Run a notebook and then move its controls."""
    driver = (ROOT / "tests" / "controls.py").read_text() + "\nmove_every_control()"
    notebook.cells.append(nbformat.v4.new_code_cell(driver))
    return execute(notebook, folder, **parameters)


def compare_outputs(folder):
    nbval = [
        sys.executable,
        "-m",
        "pytest",
        "--nbval",
        "--nbval-cell-timeout=600",
        "-qx",
        "done.ipynb",
    ]
    again = subprocess.run(nbval, cwd=folder, capture_output=True, text=True)
    assert again.returncode == 0, again.stdout[-3000:]


@every
def test_it_runs_and_gives_the_same_outputs_again(path, tmp_path):
    outputs = execute_and_move(nbformat.read(path, 4), tmp_path)
    assert outputs[-1].text == f"{count_explorers(path)} explorers\n"
    if path.stem in PAPERS.index:
        html = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
        counts = {kind: int(PAPERS.loc[path.stem, f"{kind}s"]) for kind in ("figure", "table")}
        wanted = [
            f"{kind}-{number}" for kind, count in counts.items() for number in range(1, count + 1)
        ]
        assert sorted(re.findall(r' id="((?:figure|table)-\d+)"', html)) == sorted(wanted)
    with_kernel(lambda: compare_outputs(tmp_path))


@pytest.mark.parametrize(
    "code",
    [
        "panel = explorers.Panel('xy', [(0, 1)] * 2, [explorers.Layer('dot')])\n"
        "slider = {'x': book.Slider('x', [1, 0])}\n"
        "book.Explorer(explorers.Scene([panel], lambda x: {'dot': (x, 1 / x)}, slider), '')",
        "console = book.Console(pm.Run(pm.get_problem('zdt1'), pm.InteractiveMOEAD()))\n"
        "console.live.buttons['Step back'].on_click(lambda _: 1 / 0)",
        "panel = explorers.Panel('xy', [(0, 1)] * 2, [explorers.Layer('dot')])\n"
        "compute = lambda x, runs=1: {'dot': (x, 1 / (runs - 2))}\n"
        "scene = explorers.Scene([panel], compute, {'x': book.Slider('x', [1, 0])})\n"
        "explorers.Laboratory(scene, '', runs=30)",
    ],
    ids=["slider", "button", "the paper's runs"],
)
def test_an_exception_in_a_callback_is_caught(code, tmp_path):
    cell = nbformat.v4.new_code_cell(
        f"import prefmoo_lite as pm\nfrom prefmoo_lite import display as book\n"
        f"from prefmoo_lite.display import explorers\n{code}"
    )
    notebook = nbformat.v4.new_notebook(
        cells=[cell], metadata={"language_info": {"name": "python"}}
    )
    with pytest.raises(
        (papermill.PapermillExecutionError, AssertionError), match="ZeroDivisionError"
    ):
        execute_and_move(notebook, tmp_path)


def test_a_parameter_switches_the_tables_to_fresh_runs(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks" / "tradeoff.ipynb", 4)
    loads = next(k for k, cell in enumerate(notebook.cells) if "load_runs" in cell.source)
    notebook.cells[loads + 1 :] = [nbformat.v4.new_code_cell("print(runs.seed.max())")]
    assert execute_and_move(notebook, tmp_path, fresh_runs=2)[0].text == "2\n"
    assert (tmp_path / "runs" / "tradeoff.csv").exists()


def test_every_study_has_a_chapter():
    assert set(studies.STUDY_NAMES) == set(PAPERS.index) <= {path.stem for path in NOTEBOOKS}
