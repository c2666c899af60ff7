"""What a reader meets on opening a notebook: a note, Colab's set-up, and folded plumbing."""

from pathlib import Path
from urllib.parse import quote, urlsplit

import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/lessons/*.ipynb")])
FOLDING_TAGS = {"hide-input", "remove-input", "hide-cell", "remove-cell"}

_NOTE = """\
**To bring the controls to life,** choose *Run*, then *Run All Cells* (in Colab, *Runtime*, then \
*Run all*). Until then you see the results that were stored with this notebook, and a still \
picture of each explorer. Code that only draws or formats is folded: click its first line to \
open it."""
_SET_UP = """\
# Set-up for Google Colab. Anywhere else, this cell does nothing.
import importlib.util
import subprocess
import sys

if "google.colab" in sys.modules and not importlib.util.find_spec("prefmoo_lite"):
    source = "{source}"
    if not source:
        raise ImportError(
            "This copy of the book has no public address. Upload the project as a .zip file, "
            "run `%pip install *.zip vega_datasets` in a new cell, and then run all again."
        )
    subprocess.run([sys.executable, "-m", "pip", "install", source, "vega_datasets"], check=True)
    importlib.invalidate_caches()"""


def repository() -> tuple[str, str]:
    """The address and the branch that _config.yml gives. The address may be empty."""
    settings = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))["repository"]
    return (settings["url"] or "").rstrip("/"), settings["branch"]


def launch_links(path: Path, address: str, branch: str) -> str:
    if urlsplit(address).netloc != "github.com":
        return ""
    project = urlsplit(address).path.strip("/").removesuffix(".git")
    name = path.relative_to(ROOT).as_posix()
    colab = f"https://colab.research.google.com/github/{project}/blob/{branch}/{name}"
    binder = f"https://mybinder.org/v2/gh/{project}/{quote(branch, '')}?urlpath=lab/tree/{name}"
    return f"\n\nWith nothing installed, [open it in Colab]({colab}) or [in Binder]({binder})."


def prepare(notebook: NotebookNode, path: Path, address: str, branch: str) -> None:
    """Write the two opening cells, and fold in Jupyter and Colab whatever the site folds."""
    source = f"git+{address}@{branch}" if address else ""
    opening = [
        new_markdown_cell(_NOTE + launch_links(path, address, branch), id="how-to-run"),
        new_code_cell(_SET_UP.format(source=source), id="colab-set-up", execution_count=1),
    ]
    for cell in opening:
        cell.metadata.tags = ["remove-cell"]
    ours = {cell.id for cell in opening}
    notebook.cells = opening + [cell for cell in notebook.cells if cell.id not in ours]
    for cell in notebook.cells:
        cell.metadata.pop("jupyter", None)
        cell.metadata.pop("cellView", None)
        tags = set(cell.metadata.get("tags", ()))
        if cell.cell_type == "code" and tags & FOLDING_TAGS and "parameters" not in tags:
            cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
