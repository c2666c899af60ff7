"""The page of `prefmoo explore`, opened from a file as its reader would."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import prefmoo_lite as pm
from prefmoo_lite.cli import main
from tests.browser.lab import PATIENCE, jupyterlab, run_all
from tests.helpers import on_sphere

pytestmark = pytest.mark.browser
FRAME = pd.DataFrame(on_sphere(200) * (1000, -1, 1e-3), columns=["cost", "gain", "risk"])
LISTED = "[aria-label='Rows, best first'] tbody tr"


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page. At the end, none may have had an error, a dialog or a request of its own."""
    contexts, trouble = [], []

    def show(made=None, **settings):
        path = tmp_path / "page.html"
        if made is not None:
            made.save(path)
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1300, "height": 1300}} | settings)
        )
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: trouble.append(dialog.dismiss()))
        page.on("console", lambda said: said.type == "error" and trouble.append(said.text))
        page.on("request", lambda sent: sent.url == path.as_uri() or trouble.append(sent.url))
        page.goto(path.as_uri())
        if settings.get("java_script_enabled", True):
            page.locator(".pm-grip").first.wait_for()
        return page

    yield show
    for context in contexts:
        context.close()
    assert trouble == []


def expect_rows(page, rows):
    expect(page.locator(f"{LISTED} th")).to_have_text([f"row {row}" for row in rows[:25]])


def drag(page, grip, right, down):
    box = grip.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def saved(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="as CSV").click()
    return download.value.path()


@pytest.mark.parametrize("tied", [False, True])
def test_the_order_for_a_wish_is_rank_references(show, tied):
    frame = FRAME.round({"cost": -2, "gain": 1, "risk": 4}).assign(same=1) if tied else FRAME
    page, rng = show(pm.explore(frame, maximize="gain")), np.random.default_rng(1)
    expect(page.locator(".pm-best")).to_have_text(f"row {pm.knee(frame, maximize='gain')}")
    for named in (FRAME.columns, ["cost"], ["gain", "risk"], FRAME.columns, ["gain"]):
        wish = {name: float(frame[name].mean() * rng.uniform(0, 2)) for name in named}
        for name in FRAME:
            page.get_by_label(f"Aspiration level for {name}", exact=True).fill(
                str(wish.get(name, ""))
            )
        order = pm.rank_reference(frame, wish, maximize="gain")
        expect_rows(page, order)
        expect(page.locator(".pm-best")).to_have_text(f"row {order[0]}")


def test_dragging_the_star_and_a_brush(show):
    page = show(pm.explore(FRAME, maximize="gain"))
    drag(page, page.locator(".pm-plot").last.locator(".pm-grip"), 200, 100)
    drag(page, page.locator(".pm-grip").nth(1), 0, 120)
    expect(page.get_by_label("cost to")).not_to_have_value("")
    most = float(page.get_by_label("cost to").input_value())
    wish = {
        name: float(page.get_by_label(f"Aspiration level for {name}", exact=True).input_value())
        for name in ("cost", "gain")
    }
    inside = [i for i in pm.rank_reference(FRAME, wish, maximize="gain") if FRAME.cost[i] <= most]
    assert 20 < len(inside) < 180
    expect(page.locator(".pm-count")).to_have_text(f"{len(inside)} of 200 rows in range.")
    expect_rows(page, inside)
    np.testing.assert_array_equal(pm.read_front(saved(page)), FRAME.iloc[inside])
    page.get_by_label("cost from").fill("5000")
    expect(page.locator(".pm-verdict")).to_contain_text("No row lies in these ranges")


