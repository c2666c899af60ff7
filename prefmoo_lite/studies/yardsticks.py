"""The samples of the true fronts that two papers measured against; book/reuse.md credits them."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from prefmoo_lite._types import Floats

_FOLDER = Path(__file__).parent / "published"


@cache
def jmetal_front(problem: str) -> Floats:
    """jMetal's reference front for a ZDT problem, or for a DTLZ problem in three objectives."""
    with np.load(_FOLDER / "gd-fronts.npz") as fronts:
        return np.asarray(fronts[problem], dtype=float)


@cache
def authors_regions() -> dict[str, Floats]:
    """For each WASF-GA case, two points whose box is that of its region in the author's file."""
    regions = {}
    for row in csv.DictReader((_FOLDER / "hv-q-boxes.csv").read_text("utf-8").splitlines()):
        corners = np.array([row["low"].split(), row["high"].split()], dtype=float)
        # Across the box: its best corner can equal an unachievable q, and would seem to meet it.
        corners[:, 0] = corners[::-1, 0]
        regions[f"{row['problem']}/{row['n_obj']}/{row['kind']}"] = corners
    return regions


@cache
def ceilings() -> dict[str, float]:
    """For each WASF-GA case, the HV_q of its true region of interest, which is slow to compute."""
    rows = csv.DictReader((_FOLDER / "hv-q-ceilings.csv").read_text("utf-8").splitlines())
    return {row["case"]: float(row["hv_q"]) for row in rows}
