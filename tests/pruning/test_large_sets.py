"""The searches by boxes, against the comparison of all pairs that small sets get."""

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import prefmoo_lite as pm
from prefmoo_lite._kernels import boxes, minimum_tree, spea2
from tests.helpers import on_sphere

RNG = np.random.default_rng(1)
SETS = {
    "sphere": on_sphere(2500),
    "convex curve": 1 - on_sphere(4500, 2),
    "five objectives": on_sphere(2100, 5),
    "far clusters": np.vstack([1e-3 * on_sphere(700, seed=k) + on_sphere(4)[k] for k in range(4)]),
    "whole numbers": np.unique(RNG.integers(0, 400, (2300, 2)), axis=0).astype(float),
}
CALLS = {
    "stcd": lambda F: pm.prune_stcd(F, 60),
    "spea2": lambda F: pm.prune_spea2(F, 1900),
    "asa": lambda F: pm.prune_asa(F, 0.9),
    "explain": lambda F: pm.explain_asa(F, 0.6).removed_by,
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("name", SETS)
def test_boxes_change_no_result(name, call, monkeypatch):
    assert boxes.boxes_pay(SETS[name])
    quick = CALLS[call](SETS[name])
    for module in (boxes, minimum_tree, spea2):
        monkeypatch.setattr(module, "boxes_pay", lambda F: False)
    np.testing.assert_array_equal(quick, CALLS[call](SETS[name]))


@pytest.mark.parametrize("name", ["sphere", "whole numbers"])
def test_a_large_tree_is_as_short_as_scipys(name):
    F = SETS[name]
    ends, length = minimum_tree.minimum_tree(F)
    assert len(length) == len(F) - 1 and len(np.unique(ends)) == len(F)
    assert length.sum() == pytest.approx(minimum_spanning_tree(cdist(F, F)).sum(), rel=1e-12)


def test_mirror_images_are_told_apart_by_their_farthest_neighbour():
    half = np.cumsum(np.arange(1.0, 81))
    for far, goes in ((-1e5, -1), (1e5, 1)):
        x = np.r_[-half - 1, -1, 1, half + 1, far]
        # The pairs (-2, -1) and (1, 2) are closest, and of those -1 and 1 are more crowded.
        gone = np.setdiff1d(range(len(x)), pm.prune_spea2(np.c_[x, -x], len(x) - 1))
        assert x[gone].tolist() == [goes]


@pytest.mark.parametrize("factor", [1e155, 1e-170, 1e300])
@pytest.mark.parametrize(
    "prune",
    [pm.prune_stcd, pm.prune_spea2, pm.prune_kmeans, pm.prune_crowding, pm.shortlist],
)
def test_extreme_sizes_give_the_same_rows(prune, factor):
    F = on_sphere(60)
    np.testing.assert_array_equal(prune(F * factor, 9), prune(F, 9))


@pytest.mark.parametrize("factor", [1e155, 1e-170])
def test_extreme_sizes_in_the_other_pruners(factor):
    F = 1 - on_sphere(60)
    np.testing.assert_array_equal(pm.prune_asa(F * factor, 0.9), pm.prune_asa(F, 0.9))
    assert pm.rank_tradeoff(F * factor, 0, 1).best == pm.rank_tradeoff(F, 0, 1).best
    step, usual = pm.stcd_steps(F * factor, 50)[-1], pm.stcd_steps(F, 50)[-1]
    np.testing.assert_allclose(step.stcd / factor, usual.stcd)
