"""The examples in the README and the reference pages do what those pages say."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import prefmoo_lite as pm
from prefmoo_lite.cli import main
from tests.arithmetic import same_arithmetic
from tests.helpers import ROOT


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def read(*lines, **options):
    return pm.read_front(io.BytesIO("\n".join(lines).encode()), **options)


def test_the_readmes_example_prints_what_is_shown(capsys):
    exec(blocks("README.md", "python")[0], {})
    printed, shown = capsys.readouterr().out, blocks("README.md", "text")[0]
    if same_arithmetic():
        assert printed == shown
    # With any arithmetic, the designs are squares between the two aspiration levels, and the best
    # falls equally short of both, as shares of the ranges: (4s - 20) / 32 = (36 - s * s) / 80.
    side = np.sqrt(111) - 5
    for output in (printed, shown):
        rows = [line.split()[1:] for line in output.splitlines() if line[0].isdigit()]
        fence, area, *_ = np.array(rows, dtype=float).T
        assert len(rows) == 1 + 5 and np.ptp(fence) > 2
        assert (fence[0], area[0]) == pytest.approx((4 * side, side**2), abs=0.5)
        assert area == pytest.approx((fence / 4) ** 2, abs=0.5)
        assert (fence >= 20).all() and (area <= 36).all()


SESSIONS = [text for text in blocks("book/command-line.md", "console") if text.startswith("$ ")]


@pytest.mark.parametrize("session", SESSIONS, ids=lambda session: session.split()[2])
def test_a_command_prints_what_is_shown(session, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "designs.csv").write_text(blocks("book/command-line.md", "text")[0])
    command, _, shown = session.partition("\n")
    assert main(shlex.split(command)[2:]) == 0
    assert "".join(capsys.readouterr()) == shown


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_examples_for_simulators_run_as_described():
    page = {}
    setting, failing, *others = blocks("book/simulators.md", "python")
    exec(setting + failing, page)
    assert page["result"].failures > 0 and page["result"].evaluations > 400
    exec("".join(others), page)
    problem, method = page["problem"], page["method"]
    assert np.array_equal(page["run"].result.F, pm.optimize(problem, method, 2, seed=1).F)
    assert pm.optimize(problem, method, evaluations=250, seed=1).evaluations == 240


def test_tables_of_values_are_matched_as_the_manual_says():
    def told(columns, index=None):
        problem = pm.Problem(None, [1, 1], [10, 10], 2, names=["cost", "sag"])
        run = pm.Run(problem, pm.NSGA2(pop_size=4), seed=1)
        run.ask()
        run.tell(pd.DataFrame(columns, index=index or range(4)))
        return run.result.F.tolist()

    assert (
        told({"Sag": 2.0, "note": "x", "Cost": 1.0})[0] == told({"a": 1.0, "b": 2.0})[0] == [1, 2]
    )
    with pytest.raises(ValueError, match="sag"):
        told({"sag": 2.0, "price": 1.0})
    with pytest.raises(ValueError, match="reset_index"):
        told({"cost": 1.0, "sag": 2.0}, [2, 0, 3, 1])
    with pytest.warns(UserWarning, match="index"):
        told({"cost": 1.0, "sag": 2.0}, [40, 7, 19, 3])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_headings_in_the_manual_give_its_objectives():
    section = text_of("book/files.md").split("### Variables")[1].split("###")[0]
    examples = re.findall(r"^\| `(.+?)` \| `(.+?)` \|", section, re.MULTILINE)
    assert len(examples) == 6
    for headings, objectives in examples:
        values = np.random.default_rng(1).random((4, headings.count(",") + 1)).astype(str)
        assert ", ".join(read(headings, *map(",".join, values)).attrs["objectives"]) == objectives


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_cells_in_the_manual_are_read_as_it_says():
    numbers = {"1,5": 1.5, "15e-1": 1.5, "1 234": 1234, "2,49,990": 249990, "161ms": 161}
    numbers |= {"$10.5": 10.5, "81%": 81, "91.2 ± 0.3": 91.2, "(12)": -12}
    for cell, number in numbers.items():
        assert f"`{cell}`" in text_of("book/files.md")
        assert read("name;a;b", f"A;{cell};1", f"B;{cell};2").a[0] == number
    assert read("a;b", "1,234;2,5", "3;4").a[0] == 1.234
    assert "cv" in read("a,b,cv", "1.5,2,0.91", "2.5,1,0.88").attrs["objectives"]
    with pytest.raises(ValueError, match="soon"):
        read("name,a,b", "A,1,2", "B,2,1", "C,soon,3")
