"""The conclusions of Sudeng and Wattanapongsakorn (2015), tested on our reconstruction."""

from collections.abc import Iterator

import pandas as pd

from prefmoo_book.claims import Claim, means, tally
from prefmoo_lite.studies.papers.angle_behaviours import BEHAVIOURS
from prefmoo_lite.studies.papers.angle_pruning import PROBLEMS

WHOLE, PRUNED = "MOEA/D", "MOEA/D + ASA"


def claims(runs: pd.DataFrame, cells: pd.DataFrame) -> Iterator[Claim]:
    for claim in _of_reconstruction(runs):
        yield claim._replace(apart="It tests our reconstruction of the rule.")


def _of_reconstruction(runs: pd.DataFrame) -> Iterator[Claim]:
    checks = runs[runs.case == "behaviours"]
    for where, claim, chosen in [
        ("§4.3", "Knees and regions go at the biases that the paper names", BEHAVIOURS[:4]),
        ("§4.4", "With two objectives, a low bias favours its own objective", BEHAVIOURS[4:7]),
        ("§4.4", "With three objectives, low biases favour their own objectives", BEHAVIOURS[7:10]),
        ("§4.5", "The two levels keep varied solutions near the reference point", BEHAVIOURS[10:]),
    ]:
        usual = checks[checks.algorithm.isin(chosen)].groupby("algorithm").holds.mean() > 0.5
        yield tally(where, claim, usual, "behaviours hold for most seeds")
    runs = runs[runs.case.isin(list(PROBLEMS))]
    for metric, form in (("gd", "jMetal's GD"), ("distance", "mean distance")):
        table = means(runs, metric)
        claim = f"Pruning leaves a more accurate set on most problems, by {form}"
        yield tally("§5.3", claim, table[PRUNED] < table[WHOLE], "problems", most=True)
