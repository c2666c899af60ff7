"""In Jupyter, a line of text for each reference point, where its sliders would be too many."""

import re
from typing import Any

import ipywidgets

from prefmoo_book.explorers.formulas import Numbers, Settings
from prefmoo_book.explorers.live import Live
from prefmoo_book.explorers.objective_space import Level
from prefmoo_lite._checks import as_number

_MOST_SLIDERS = 3  # for one point, and also the most points that get sliders


class TypedPoints(Live):
    """``fields`` has each point's text. ``set`` also takes ``points``, a list of whole points.

    The explorer must have a choice ``count``, for the number of points.
    """

    def __init__(self, explorer: Any) -> None:
        self.fields: list[Any] = []
        self.complaint = ipywidgets.Label()
        super().__init__(explorer)

    @property
    def _levels(self) -> list[list[str]]:
        """The names of each point's controls."""
        points: dict[int, list[str]] = {}
        for name, control in self.scene.controls.items():
            if isinstance(control, Level):
                points.setdefault(control.point, []).append(name)
        return list(points.values())

    def set(self, settings: Settings) -> None:
        others = {name: value for name, value in settings.items() if name != "points"}
        points = settings.get("points", ())
        with self._one_redraw():
            super().set(others | ({"count": len(points)} if "points" in settings else {}))
            checked = [self._checked(k, point) for k, point in enumerate(points)]
            super().set({name: value for point in checked for name, value in point.items()})

    def _checked(self, point: int, values: Any) -> Settings:
        names = self._levels[point]
        if len(values) != len(names):
            raise ValueError(f"point {point + 1} needs {len(names)} values, got {len(values)}")
        sliders = [self.inputs[name] for name in names]
        return {
            name: as_number(value, slider.description, slider.min, slider.max)
            for name, slider, value in zip(names, sliders, values)
        }

    def _arranged(self, choices: list[Any], plot: list[Any], controls: list[Any]) -> list[Any]:
        levels = self._levels
        for field in self.fields:
            field.close()
        self.fields = []
        if max(len(levels), len(levels[0])) > _MOST_SLIDERS:
            self.fields = [self._field(point) for point in range(len(levels))]
            sliders = [self._rows[name] for names in levels for name in names]
            controls = [*self.fields, self.complaint, *(c for c in controls if c not in sliders)]
        return super()._arranged(choices, plot, controls)

    def _field(self, point: int) -> Any:
        look = {"description": f"point {point + 1}", "layout": {"width": "98%"}}
        field = ipywidgets.Text(self._text(point), continuous_update=False, **look)
        field.observe(lambda change: self._typed(point, change.new), names="value")
        return field

    def _text(self, point: int) -> str:
        return ", ".join(f"{self.inputs[name].value:.10g}" for name in self._levels[point])

    def _typed(self, point: int, text: str) -> None:
        self.complaint.value = ""
        if text == self._text(point):
            return
        try:
            settings = self._checked(point, list(map(_number, re.findall(r"[^\s,;()\[\]]+", text))))
        except ValueError as complaint:
            self.complaint.value = f"Not changed: {complaint}."
        else:
            self.set(settings)

    def _draw(self, numbers: Numbers) -> None:
        super()._draw(numbers)
        for point, field in enumerate(self.fields):
            field.value = self._text(point)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None
