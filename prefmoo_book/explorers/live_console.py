"""A console in Jupyter. Where a paper planned the session, each stage starts at its values."""

from typing import Any

import ipywidgets

from prefmoo_book.explorers.live_laboratory import RESET
from prefmoo_book.explorers.session import Session
from prefmoo_book.explorers.typed_points import TypedPoints


class LiveConsole(TypedPoints):
    _session: Session | None = None

    def _make_buttons(self) -> list[Any]:
        *buttons, refusal = super()._make_buttons()
        self.buttons[RESET] = ipywidgets.Button(description=RESET, layout={"width": "auto"})
        self.buttons[RESET].on_click(lambda _: self.start_stage())
        return [*buttons, self.buttons[RESET], refusal]

    def _show_scene(self) -> None:
        chosen = {name: self.inputs[name].value for name in self.explorer.choices}
        del chosen["count"]
        session = self.explorer.session_for(**chosen)
        if session is self._session:
            super()._show_scene()
        else:
            self._session, self.refusal.value = session, ""
            self.buttons[RESET].layout.display = None if session.plan else "none"
            self.start_stage()

    def start_stage(self) -> None:
        """Put the controls at the paper's values, or else at the points that were last used."""
        assert self._session is not None
        points, _ = self._session.planned(len(self._session.history) - 1)
        with self._one_redraw():
            self.inputs["count"].value = len(points)
            self._show_scene()
            for name, value in self.scene.start.items():
                if self._session.plan or name != "epsilon":
                    self.inputs[name].value = value

    def _press(self, button: Any) -> None:
        try:
            super()._press(button)
        except BaseException as error:
            # Jupyter would hide the error of a reader's own function in its log.
            self.refusal.value = f"The stage stopped: {str(error) or 'it was interrupted'}"
            if not isinstance(error, KeyboardInterrupt):
                raise
