"""A method written with ``survive`` or ``scalarize``: its context, its slips, and saving it."""

import re
from dataclasses import dataclass

import numpy as np
import pytest

import prefmoo_lite as pm
from prefmoo_lite.engine import Generational, Guided
from tests.helpers import METHODS, ROOT, assert_same, make, own_problem

pytestmark = pytest.mark.filterwarnings("ignore:.*has collapsed")
STORED = ROOT / "tests" / "stored" / "run-v3-own-method.npz"


@dataclass(frozen=True, kw_only=True)
class Nearest(Guided, Generational):
    noise: float = 0.01

    def survive(self, F, n_keep, context):
        gaps = (F - context.reference_points[0]) / context.span
        score = gaps.max(axis=1) + self.noise * context.rng.random(len(F))
        context.memory["calls"] = context.memory.get("calls", 0) + 1
        context.memory.setdefault("bests", []).append((F[score.argmin()], score.min()))
        return np.argsort(score, kind="stable")[:n_keep]


@dataclass(frozen=True, kw_only=True)
class Lp(pm.MOEAD):
    p: float = 4.0

    def scalarize(self, gaps, weights):
        return np.float_power(np.abs(weights * gaps), self.p).sum(axis=1)


def returning(rows):
    return type("Mine", (Generational,), {"survive": lambda *_: rows})(pop_size=4)


def test_it_follows_and_is_steered_on_a_maximised_objective():
    problem = own_problem(lambda X: np.c_[X[:, 0], X[:, 0] - X[:, 1]], maximize=["f2"])
    run = pm.Run(problem, Nearest(reference_point=(0.2, 0.2), pop_size=30), seed=1)
    np.testing.assert_allclose(np.median(run.advance(60).F, axis=0), 0.2, atol=0.03)
    run.steer(reference_point=(0.7, 0.7))
    np.testing.assert_allclose(np.median(run.advance(100).F, axis=0), 0.7, atol=0.03)


def test_the_context_has_fresh_numbers_a_lasting_memory_and_the_ranges():
    seen = []

    class Spy(Guided, Generational):
        def survive(self, F, n_keep, context):
            context.memory["count"] = context.memory.get("count", 0) + 1
            seen.append((context.rng.random(), context.memory["count"], context.span.tolist()))
            F[:] = 0  # the run must not be harmed
            return list(range(n_keep))

    method = Spy(reference_point=(1, 1), ideal=(0, 0), nadir=(2, 5), pop_size=4)
    result = pm.optimize(own_problem(), method, 2, seed=1)
    draws, counts, spans = zip(*seen)
    assert len(set(draws)) == 3 and counts == (1, 2, 3) and spans == ([2, 5],) * 3
    np.testing.assert_array_equal(result.F, own_problem().evaluate(result.X))


def test_earlier_rows_breed_more_often():
    class InOrder(Generational):
        def survive(self, F, n_keep, context):
            return np.argsort(F[:, 0], kind="stable")[:n_keep]

    method = InOrder(pop_size=400, crossover_prob=0, mutation_prob=0)
    run = pm.Run(own_problem(), method, seed=1)
    # The smaller of two uniform numbers has the mean 1/3.
    assert run.ask()[:, 0].mean() == pytest.approx(1 / 3, abs=0.06)


@pytest.mark.parametrize("method", [m for m in METHODS if issubclass(m, Generational)])
def test_a_subclass_of_ours_can_build_on_its_choice(method):
    counts = []

    class Fewer(method):
        def survive(self, F, n_keep, context):
            counts.append(len(rows := super().survive(F, n_keep, context)))
            return rows[:5]

    guided = {"reference_point": (0.4, 0.4)} if issubclass(method, Guided) else {}
    result = pm.optimize(own_problem(), Fewer(pop_size=24, **guided), 6, seed=1)
    assert len(counts) == 7 and max(counts) > 5 >= len(result.population.F)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (None, "a list of row numbers, best first.*got None"),
        (np.ones(4, dtype=bool), "a list of row numbers"),
        (np.zeros((4, 2)), "a list of row numbers"),
        ((np.arange(4), np.zeros((4, 2))), "a list of row numbers"),
        ([], "from 1 to n_keep=4 rows, got 0"),
        ([0, 1, 2, 3, 0], "from 1 to n_keep=4 rows, got 5"),
        ([0, -1], "row -1, but F has rows 0 to 3"),
        ([2, 1, 2], "row 2 more than once"),
    ],
)
def test_a_wrong_answer_is_named(rows, message):
    with pytest.raises(ValueError, match=f"Mine.survive .*{message}"):
        pm.optimize(own_problem(), returning(rows), 1, seed=1)


def test_a_method_with_no_survival_step_is_refused():
    with pytest.raises(TypeError, match="needs a method survive"):
        type("Mine", (Generational,), {})()


