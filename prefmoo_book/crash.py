"""The lessons' running case: its units, and a sketch of the car's front frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import FancyBboxPatch, Rectangle

from prefmoo_book.charts import blank
from prefmoo_lite._types import Floats, Table
from prefmoo_lite.display.style import BLUE, GREY, INK, PALE, RED, objective_names, subscript

_WITH_UNITS = {
    "mass": "mass (kg)",
    "deceleration": "deceleration measure",
    "intrusion": "intrusion (m)",
}
# Each member on the car's left, and where its name goes. The right is its mirror image.
_MEMBERS = (
    (((1.0, 0.0), (1.05, 0.8), (1.3, 1.5)), (0.8, -0.32)),
    (((1.2, 0.85), (2.9, 0.85)), (2.0, 0.5)),
    (((3.05, 0.85), (4.0, 0.85), (4.9, 0.55)), (3.6, 1.18)),
    (((2.0, 1.55), (4.9, 1.55)), (4.3, 1.9)),
    (((3.0, 0.0), (3.0, 0.68)), (3.15, 0.0)),
)


def axis_names(problem: Any) -> list[str]:
    """A problem's objectives as axis labels."""
    if problem.name == "crash":
        return [_WITH_UNITS[name] for name in problem.names]
    numbered = problem.names == tuple(f"f{m + 1}" for m in range(problem.n_obj))
    return objective_names(problem.n_obj) if numbered else list(problem.names)


def labelled(F: Table, problem: Any) -> pd.DataFrame:
    """Objective values as a table whose columns are the problem's axis labels."""
    return pd.DataFrame(F, columns=axis_names(problem))


def member_outline(j: int, thickness: float, side: int) -> Floats:
    """The corners of member j of the sketch, on the car's left (side 1) or right (side -1)."""
    path = np.array(_MEMBERS[j][0])
    along = np.gradient(path, axis=0)
    across = along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)
    half = 0.05 * thickness * across
    return np.vstack([path + half, (path - half)[::-1], path[0] + half[0]]) * (1, side)


def draw_frame(t: Sequence[float] | None = None) -> Any:
    """The front of a car from above. Given thicknesses, in mm, set the widths of its members."""
    figure, ax = blank(3.3, 6)
    ax.set(xlim=(-1.5, 7.4), ylim=(-2.45, 2.35), aspect="equal")
    body: Any = {
        "boxstyle": "round,pad=0,rounding_size=0.8",
        "facecolor": "0.96",
        "edgecolor": PALE,
    }
    ax.add_patch(FancyBboxPatch((0.75, -1.75), 8, 3.5, **body))
    for wheel in (-2.0, 1.72):
        ax.add_patch(Rectangle((2.1, wheel), 1.2, 0.28, color=GREY, zorder=0))
    ax.add_patch(Rectangle((-1.4, -2), 0.35, 4, facecolor="none", edgecolor=GREY, hatch="///"))
    ax.annotate("", (-0.95, 1.2), (0.5, 1.2), arrowprops={"arrowstyle": "-|>", "color": INK})
    ax.text(-1.2, -2.3, "wall", ha="center", fontsize=10)
    ax.plot([5.05, 5.05], [-1.7, 1.7], color=RED, linewidth=2.5, linestyle="--")
    ax.text(5.25, -0.9, "toe board", color=RED, fontsize=10)
    ax.text(6.3, 0.5, "passengers", ha="center", fontsize=10, color=GREY)
    for j, (path, place) in enumerate(_MEMBERS):
        x, y = zip(*path)
        look = {"color": BLUE, "linewidth": 2.6 * (2 if t is None else t[j])}
        for side in (1, -1):
            ax.plot(x, [side * value for value in y], solid_capstyle="butt", **look)
        name = f"t{subscript(j + 1)}" + ("" if t is None else f" = {t[j]:.2f}")
        ax.text(*place, name, ha={0: "right", 4: "left"}.get(j, "center"), va="center", fontsize=10)
    return figure
