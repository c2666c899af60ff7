"""An explorer that reruns a paper's own experiment."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from prefmoo_lite.display.explorers.controls import Slider
from prefmoo_lite.display.explorers.explorer import Explorer
from prefmoo_lite.display.explorers.scene import Scene

if TYPE_CHECKING:
    from prefmoo_lite.display.explorers.live import Live


class Laboratory(Explorer):
    """Its controls start at the paper's values, and a button puts them back there.

    A move makes one run. If the paper makes more ``runs``, another button makes that many: the
    scene's function then gets the keyword ``runs``, which must default to 1. What that function
    returns as ``"result"`` is the laboratory's ``result``.
    """

    def __init__(
        self, scene: Scene | Callable[..., Scene], caption: str, runs: int = 1, **choices: Slider
    ) -> None:
        super().__init__(scene, caption, **choices)
        self.runs = runs

    @cached_property
    def live(self) -> "Live":
        from prefmoo_lite.display.explorers.live_laboratory import LiveLaboratory

        return LiveLaboratory(self)

    def _stored(self, scenes: list[Scene]) -> dict[str, Any]:
        return super()._stored(scenes) | {"laboratory": True}
