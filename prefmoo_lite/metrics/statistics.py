"""The significance tests that the papers use, on one value per run."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from prefmoo_lite._checks import as_floats, as_number
from prefmoo_lite._types import Floats


class RankSum(NamedTuple):
    p_value: float
    sign: int  #: 1 if the first sample ranks significantly higher, -1 if lower, otherwise 0


class GroupTest(NamedTuple):
    test: str  #: "ANOVA" or "Kruskal-Wallis"
    p_value: float


def _samples(groups: Sequence[Any], least: int) -> list[Floats]:
    samples = [as_floats(group, f"sample {i}") for i, group in enumerate(groups)]
    if len(samples) < 2:
        raise ValueError(f"expected at least 2 samples, got {len(samples)}")
    for i, sample in enumerate(samples):
        if sample.ndim != 1 or len(sample) < least:
            raise ValueError(
                f"sample {i} must list at least {least} values, got shape {sample.shape}"
            )
        if not np.isfinite(sample).all():
            row = np.flatnonzero(~np.isfinite(sample))[0]
            raise ValueError(f"row {row} of sample {i} holds NaN or inf")
    return samples


def rank_sum(a: Sequence[float], b: Sequence[float], *, alpha: float = 0.05) -> RankSum:
    """Compare two methods by the two-sided rank-sum test of Wilcoxon (1945), corrected for ties.

    Parameters
    ----------
    a
        The first method's values, one for each run.
    b
        The second method's values.
    alpha
        The level of significance.

    Returns
    -------
    tuple
        The ``p_value``, and a ``sign`` that is 1 if ``a`` ranks significantly higher, -1 if it
        ranks significantly lower, and otherwise 0.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.rank_sum([5, 6, 7, 8, 9], [0, 1, 2, 3, 4]).sign
    1
    """
    from scipy import stats

    first, second = _samples([a, b], 1)
    if np.ptp(np.r_[first, second]) == 0:
        return RankSum(1.0, 0)
    wins, p_value = stats.mannwhitneyu(first, second)
    sign = 1 if wins > len(first) * len(second) / 2 else -1
    return RankSum(float(p_value), sign if p_value <= as_number(alpha, "alpha", 0, 1) else 0)


def tamhane_t2(groups: Sequence[Sequence[float]]) -> Floats:
    """Compare each pair of several methods by the T2 test of Tamhane (1977).

    It is Welch's t-test on each pair, with Šidák's correction for the number of pairs.

    Parameters
    ----------
    groups
        One list of values for each method, with one value for each run.

    Returns
    -------
    array
        A symmetric matrix with the p-value of each pair.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> (pm.metrics.tamhane_t2([[1, 2, 3], [1, 2, 4], [20, 21, 22]])[0] < 0.05).tolist()
    [False, False, True]
    """
    from scipy import stats

    samples = _samples(groups, 2)
    pairs = list(combinations(range(len(samples)), 2))
    p_values = np.ones((len(samples), len(samples)))
    for i, j in pairs:
        a, b = samples[i], samples[j]
        if np.ptp(a) == 0 and np.ptp(b) == 0:
            single = float(a[0] == b[0])
        else:
            summaries = [x for s in (a, b) for x in (s.mean(), s.std(ddof=1), len(s))]
            single = stats.ttest_ind_from_stats(*summaries, equal_var=False).pvalue
        p_values[i, j] = p_values[j, i] = 1 - (1 - single) ** len(pairs)
    return p_values


def compare_groups(groups: Sequence[Sequence[float]], *, alpha: float = 0.05) -> GroupTest:
    """Test whether several methods differ at all.

    It uses ANOVA if the Shapiro-Wilk test finds every sample normal, and otherwise the
    Kruskal-Wallis test.

    Parameters
    ----------
    groups
        One list of values for each method, with one value for each run.
    alpha
        The level of significance for the test of normality.

    Returns
    -------
    tuple
        The name of the ``test`` that was used, and its ``p_value``.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.compare_groups([[1, 2, 3, 4, 5], [1, 1, 1, 1, 90]]).test
    'Kruskal-Wallis'
    """
    from scipy import stats

    samples, alpha = _samples(groups, 3), as_number(alpha, "alpha", 0, 1)
    if all(np.ptp(s) > 0 and stats.shapiro(s / np.ptp(s)).pvalue > alpha for s in samples):
        return GroupTest("ANOVA", float(stats.f_oneway(*samples).pvalue))
    all_equal = np.ptp(np.concatenate(samples)) == 0
    return GroupTest("Kruskal-Wallis", 1.0 if all_equal else float(stats.kruskal(*samples).pvalue))
