"""The book's plots, tables and explorers: the only user of matplotlib, plotly and ipywidgets.

These helpers serve the notebooks and may change with them.
"""

from prefmoo_lite.display.crash import axis_names, draw_frame, labelled
from prefmoo_lite.display.explorers import Choice, Console, Explorer, Slider
from prefmoo_lite.display.jupyter import fold_answer
from prefmoo_lite.display.page import figure, say, table, usually
from prefmoo_lite.display.plots import draw, draw_result, panels
from prefmoo_lite.display.tables import (
    beside_paper,
    case_name,
    folded,
    links,
    mean_and_sd,
    stacked,
    verdict_key,
)
from prefmoo_lite.display.upload import Upload

__all__ = [
    "Choice",
    "Console",
    "Explorer",
    "Slider",
    "Upload",
    "axis_names",
    "beside_paper",
    "case_name",
    "draw",
    "draw_frame",
    "draw_result",
    "figure",
    "fold_answer",
    "folded",
    "labelled",
    "links",
    "mean_and_sd",
    "panels",
    "say",
    "stacked",
    "table",
    "usually",
    "verdict_key",
]
