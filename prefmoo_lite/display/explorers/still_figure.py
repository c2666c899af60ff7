"""A picture that is drawn again after each move, for hosts where the live plot cannot run."""

import re
import sys
from importlib.metadata import PackageNotFoundError, version

import ipywidgets

from prefmoo_lite.display.explorers.drawing import STILL_DPI, still
from prefmoo_lite.display.explorers.formulas import Numbers
from prefmoo_lite.display.explorers.scene import Scene
from prefmoo_lite.display.plots import to_image

_OLDEST = {"ipywidgets": (8, 1), "anywidget": (0, 11), "plotly": (7, 2)}


def can_run_live_plots() -> bool:
    """Colab has a widget manager of its own, on which the live plot has not been tried."""
    try:
        found = {name: tuple(map(int, re.findall(r"\d+", version(name)))) for name in _OLDEST}
    except PackageNotFoundError:
        return False
    return "google.colab" not in sys.modules and all(found[n] >= _OLDEST[n] for n in found)


class StillFigure(ipywidgets.Image):
    def __init__(self, scene: Scene) -> None:
        super().__init__(format="png", layout={"max_width": "100%", "align_self": "flex-start"})
        self._scene = scene

    def draw(self, numbers: Numbers, _handles: list[list[float]]) -> None:
        self.value = to_image(still(self._scene, numbers), STILL_DPI, "png")
