"""A Sphinx extension for what _config.yml cannot say."""

import os
import shutil
from pathlib import Path
from typing import Any

from sphinx.util import logging
from sphinx.util.parallel import make_chunks

from prefmoo_lite.display.explorers.site import WEB, plotly_script

_SCRIPTS = ("parts.js", "formulas.js", "site.js")


def _add_buttons_if_hosted(app: Any, config: Any) -> None:
    """The theme would fail, or show dead links, if these were on without a repository."""
    options = config.html_theme_options
    if options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"].update(
            binderhub_url="https://mybinder.org",
            colab_url="https://colab.research.google.com",
            notebook_interface="jupyterlab",
        )


def _copy_scripts(app: Any) -> None:
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    for source in (plotly_script(), *(WEB / name for name in (*_SCRIPTS, "explorer.css"))):
        shutil.copyfile(source, static / source.name)


def _load_scripts_where_needed(app: Any, page: str, _: str, context: Any, __: Any) -> None:
    if "pm-explorer" in context.get("body", ""):
        app.add_css_file("explorer.css")
        for name in (plotly_script().name, *_SCRIPTS):
            app.add_js_file(name, loading_method="defer")


def _refuse_tracebacks(_app: Any, page: str, _: str, context: Any, __: Any) -> None:
    """An error in showing a cell's value does not stop its notebook, and would be published."""
    if 'class="output traceback' in context.get("body", ""):
        logging.getLogger(__name__).warning("a cell shows a traceback", location=page)


def _run_two_notebooks_at_once(app: Any, _: Any, pages: list[str]) -> None:
    """Sphinx cuts the list into batches for its processes, so deal the notebooks among them."""
    if len(pages) < 2 or (os.cpu_count() or 1) < 2:
        return
    app.parallel = 2
    # Those for MathJax, numbering and LaTeX keep nothing while pages are read, but do not say so.
    for extension in app.extensions.values():
        if extension.parallel_read_safe is None:
            extension.parallel_read_safe = True
    notebooks = [page for page in pages if page.startswith("notebooks/")]
    prose = [page for page in pages if page not in notebooks]
    first, size = notebooks[::2], len(make_chunks(pages, app.parallel)[0])
    filling = max(0, size - len(first))
    pages[:] = [*first, *prose[:filling], *notebooks[1::2], *prose[filling:]]


def _write_in_one_process(app: Any, _: Any) -> None:
    app.parallel = 1


def setup(app: Any) -> dict[str, bool]:
    # The notebooks' kernels inherit this, and their explorers then store numbers for the site.
    os.environ["PREFMOO_SITE"] = "1"
    os.environ["TQDM_DISABLE"] = "1"  # a progress bar would be printed into the page
    app.connect("config-inited", _add_buttons_if_hosted, priority=100)
    app.connect("builder-inited", _copy_scripts)
    app.connect("env-before-read-docs", _run_two_notebooks_at_once)
    app.connect("env-updated", _write_in_one_process)
    app.connect("html-page-context", _load_scripts_where_needed)
    app.connect("html-page-context", _refuse_tracebacks)
    return {"parallel_read_safe": True}
