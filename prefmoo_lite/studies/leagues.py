"""Which method does best over many cases."""

import warnings
from itertools import combinations

import pandas as pd

from prefmoo_lite._checks import one_of
from prefmoo_lite.metrics import rank_sum

# The columns of the inferred readings start with the same words.
_HIGHER = ("hv_q", "hv_um", "hypervolume", "r_hv", "share", "nondominated", "designs_")
_LOWER = ("gd", "distance", "spacing", "sum_of_squares", "angle", "strays", "seconds")
# With fewer runs of each method, even a clean sweep has a p-value above 5%.
_FEWEST_RUNS = 4
_OUTCOMES = {1: "wins", 0: "ties", -1: "losses"}


def league(
    rows: pd.DataFrame, metric: str, *, higher_is_better: bool | None = None
) -> pd.DataFrame:
    """Rank methods over many cases, and count their significant wins and losses.

    In each case the methods are ranked by their mean, with 1 for the best. Each pair also meets
    in Wilcoxon's rank-sum test at 5%: a significant difference is a win and a loss, and anything
    else is a tie.

    Parameters
    ----------
    rows
        Runs from :func:`load_runs`, or the ``rows`` of one or more trials.
    metric
        The column of ``rows`` by which the methods are compared, such as ``"hv_q"``.
    higher_is_better
        Needed only for a measure whose direction the studies do not define.

    Returns
    -------
    pandas.DataFrame
        A row for each method, best first, with its ``mean_rank``, ``wins``, ``ties`` and
        ``losses``. ``cases`` counts the cases in which it had a rival. Compare mean ranks only
        between methods that ran the same cases.

    Examples
    --------
    >>> from prefmoo_lite import studies
    >>> table = studies.league(studies.load_runs("spanning-tree"), "spacing")
    >>> table.columns.tolist()
    ['mean_rank', 'wins', 'ties', 'losses', 'cases']
    """
    if not isinstance(rows, pd.DataFrame) or not {"case", "algorithm"} <= set(rows.columns):
        raise ValueError("rows must be a table of runs, such as trial.rows or load_runs(study)")
    one_of(metric, [name for name in rows.select_dtypes("number") if name != "seed"], "metric")
    if higher_is_better is None:
        if not metric.startswith(_HIGHER + _LOWER):
            raise ValueError(f"say which way {metric!r} is better, with higher_is_better=")
        higher_is_better = metric.startswith(_HIGHER)
    rows = rows.dropna(subset=metric)
    scores = rows[metric] * (1 if higher_is_better else -1)
    entries, fewest = [], _FEWEST_RUNS
    # Trials of one case with different settings are different contests.
    keys = [rows[name].to_numpy() for name in ("study", "case", "settings") if name in rows]
    for _, contest in scores.set_axis(rows.algorithm).groupby(keys):
        samples = {method: values.tolist() for method, values in contest.groupby(level=0)}
        if len(samples) < 2:
            continue
        fewest = min(fewest, *map(len, samples.values()))
        ranks = contest.groupby(level=0).mean().rank(ascending=False)
        found = {m: dict.fromkeys(_OUTCOMES.values(), 0) for m in samples}
        for method, rival in combinations(samples, 2):
            sign = rank_sum(samples[method], samples[rival]).sign
            found[method][_OUTCOMES[sign]] += 1
            found[rival][_OUTCOMES[-sign]] += 1
        entries += [{"method": m, "mean_rank": ranks[m], **found[m], "cases": 1} for m in samples]
    if not entries:
        raise ValueError(f"no case has values of {metric!r} for two or more methods")
    if fewest < _FEWEST_RUNS:
        warnings.warn(
            f"with fewer than {_FEWEST_RUNS} runs of a method the test can hardly find a winner, "
            "so expect ties; make more runs",
            stacklevel=2,
        )
    totals = dict.fromkeys([*_OUTCOMES.values(), "cases"], "sum")
    table = pd.DataFrame(entries).groupby("method").agg({"mean_rank": "mean", **totals})
    return table.sort_values("mean_rank", kind="stable")
