"""Notebooks that run alone, among the versions that Google Colab ships."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from refresh.opening import prepare
from tests.helpers import ROOT
from tests.install.environments import add_kernel, run, run_notebook
from tests.notebooks import NOTEBOOKS, count_explorers

pytestmark = pytest.mark.install
# From pip-freeze.txt in the repository googlecolab/backend-info. It has Python 3.13.
SHIPPED = (
    "ipykernel==6.17.1 ipython==7.34.0 plotly==5.24.1 numba==0.61.2 numpy==2.1.3 scipy==1.16.3 "
    "pandas==2.2.3 matplotlib==3.10.0 ipython_genutils psygnal"
)
WIDGETS = "ipywidgets==7.7.1 anywidget==0.9.21"  # without the front ends, which Colab replaces
# Between them, these use a laboratory, the console, the table's page and the upload button.
SOME = "06-tradeoff wasfga from-a-table your-own-problem"
NAMES = os.environ.get("COLAB_NOTEBOOKS", SOME).split()
_AS_IN_COLAB = """
import sys, types
import matplotlib.pyplot, numpy, pandas
sys.modules["google.colab"] = types.ModuleType("google.colab")
"""


def nearest_python():
    """Colab's own, if it is here. pyenv puts a command on the PATH even when it cannot run."""
    found = shutil.which("python3.13")
    works = found and subprocess.run([found, "-V"], capture_output=True).returncode == 0
    return found if works else sys.executable


def test_a_notebook_installs_the_package_and_runs_with_no_restart(clone, tmp_path):
    run(nearest_python(), "-m", "venv", tmp_path / "env")
    scripts = tmp_path / "env" / "bin"
    run(scripts / "pip", "install", *SHIPPED.split())
    run(scripts / "pip", "install", "--no-deps", *WIDGETS.split())
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= add_kernel(scripts, tmp_path) | {"TQDM_DISABLE": "1"}
    shipped = set(run(scripts / "pip", "freeze", env=environment).splitlines())
    commit = run("git", "rev-parse", "HEAD", cwd=clone).strip()
    driver = (ROOT / "tests" / "controls.py").read_text() + "\nmove_every_control()"

    chosen = [path for path in NOTEBOOKS if path.stem in NAMES or NAMES == ["all"]]
    assert len(chosen) >= len(NAMES)
    for path in chosen:
        notebook, alone = nbformat.read(path, 4), tmp_path / path.stem / path.name
        prepare(notebook, path, clone.as_uri(), commit)
        notebook.cells = [new_code_cell(_AS_IN_COLAB), *notebook.cells, new_code_cell(driver)]
        alone.parent.mkdir()
        nbformat.write(notebook, alone)
        run_notebook(alone, alone, environment)
        outputs = [out for cell in nbformat.read(alone, 4).cells for out in cell.get("outputs", ())]
        assert not [out for out in outputs if "ename" in out or out.get("name") == "stderr"], path
        assert outputs[-1].text == f"{count_explorers(path)} explorers\n"
    # A library that was replaced under a running kernel would need a restart.
    assert shipped < set(run(scripts / "pip", "freeze", env=environment).splitlines())
