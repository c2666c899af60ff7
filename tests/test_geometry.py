"""The helpers of the inner loops, against NumPy and SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from prefmoo_lite._geometry import aligned_empty, largest, smallest, summed_distances


@given(st.lists(st.floats(), max_size=100), st.integers(0, 3))
def test_extremes_of_any_floats_pass_over_nan_and_stop_at_the_count(numbers, copies):
    counted = np.array(numbers * copies, dtype=float)
    values, counted = np.r_[counted, -np.inf, np.inf], counted[~np.isnan(counted)]
    assert smallest(values, len(values) - 2) == counted.min(initial=np.inf)
    assert largest(values, len(values) - 2) == counted.max(initial=-np.inf)


@pytest.mark.parametrize("count", [1, 7, 8, 9, 100])
def test_summed_distances_in_aligned_tables(count):
    F, scale = np.random.default_rng(count).random((count, 3)), np.array([1.0, 0.0, 5.0])
    columns, [out] = aligned_empty(3, count), aligned_empty(1, count)
    assert all(row.ctypes.data % 64 == 0 for row in (*columns, out))
    columns[:], columns[:, :count] = 0.0, F.T
    summed_distances(F[-1], columns, scale, count, out)
    np.testing.assert_allclose(out[:count], cdist(F[-1:], F, "cityblock", w=scale)[0])
