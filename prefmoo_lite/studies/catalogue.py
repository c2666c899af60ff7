"""The five studies, with their runs and their published values as tables."""

import io
import os
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

from prefmoo_lite import metrics
from prefmoo_lite._checks import one_of
from prefmoo_lite.studies.readings import SAMPLE_GAPS, Change, changed, inferences
from prefmoo_lite.studies.settings import CHANGED
from prefmoo_lite.studies.store import read_description, whole_lines
from prefmoo_lite.studies.study import Study
from prefmoo_lite.studies.verdicts import judge

STUDY_NAMES = ("wasfga", "interactive-moead", "angle-pruning", "spanning-tree", "tradeoff")
_HERE = Path(__file__).parent
RECORDED = _HERE / "recorded"
_COARSE_SAMPLE = 500
_STATISTICS = ("mean", "std", "count")
NO_RUNS = "there are no runs of this case"


def get_study(name: str) -> Study:
    one_of(name, STUDY_NAMES, "the study")
    return import_module(f"prefmoo_lite.studies.papers.{name.replace('-', '_')}").STUDY


def load_runs(study: str, folder: str | os.PathLike[str] | None = None) -> pd.DataFrame:
    """One row per run: the recorded runs, or those that :func:`reproduce` wrote to ``folder``.

    >>> from prefmoo_lite import studies
    >>> int(studies.load_runs("spanning-tree").seed.max())
    50
    """
    one_of(study, STUDY_NAMES, "the study")
    path = Path(RECORDED if folder is None else folder) / f"{study}.csv"
    text = whole_lines(path)
    digest = read_description(path.with_suffix(".json"))["digest"]
    if not text.strip():
        raise ValueError(f"{path} is empty: make its runs again with `prefmoo reproduce`")
    try:
        runs = read_rows(io.StringIO(text))
    except pd.errors.ParserError as error:
        raise ValueError(f"{path} is damaged: {str(error).strip()}") from None
    if missing := sorted({"case", "algorithm", "seed", "settings"} - set(runs.columns)):
        raise ValueError(f"{path} does not hold a study's runs: it has no column {missing[0]!r}")
    if (runs.settings != digest).any():
        raise ValueError(f"{path} mixes rows that were made with different settings")
    return runs


def read_rows(text: io.StringIO) -> pd.DataFrame:
    # Only an empty cell is missing: a reader may call a method "NA" or "1".
    text_columns = dict.fromkeys(("algorithm", "settings"), str)
    return pd.read_csv(text, dtype=text_columns, keep_default_na=False, na_values=["", "nan"])


@cache
def recorded_runs(study: str) -> pd.DataFrame:
    """One shared copy of the recorded runs: never write to it."""
    return load_runs(study)


def published(study: str) -> pd.DataFrame:
    """The paper's values, one row per cell, as printed and with any misprints.

    >>> from prefmoo_lite import studies
    >>> studies.published("wasfga").loc[0, ["table", "case", "value"]].tolist()
    ['2', 'zdt1/2/achievable', '5.61e-01']
    """
    one_of(study, STUDY_NAMES, "the study")
    return published_file(study)


def published_file(name: str) -> pd.DataFrame:
    return pd.read_csv(_HERE / "published" / f"{name}.csv", dtype=str, keep_default_na=False)


def compare(
    study: str, runs: pd.DataFrame | None = None, *, reading: str = "printed"
) -> pd.DataFrame:
    """Each published cell with our ``mean`` and ``our_sd``, a ``verdict`` and its ``reason``.

    ``reading="printed"`` follows the paper's text, and ``"inferred"`` adds what its authors
    evidently did. A verdict is agrees, inconclusive, better, worse or not comparable.

    >>> from prefmoo_lite import studies
    >>> studies.compare("wasfga").verdict[0]
    'agrees'
    >>> [int((studies.compare("tradeoff", reading=reading).query("table == '1'").verdict
    ...     == "agrees").sum()) for reading in ("printed", "inferred")]
    [17, 20]
    """
    one_of(study, STUDY_NAMES, "the study")
    changes = inferences(study, reading)
    runs = load_runs(study) if runs is None else runs
    if "settings" in runs and runs.settings.astype(str).str.startswith(CHANGED).any():
        raise ValueError(
            "these rows come from a trial with changed settings, so no published value applies; "
            "studies.league compares their methods with each other"
        )
    grid = get_study(study)
    known = {label for case in grid.cases.values() for group in case.labels for label in group}
    if unknown := sorted(map(str, set(runs.algorithm) - known)):
        warnings.warn(
            f"the paper has no values for {', '.join(unknown)}, so those rows are left out; "
            "studies.league compares them with the paper's methods",
            stacklevel=2,
        )
    return compare_after(study, runs, changes)


def compare_after(
    study: str, runs: pd.DataFrame, changes: Sequence[Change], case: str | None = None
) -> pd.DataFrame:
    cells, judged, grid = published(study), [], get_study(study)
    cells = cells if case is None else cells[cells.case == case].reset_index(drop=True)
    runs, settled = changed(runs, changes), {change.settles for change in changes}
    measured = runs.reindex(columns=["case", "algorithm", *cells.metric.unique()])
    by_cell = measured.groupby(["case", "algorithm"])
    summary = by_cell.agg(list(_STATISTICS)).to_dict("index") if len(cells) else {}
    for cell in cells.itertuples():
        found = summary.get((cell.case, cell.algorithm), {})
        mean, our_sd, count = (found.get((cell.metric, k), np.nan) for k in _STATISTICS)
        value = float(cell.value)
        sd = float(cell.sd) if cell.sd else float(cell.variance or 0) ** 0.5
        reasons = [cell.incomparable, "" if count > 0 else NO_RUNS]
        if cell.metric == "gd" and SAMPLE_GAPS not in settled:
            floor = gd_floor(study, cell.case, _COARSE_SAMPLE)
            reasons.append(SAMPLE_GAPS if max(mean, value) < floor else "")
        reason = next((text for text in reasons if text and text not in settled), "")
        error = np.sqrt(sd**2 / grid.runs + (our_sd**2 / count if count > 1 else 0))
        verdict = "not comparable" if reason else judge(cell.metric, cell.value, error, mean)
        judged.append((value, sd, mean, our_sd, verdict, reason))
    columns = ["published", "published_sd", "mean", "our_sd", "verdict", "reason"]
    return cells.drop(columns="incomparable").join(pd.DataFrame(judged, columns=columns))


@cache
def gd_floor(study: str, name: str, n_points: int) -> float:
    """The GD that a population exactly on the front would get against a sample of it."""
    case = get_study(study).cases[name]
    exact = case.front(2003)
    # The root form falls with the square root of the set's size.
    shrinks = np.sqrt(len(exact) / case.pop_size)
    return float(metrics.gd(exact, case.front(n_points), form="root") * shrinks)
