import pandas as pd
import pytest

from prefmoo_book.explorers import Choice, Handle, Laboratory, Layer, Panel, Scene, Slider
from prefmoo_book.explorers.live_laboratory import RESET, RUN


@pytest.fixture
def calls():
    return []


@pytest.fixture
def lab(calls):
    def scene(case):
        def compute(x, runs=1):
            calls.append((case, x, runs))
            if x == 0.13:
                raise KeyboardInterrupt
            return {"dot": (x, x), "table": pd.DataFrame({"<b>": [x]}), "result": calls[-1]}

        layers = [Layer("dot"), Layer("grip")]
        panels = [Panel("xy", [(0, 1)] * 2, layers, title=title) for title in "abcd"]
        x = Slider("x", [0.25, 0.5], 0.5, between=(0, 1, 0.01))
        handles, slow = [Handle("grip", "x", 0.5)], case == "slow"
        return Scene(panels, compute, {"x": x}, handles=handles, columns=3, slow=slow)

    return Laboratory(scene, "A caption.", runs=30, case=Choice("case", ["quick", "slow"]))


def test_a_move_makes_one_run_and_the_buttons_do_as_they_say(lab, calls):
    lab.set(x=0.8405)
    assert lab.result == ("quick", 0.8405, 1) and "&lt;b&gt;" in lab.live.note.value
    lab.live.buttons["Make the paper's 30 runs"].click()
    lab.live.drag(0, (0.333, 0))
    lab.live.buttons[RESET].click()
    assert [call[1:] for call in calls] == [
        (0.5, 1),
        (0.8405, 1),
        (0.8405, 30),
        (0.33, 1),
        (0.5, 1),
    ]


def test_a_slow_case_waits_for_its_button_and_keeps_no_stale_result(lab, calls):
    lab.set(x=0.7)
    lab.set(case="slow")
    assert lab.result is None and lab.live.settings == {"x": 0.5} and len(calls) == 2
    lab.live.buttons[RUN].click()
    assert lab.result == ("slow", 0.5, 1)


def test_an_interrupted_run_says_so(lab):
    lab.set(x=0.13)
    assert lab.result is None and "interrupted" in lab.live.note.value


@pytest.mark.parametrize(
    ("settings", "message"), [({"y": 1}, "case.*x"), ({"x": 2}, "x must"), ({"case": 1}, "quick")]
)
def test_a_wrong_setting_is_named(lab, settings, message):
    with pytest.raises(ValueError, match=message):
        lab.set(**settings)


def test_the_site_stores_the_selection(lab, calls):
    assert '"laboratory":true' in lab.static_html()
    assert set(calls) == {(case, x, 1) for case in ("quick", "slow") for x in (0.25, 0.5)}


def test_the_site_gets_the_result_without_making_widgets(lab, monkeypatch):
    monkeypatch.setenv("PREFMOO_SITE", "1")
    assert lab.result == ("quick", 0.5, 1) and "live" not in vars(lab)
