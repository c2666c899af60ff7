"""Geometric marks for the explanatory figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Arc, Wedge

from prefmoo_lite._types import Floats, Table
from prefmoo_lite.display.plots import draw
from prefmoo_lite.display.style import BLUE, GREY, INK, ORANGE, SKY


def name_points(ax: Any, F: Table, names: Sequence[str], offset: tuple[int, int] = (6, 5)) -> None:
    for point, name in zip(np.atleast_2d(F), names):
        ax.annotate(name, point, xytext=offset, textcoords="offset points", fontsize=10, zorder=9)


def rays(ax: Any, start: Table, ends: Table, label: str | None = None, colour: str = GREY) -> None:
    for end in np.atleast_2d(ends):
        ax.plot(*np.array([start, end]).T, color=colour, linewidth=0.8, zorder=3, label=label)


def hit_front(start: Table, directions: Table, front: Floats) -> Floats:
    """Where lines through ``start`` meet a front, which they may do on either side of it."""
    gaps = front - np.asarray(start)
    return np.array(
        [
            front[(gaps / np.maximum(d, 1e-9)).max(axis=1).argmin()]
            for d in np.atleast_2d(directions)
        ]
    )


def shade_volume(ax: Any, F: Table, corner: Sequence[float], label: str | None = None) -> None:
    """The area that two-objective points dominate, up to a corner."""
    F = np.array(sorted(map(tuple, np.atleast_2d(F))))
    x, y = np.r_[F[:, 0], corner[0]], np.minimum.accumulate(np.r_[F[:, 1], F[-1, 1]])
    ax.fill_between(x, y, corner[1], step="post", color=SKY, alpha=0.35, linewidth=0, label=label)


def cone(ax: Any, apex: Table, angles: Sequence[float] = (0, 0), *, reach: float = 3) -> None:
    """What a point dominates, and what it removes besides at threshold angles (δ₁, δ₂) in degrees.

    The axes must show both objectives on one scale for the angles to look right.
    """
    apex = tuple(apex)
    if len(apex) == 3:
        _solid_cone(ax, np.array(apex), np.tan(np.radians(angles)))
        return
    wedges = [
        (0.0, 90.0, SKY, "dominated", ""),
        (90.0, 90 + angles[0], ORANGE, "also removed", "//"),
        (-angles[1], 0.0, ORANGE, "also removed", "//"),
    ]
    for start, stop, colour, label, hatch in wedges:
        if stop > start:
            # add_artist, unlike add_patch, leaves the axis limits alone.
            ax.add_artist(
                Wedge(
                    apex,
                    reach,
                    start,
                    stop,
                    facecolor=colour,
                    edgecolor=colour,
                    alpha=0.28,
                    linewidth=0,
                    hatch=hatch,
                    label=label,
                )
            )


def _solid_cone(ax: Any, apex: Floats, slopes: Floats, reach: float = 0.6) -> None:
    """Round each axis, the ellipse of losses in the other two objectives that a gain outweighs."""
    turn = np.linspace(0, 2 * np.pi, 40)
    for m in range(3):
        others = [k for k in range(3) if k != m]
        rim = np.ones((len(turn), 3))
        rim[:, others] = np.column_stack([np.cos(turn), np.sin(turn)]) * slopes[others]
        rim = apex + reach * rim
        ax.plot(*rim.T, color=ORANGE, linewidth=1.2, zorder=5, label="widened cone")
        rays(ax, apex, rim[::10], colour=ORANGE)
        rays(ax, apex, apex + reach * np.eye(3)[m], "dominated cone", INK)


def angle_mark(
    ax: Any, apex: Table, start: float, stop: float, name: str, radius: float = 0.25
) -> None:
    ax.add_artist(Arc(tuple(apex), 2 * radius, 2 * radius, theta1=start, theta2=stop, color=INK))
    middle = np.radians((start + stop) / 2)
    where = np.asarray(apex) + 1.25 * radius * np.array([np.cos(middle), np.sin(middle)])
    ax.text(*where, name, ha="center", va="center", fontsize=10)


def unit_square(ax: Any, title: str | None = None, most: float = 1.05) -> None:
    if ax.name == "3d":
        ax.set(xlim=(-0.3, 1.2), ylim=(-0.3, 1.2), zlim=(-0.3, 1.2))
    else:
        ax.set(xlim=(-0.05, most), ylim=(-0.05, most), aspect="equal")
    if title:
        ax.set_title(title, fontsize=10)


def tree(
    ax: Any, F: Floats, step: Any, names: Sequence[str] | None = None, *, numbers: bool = False
) -> None:
    """One step of spanning-tree pruning; ``numbers`` writes degree and STCD by each point."""
    for edge in step.edges:
        ax.plot(*F[edge].T, color=BLUE, linewidth=1, zorder=2)
    draw(ax, np.delete(F, step.rows, axis=0), "removed", "already removed", markersize=5)
    draw(ax, F[step.rows], "large", markersize=5)
    if step.removed is not None:
        ax.plot(
            *F[[step.removed, step.spared]].T,
            color=ORANGE,
            linewidth=5,
            zorder=1,
            label="shortest edge",
        )
        draw(ax, F[step.removed], "chosen", "goes next")
    for row in step.rows:
        text = (names[row] if names else "") + (
            f" {step.degree[row]} | {step.stcd[row]:.2f}" if numbers else ""
        )
        backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
        ax.annotate(
            text.strip(),
            F[row],
            xytext=(0, 7),
            textcoords="offset points",
            ha="center",
            fontsize=8.5,
            bbox=backing,
            zorder=9,
        )
    ax.set_aspect("equal")
    ax.margins(0.14)
