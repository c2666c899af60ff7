"""Ties are broken by a stated rule, so a seed gives the same run on any processor."""

import ast
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy.spatial.distance import cdist

from course.assignments import ASSIGNMENTS
from prefmoo_lite import studies
from prefmoo_lite._kernels.selection import stable_orders
from prefmoo_lite.engine import weights
from prefmoo_lite.pruning.clusters import centroids
from tests.helpers import METHODS, ROOT
from tests.notebooks import NOTEBOOKS, cells_of
from tests.processors import IN_USE, NO_VECTOR_CODE

NEAR_TIES = st.sampled_from([0.0, -0.0, 1.0, 1 + 2e-16, 1 + 4e-16, -1.0, -1 - 2e-16, 5e-324])


@given(
    arrays(
        float, array_shapes(min_dims=2, max_dims=2, max_side=40), elements=NEAR_TIES | st.floats()
    )
)
def test_the_quick_order_is_the_stable_one(columns):
    np.testing.assert_array_equal(stable_orders(columns), columns.argsort(kind="stable"))


@pytest.mark.parametrize("size", [255, 256, 257, 5000])
def test_long_runs_of_equal_values_keep_the_order_of_their_rows(size):
    columns = np.random.default_rng(size).integers(-3, 4, (size, 3)).astype(float).T
    np.testing.assert_array_equal(stable_orders(columns), columns.argsort(kind="stable"))


@pytest.mark.parametrize(("n_obj", "divisions", "count"), [(2, 99, 100), (3, 12, 91), (10, 2, 55)])
def test_of_equally_near_weights_the_earlier_is_the_neighbour(n_obj, divisions, count):
    lattice = weights.uniform_weights(n_obj, count)
    steps = np.rint(lattice * divisions)  # whole numbers, whose distances are exact
    expected = cdist(steps, steps, "sqeuclidean").argsort(kind="stable")[:, :20]
    np.testing.assert_array_equal(weights.nearest_weights(lattice, 20), expected)


def test_a_point_midway_between_two_centres_joins_the_first():
    points = np.outer([0.0, 1, 2], np.ones(6))
    assert centroids(points, points[[2, 0]])[:, 0].tolist() == [1.5, 0]


def unstable_sorts(code):
    for node in ast.walk(ast.parse(code)):
        name = getattr(getattr(node, "func", None), "attr", "")
        if name in ("argsort", "argpartition") and "stable" not in ast.unparse(node):
            yield ast.unparse(node)


def test_no_sort_leaves_ties_to_the_processor():
    sources = [path.read_text() for path in (ROOT / "prefmoo_lite").rglob("*.py")]
    for path in (*NOTEBOOKS, *ASSIGNMENTS):
        sources += [text for kind, text, _ in cells_of(path) if kind == "code"]
    assert list(unstable_sorts("np.argsort(x)")) == ["np.argsort(x)"]
    assert [call for code in sources for call in unstable_sorts(code)] == []


@pytest.mark.skipif(not IN_USE, reason="NumPy uses no vector code here, so there is none to stop")
def test_every_method_and_study_gives_the_same_without_vector_code():
    command = [sys.executable, "-m", "tests.seeded_results"]
    usual, plain = (
        subprocess.check_output(command, cwd=ROOT, env=os.environ | changes, text=True).splitlines()
        for changes in ({}, NO_VECTOR_CODE)
    )
    names = {line.split()[0] for line in usual}
    assert names >= {*studies.STUDY_NAMES, *(method.__name__ for method in METHODS)}
    assert usual == plain
