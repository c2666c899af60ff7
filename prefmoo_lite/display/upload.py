"""A button with which a reader brings a file into a notebook."""

from functools import cached_property
from typing import Any

from prefmoo_lite.display.jupyter import building_site, widget_bundle


class Upload:
    """``content`` is the uploaded file's bytes, or the example's until there is one."""

    def __init__(self, example: bytes) -> None:
        self._example = example

    @cached_property
    def widget(self) -> Any:
        import ipywidgets

        return ipywidgets.FileUpload(description="Your file")

    @property
    def content(self) -> bytes:
        files = self.widget.value if "widget" in vars(self) else ()
        if isinstance(files, dict):  # as ipywidgets 7 holds them
            files = list(files.values())
        return bytes(files[0]["content"]) if files else self._example

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        note = "The upload button appears here when you run this notebook in Jupyter."
        absent = {"text/plain": note, "text/html": f'<p class="pm-absent">{note}</p>'}
        return absent if building_site() else absent | widget_bundle(self.widget, note)