def test_shortening_and_pinning_by_keyboard(show):
    wish = (500, -0.5, 0.0005)
    page = show(pm.explore(FRAME, wish, maximize="gain"))
    page.get_by_label("Shorten to").focus()
    for key in ["Home", *["ArrowRight"] * 5]:
        page.keyboard.press(key)
    few = set(pm.shortlist(FRAME, 6, maximize="gain"))
    listed = [row for row in pm.rank_reference(FRAME, wish, maximize="gain") if row in few]
    expect_rows(page, listed)

    page.locator(f"{LISTED} input").first.focus()
    for count in (1, 2):
        page.keyboard.press("Space")
        expect(page.get_by_role("button", name=f"Save {count} pinned")).to_be_visible()
        page.keyboard.press("Tab")
    first, second = FRAME.cost[listed[:2]]
    difference = f"{abs(first - second):.6g} {'better' if second < first else 'worse'}"
    expect(page.get_by_label("Pinned rows")).to_contain_text(difference)
    assert pd.read_csv(saved(page)).cost.tolist() == pytest.approx([first, second])

    page.get_by_label("cost to").press("ArrowDown")
    page.get_by_label("cost from").fill("500")
    expect(page.locator(".pm-count")).to_contain_text("shortened to 6 that lie far apart")
    assert (
        np.array(page.locator(f"{LISTED} td:nth-child(2)").all_inner_texts(), float) >= 500
    ).all()


def test_text_stays_text_in_the_page_and_in_what_it_saves(show, tmp_path):
    names = ["<script>alert(1)</script>", "=1+1", 'a "b", c', "<img src=x onerror=alert(1)>"]
    table = pd.DataFrame({"name": names, "<b>x</b>": ["-1.50", "2", "3", "4"], "@y": [9, 3, 2, 1]})
    table.to_csv(tmp_path / "in.csv", index=False)
    assert main(["explore", str(tmp_path / "in.csv"), "--output", str(tmp_path / "page.html")]) == 0
    page = show()
    for name in names:
        page.locator(LISTED).get_by_label(f"Pin {name}").check()
    expect(page.locator(".xtitle")).to_have_text("<b>x</b>")
    expect(page.get_by_role("button", name="Save 4 pinned")).to_be_visible()
    back = pd.read_csv(saved(page), dtype=str)
    assert list(back) == ["name", "<b>x</b>", "'@y"] and back.iloc[0, 1] == "-1.50"
    assert back.name.tolist() == [names[0], "'=1+1", *names[2:]]


@pytest.mark.parametrize(
    "F", [[(1, 2)], [(1,), (1,)], on_sphere(30, 9)], ids=["row", "column", "9"]
)
def test_any_shape_fits_a_phone_in_the_dark(show, F):
    page = show(pm.explore(F), viewport={"width": 390, "height": 800}, color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(page.locator(".pm-best")).to_have_text(f"row {pm.knee(F)}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_without_javascript_a_table_stands_in(show):
    page = show(pm.explore(FRAME, maximize="gain"), java_script_enabled=False)
    best = FRAME.cost[pm.knee(FRAME, maximize="gain")]
    expect(page.locator(".pm-still td").first).to_have_text(str(best))


def test_in_a_notebook_the_frame_fits_the_page_and_follows_the_theme(page):
    frame = pm.explore(FRAME, maximize="gain")._repr_html_()
    page.set_content(f'<body data-jp-theme-light="false">{frame}</body>')
    inner = page.frame_locator("iframe")
    expect(inner.locator(".pm-best")).to_be_visible()
    expect(inner.locator("html")).to_have_attribute("data-theme", "dark")
    page.wait_for_function("() => document.querySelector('iframe').offsetHeight > 1000")


def test_in_jupyterlab(page, tmp_path):
    with jupyterlab(tmp_path) as lab:
        run_all(page, lab, "from-a-table")
        inner = page.frame_locator("iframe[title^='Cars']")
        inner.get_by_label("mpg from").fill("46", timeout=PATIENCE)
        expect(inner.locator(".pm-best")).to_contain_text("mazda glc", timeout=PATIENCE)
        with page.expect_download() as download:
            inner.get_by_role("button", name="as CSV").click()
        assert pd.read_csv(download.value.path()).mpg.tolist() == [46.6]


def test_the_chapter_shows_the_cars(page, site):
    page.goto(f"{site}/notebooks/from-a-table.html")
    expect(page.locator(".pm-best")).to_be_visible()
    expect(page.locator(".pm-explorer-table .pm-still")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".pm-explorer-table .pm-still")).to_be_visible()
    expect(page.locator(".pm-best")).to_be_hidden()
    assert page.outside == []