@pytest.mark.parametrize("as_class", [False, True])
def test_a_saved_or_copied_run_goes_on_exactly(as_class, tmp_path):
    method = Nearest(reference_point=(0.2, 0.6), pop_size=12, noise=0.5)
    run = pm.Run(own_problem(), method, seed=1)
    run.advance(3)
    run.steer(reference_point=(0.7, 0.1))
    run.save(tmp_path / "run.npz")
    loaded = pm.Run.load(tmp_path / "run.npz", own_problem(), Nearest if as_class else method)
    assert loaded.algorithm == run.algorithm
    for other in (loaded, run.copy()):
        assert_same(other.advance(4), run.copy().advance(4))
    assert run._state.memory["own"]["calls"] == 4
    np.testing.assert_equal(
        loaded._state.memory["own"]["bests"][:4], run._state.memory["own"]["bests"]
    )


def test_a_stored_run_of_an_own_method_opens():
    run = pm.Run.load(STORED, algorithm=Nearest)
    assert (run.generation, run.algorithm.noise, run._state.memory["own"]["calls"]) == (5, 0.2, 6)
    assert run.advance(2).evaluations == 12 * 8 and len(run._state.memory["own"]["bests"]) == 8


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        (None, r"use Run.load\(path, algorithm=Nearest\)"),
        (pm.NSGA2(), "a run of Nearest, got NSGA2"),
        (Nearest(reference_point=(0, 0), pop_size=12), "saved with noise=0.2, got 0.01"),
        (type("Nearest", (pm.PMOGA,), {}), r"gained or lost the settings \['noise'\]"),
        ("Nearest", "must be the run's method or its class"),
    ],
)
def test_loading_with_the_wrong_method_is_refused(algorithm, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pm.Run.load(STORED, algorithm=algorithm)


def test_a_memory_that_no_file_can_hold_is_named_and_nothing_is_lost(tmp_path):
    run = pm.Run(own_problem(), make(pm.NSGA2), seed=1)
    run.save(path := tmp_path / "run.npz")
    own = pm.Run(own_problem(), Nearest(reference_point=(0, 0)), seed=1)
    own._state.memory["own"]["rule"] = [lambda F: F]
    with pytest.raises(ValueError, match="memory holds a function"):
        own.save(path)
    assert_same(pm.Run.load(path, own_problem()).result, run.result)


@pytest.mark.parametrize("batch", [False, True])
def test_a_moead_variant_uses_its_own_function_and_is_saved(batch, tmp_path):
    """On a concave front a weighted sum (p = 1) finds only the ends, and a higher p the middle."""
    problem = pm.get_problem("dtlz2", n_obj=2, n_var=3)
    inner = []
    for p in (1, 8):
        run = pm.Run(problem, Lp(p=p, pop_size=20, batch=batch), seed=1)
        inner.append((run.advance(60).population.F.min(axis=1) > 0.1).mean())
    assert inner[0] < 0.2 and inner[1] > 0.5
    run.save(tmp_path / "run.npz")
    assert_same(pm.Run.load(tmp_path / "run.npz", algorithm=Lp).advance(3), run.advance(3))


def test_a_slip_in_a_moead_variant_is_named():
    def total(self, gaps, weights):
        return (gaps * weights).sum()

    with pytest.raises(ValueError, match="one number for each of its"):
        pm.optimize(own_problem(), type("Mine", (pm.MOEAD,), {"scalarize": total})(), 1, seed=1)
    with pytest.raises(TypeError, match="only a subclass of MOEAD or InteractiveMOEAD"):
        type("Mine", (pm.PRMOEAD,), {"scalarize": total})(reference_point=(0, 0))


def test_a_moead_variant_written_for_the_second_release_works():
    from prefmoo_lite.engine.subproblems import ASF, EVERYWHERE, SHARED_IDEAL, Aim

    from prefmoo_lite.engine import Decomposition

    class Old(Decomposition):
        def _aim(self, state, context):
            return Aim(ASF, SHARED_IDEAL, EVERYWHERE, np.ones(2)), np.inf

    zdt1 = pm.get_problem("zdt1")
    assert_same(*(pm.optimize(zdt1, m, 5, seed=1) for m in (Old(), pm.MOEAD(scalarizing="asf"))))


def test_the_manuals_examples_do_what_it_says(tmp_path, monkeypatch, capsys):
    page = (ROOT / "book" / "extending.md").read_text().split("## A kernel")[0]
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)), names := {"__name__": __name__})
    assert_same(names["again"].advance(2), names["run"].advance(2))
    # The front of ZDT1 crosses the diagonal at 0.382.
    np.testing.assert_allclose(np.median(names["run"].result.F, axis=0), 0.382, atol=0.05)
    few, many = map(int, re.findall(r"(\d+) solutions lie", capsys.readouterr().out))
    assert few < 4 and many > 10
