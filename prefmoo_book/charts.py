"""Blank figures, and charts of steps."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from prefmoo_lite.display.plots import label_axes
from prefmoo_lite.display.style import BLUE, INK

_BOX = {"boxstyle": "round,pad=0.45", "facecolor": "#E6F1F8", "edgecolor": BLUE}
_ARROW = {"arrowstyle": "-|>", "color": INK}


def blank(height: float, width: float = 5.6) -> tuple[Any, Any]:
    figure = Figure(figsize=(width, height), layout="constrained", facecolor="white")
    ax = figure.subplots()
    ax.set_axis_off()
    return figure, ax


def views(name_lists: Sequence[Sequence[str]]) -> tuple[Any, list[Any]]:
    """Four panels, each with its own two or three objectives."""
    figure = Figure(figsize=(7.4, 6.2), layout="constrained", facecolor="white")
    for k, names in enumerate(name_lists):
        label_axes(
            figure.add_subplot(2, 2, k + 1, projection="3d" if len(names) == 3 else None), names
        )
    return figure, figure.axes


def flow(steps: Sequence[str], loop: tuple[int, int, str] | None = None) -> Any:
    """Steps from top to bottom; ``loop`` is (from, back to, its label)."""
    figure, ax = blank(0.58 * len(steps))
    ax.set(xlim=(-1, 1.25 if loop else 1), ylim=(len(steps) - 0.5, -0.5))
    for k, step in enumerate(steps):
        ax.text(0, k, step, ha="center", va="center", fontsize=9.5, bbox=_BOX, zorder=3)
        if k:
            ax.annotate("", (0, k - 0.22), (0, k - 0.78), arrowprops=_ARROW)
    if loop:
        start, target, label = loop
        ax.plot([0, 1.05, 1.05], [start, start, target], color=INK, linewidth=1)
        edge = min(0.95, 0.0155 * len(steps[target]) + 0.05)
        ax.annotate("", (edge, target), (1.06, target), arrowprops=_ARROW)
        ax.text(
            1.12, (start + target) / 2, label, rotation=90, ha="center", va="center", fontsize=9
        )
    return figure
