"""An explorer on the site: its descriptions and stored numbers, for ``web/site.js`` to draw."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from importlib.resources import files
from itertools import product
from typing import Any

from prefmoo_book.explorers.drawing import plotly_figure, still
from prefmoo_book.explorers.scene import Layer, Scene
from prefmoo_book.page import image_tag
from prefmoo_lite.display.browser import CONFIG, STILL_DPI, json_script
from prefmoo_lite.display.packing import pack

WEB = files("prefmoo_book") / "web"


def readout_html(numbers: Mapping[str, Any]) -> str:
    """What stands under a plot: its note, and its table if it has one."""
    note = escape(numbers["note"]).replace("\n", "<br>")
    if "table" not in numbers:
        return f"<p>{note}</p>"
    rows = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in row) + "</tr>"
        for k, row in enumerate(numbers["table"])
        for tag in ["td" if k else "th"]
    )
    return f'<p>{note}</p><div class="pm-readout"><table>{rows}</table></div>'


def stored_frames(scene: Scene) -> str:
    grid = product(*(scene.controls[name].stored for name in scene.inputs))
    return pack((scene.computed(dict(zip(scene.inputs, values))) for values in grid), scene.bits)


def describe(scene: Scene) -> dict[str, Any]:
    dragged = {name for handle in scene.handles for name in handle.wanted((0, 0))}
    if any(scene.controls[name].stored != scene.controls[name].values for name in dragged):
        first, *others = scene.panels
        layers = [*first.layers, Layer("nearest stored", "ring", size=19, hover=False)]
        scene = replace(scene, panels=[replace(first, layers=layers), *others])
    return plotly_figure(scene) | {
        "controls": {name: control.describe() for name, control in scene.controls.items()},
        "inputs": scene.inputs,
        "handles": [{"layer": handle.layer, "axes": handle.axes} for handle in scene.handles],
        "pick": scene.pick and scene.pick._asdict(),
        "formula": scene.formula,
        "narrow": plotly_figure(replace(scene, columns=2))["layout"] if scene.columns > 2 else None,
    }


def page_html(caption: str, scenes: Sequence[Scene], first: int, data: Mapping[str, Any]) -> str:
    """Each scene that needs WebGL gets a still of its own, besides the one shown first."""
    stills = []
    for number, scene in enumerate(scenes):
        if number == first or len(scene.panels[0].names) == 3:
            numbers = scene.numbers(scene.start)
            stills.append(
                f'<div class="pm-still" data-scene="{number}"{" hidden" * (number != first)}>'
                f"{image_tag(still(scene, numbers), caption.split('. ')[0], STILL_DPI)}"
                f"{readout_html(numbers)}</div>"
            )
    described = {"scenes": [describe(scene) for scene in scenes], "config": CONFIG, **data}
    return (
        '<figure class="pm-exhibit pm-explorer tex2jax_ignore mathjax_ignore">'
        + "".join(stills)
        + f"<figcaption><strong>Explorer.</strong> {escape(caption)}</figcaption>"
        + f"{json_script(described)}</figure>"
    )
