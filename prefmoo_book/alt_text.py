"""Words for a reader who cannot see a figure, taken from the figure itself."""

from collections.abc import Iterable
from typing import Any

import numpy as np

_MOST_ITEMS = 12


def describe(figure: Any) -> str:
    """What kind of picture it is, its panels and axes, its series, and the labels written in it.

    >>> import prefmoo_book as book
    >>> figure, ax = book.panels(names=["cost", "risk"])
    >>> book.draw(ax, [(1, 9), (2, 4), (6, 1)], label="front")
    >>> book.draw(ax, (3, 3), "reference", "reference point")
    >>> print(describe(figure))
    Plot of risk against cost. It shows front, 3 points from 1 to 6 across and 1 to 9 up;
    reference point, at (3, 3).
    """
    panels = [ax for ax in figure.axes if ax.get_visible() and ax.get_label() != "<colorbar>"]
    panels = [ax for ax in panels if ax.has_data() or ax.texts]
    # Panels that share an axis name it only once, at the edge.
    kinds = [_kind(ax) for ax in panels if ax.get_xlabel() and ax.get_ylabel()]
    series = [
        label + (_extent(ax, handle) if len(panels) == 1 else "")
        for ax in panels
        for handle, label in zip(*ax.get_legend_handles_labels())
    ]
    parts = {
        f"{len(panels)} panels: " * (len(panels) > 1): kinds or map(_kind, panels),
        "Titles: ": (ax.get_title() or ax.get_title("left") for ax in panels),
        "It shows ": series,
        "Labels: ": (text.get_text() for ax in panels for text in ax.texts),
    }
    text = " ".join(f"{start}{items}." for start in parts if (items := _listed(parts[start])))
    return text[:1].upper() + text[1:]


def _kind(ax: Any) -> str:
    across, up = ax.get_xlabel(), ax.get_ylabel()
    if ax.name == "3d":
        return f"3D plot of {across}, {up} and {ax.get_zlabel()}"
    if not ax.axison:
        return "diagram"
    if (across, up) == ("objective", "value"):
        return "parallel coordinates, with a line for each solution"
    has_bars = any(type(part).__name__ == "BarContainer" for part in ax.containers)
    kind = "bar chart" if has_bars else "colour map" if ax.images else "plot"
    if up and across:
        return f"{kind} of {up} against {across}"
    return f"{kind} with the axis “{up or across}”" if up or across else kind


def _extent(ax: Any, handle: Any) -> str:
    """Where a series of points lies in a plane."""
    is_plain = ax.name == "rectilinear" and ax.get_xscale() == ax.get_yscale() == "linear"
    if not is_plain or handle not in ax.lines:
        return ""
    points = handle.get_xydata()
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) == 0 or handle.get_linestyle() != "None" or not ax.get_ylabel():
        return ""
    # Two or three digits of an axis's length are as much as the eye would read from it.
    digits = [2 - int(np.floor(np.log10(np.ptp(ends)))) for ends in (ax.get_xlim(), ax.get_ylim())]
    (left, right), (low, high) = (
        [f"{round(float(end), places) + 0.0:g}" for end in (values.min(), values.max())]
        for values, places in zip(points.T, digits)
    )
    if (left, low) == (right, high):
        return f", at ({left}, {low})"
    return f", {len(points)} points from {left} to {right} across and {low} to {high} up"


def _listed(items: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(" ".join(item.replace("$", "").split()) for item in items))
    distinct = [item for item in distinct if item]
    return "; ".join(distinct[:_MOST_ITEMS]) + "; and more" * (len(distinct) > _MOST_ITEMS)
