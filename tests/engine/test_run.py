import json

import numpy as np
import pytest

import prefmoo_lite as pm
from tests.helpers import ROOT, own_problem

ZDT1 = pm.get_problem("zdt1")


@pytest.fixture
def saved(tmp_path):
    pm.Run(own_problem(), pm.MOEAD(pop_size=10), seed=1).save(tmp_path / "run.npz")
    return tmp_path / "run.npz"


def rewrite(path, change):
    arrays = dict(np.load(path))
    header = json.loads(str(arrays["header"]))
    change(header, arrays)
    np.savez(path, **{**arrays, "header": json.dumps(header)})


def test_callback_and_progress(capsys):
    seen = []
    result = pm.optimize(
        ZDT1,
        pm.NSGA2(),
        9,
        1,
        progress=True,
        callback=lambda r: seen.append(r.generation) or r.generation == 4,
    )
    assert seen == [1, 2, 3, 4] and result.generation == 4
    assert "4/9" in capsys.readouterr().err


def test_an_unseeded_run_can_be_repeated():
    run = pm.Run(ZDT1, pm.NSGA2())
    np.testing.assert_array_equal(run.advance(3).F, pm.optimize(ZDT1, pm.NSGA2(), 3, run.seed).F)


def test_names_stay_text_in_a_results_table_and_plot():
    result = pm.optimize(
        own_problem(names=["<b>cost</b>", "$x^$"]), pm.NSGA2(pop_size=8), 2, seed=1
    )
    assert list(result.to_frame()) == ["<b>cost</b>", "$x^$", "x1", "x2"]
    assert "<b>" not in result._repr_html_()
    ax = result.plot()
    ax.figure.canvas.draw()
    assert ax.get_ylabel() == "$x^$" and len(ax.lines[0].get_xdata()) == len(result.F)


def test_a_steered_run_on_a_sized_problem_loads(tmp_path):
    run = pm.Run(
        pm.get_problem("wfg4", n_obj=2, k=4), pm.InteractiveMOEAD(variant="b", pop_size=20), seed=1
    )
    run.steer([(1, 2), (2, 1)], (0.1, 0.3))
    run.save(tmp_path / "run")
    np.testing.assert_array_equal(pm.Run.load(tmp_path / "run").advance(5).X, run.advance(5).X)


def test_loading_needs_the_same_problem(saved):
    with pytest.raises(ValueError, match=r"use Run.load\(path, problem\)"):
        pm.Run.load(saved)
    with pytest.raises(ValueError, match="another problem: its maximize"):
        pm.Run.load(saved, own_problem(maximize=[0]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda header, _: header.update(version=4), "format version 4"),
        (lambda header, _: header["algorithm"].update(name="read_front"), "damaged"),
        (lambda _, arrays: arrays.update(X=arrays["X"][:3]), "damaged"),
        (lambda _, arrays: arrays["memory.neighbours"].fill(99), "damaged"),
        (lambda _, arrays: arrays["memory.outline_size"].fill(99), "damaged"),
        (lambda _, arrays: arrays.update({"memory.asked": arrays["X"][:3]}), "damaged"),
        (lambda header, _: header.pop("ledger"), "damaged"),
        (lambda _, arrays: arrays.update(X=np.array([print], dtype=object)), "not a saved run"),
    ],
)
def test_a_bad_file_is_refused(saved, change, message):
    rewrite(saved, change)
    with pytest.raises(ValueError, match=message):
        pm.Run.load(saved, own_problem())


def test_a_cut_off_file_is_refused(saved):
    saved.write_bytes(saved.read_bytes()[:500])
    with pytest.raises(ValueError, match="not a saved run, or it is damaged"):
        pm.Run.load(saved, own_problem())


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    def disk_full(file, **_):
        file.write(b"half")
        raise OSError("disk full")

    before = saved.read_bytes()
    monkeypatch.setattr(np, "savez_compressed", disk_full)
    with pytest.raises(OSError, match="disk full"):
        pm.Run(ZDT1, pm.NSGA2(), seed=1).save(saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize("name", ["run-v1-wasfga.npz", "run-v1-moead.npz"])
def test_stored_runs_of_format_1_open_and_go_on(name):
    path = ROOT / "tests" / "stored" / name
    run = pm.Run.load(path)
    assert run.generation == 20
    np.testing.assert_array_equal(run.result.population.X, np.load(path)["X"])
    before = pm.metrics.gd(run.result.F, ZDT1.pareto_front())
    assert pm.metrics.gd(run.advance(200).F, ZDT1.pareto_front()) < before / 2


@pytest.mark.parametrize("method", ["wasfga", "moead"])
def test_stored_runs_of_format_1_on_a_users_problem_open_and_go_on(method):
    path = ROOT / "tests" / "stored" / f"run-v1-own-{method}.npz"
    run = pm.Run.load(path, own_problem())
    assert (run.generation, run.result.evaluations) == (20, 21 * 24)
    np.testing.assert_array_equal(run.result.population.X, np.load(path)["X"])
    assert run.result.ideal.max() < 0.05
    # The front meets the diagonal through the wish, (0.2, 0.2), at 0.382.
    result = run.advance(60)
    np.testing.assert_allclose(result.F[result.best[0]], 0.382, atol=0.02)
