"""Trade-off ranking from an extreme solution, after Sooktip and Wattanapongsakorn (2017)."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from prefmoo_lite._checks import Points, as_candidates, as_number, position
from prefmoo_lite._frames import as_frame
from prefmoo_lite._geometry import unit_scaled
from prefmoo_lite._types import Floats, Ints, Selection, Table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """What :func:`rank_tradeoff` found. Rows are positions in ``F``."""

    best: int | None  #: the most preferred row; None when ``min_gain`` excludes every row
    order: Ints  #: the acceptable rows that improve on the reference, best first
    scores: Floats  #: scaled gain per unit of scaled sacrifice; follows ``order``
    reference: int  #: the row that is best in the sacrificed objective
    message: str  #: the outcome in a sentence
    _points: Points = field(repr=False)
    _pair: tuple[int, int] = field(repr=False)
    _all_scores: Floats = field(repr=False)
    _source: Any = field(repr=False)
    _feasible: Ints = field(repr=False)  # the rows that _points and _all_scores describe

    def to_frame(self) -> "pd.DataFrame":
        """Every row with its scaled values, score, rank and status, like the paper's Table 5."""
        import pandas as pd

        F, signs, names = self._points
        table = pd.DataFrame(F * signs + 0.0, columns=list(names))
        if self._source is not None:
            table = self._source.copy()
        rank, scores = np.full((2, len(table)), np.nan)
        rank[self.order] = np.arange(1, len(self.order) + 1)
        scores[self._feasible] = self._all_scores
        status = np.full(len(table), "eliminated: infeasible", dtype=object)
        status[self._feasible] = "eliminated: no gain"
        status[~np.isnan(scores)] = "eliminated: gain too small"
        status[self.order] = "preferred"
        status[self.order[:1]] = "most preferred"
        status[self.reference] = "reference"
        scaled = np.full((len(table), len(names)), np.nan)
        scaled[self._feasible] = unit_scaled(F * signs)
        added = {f"scaled {names[m]}": scaled[:, m] for m in self._pair}
        added |= {"score": scores, "rank": pd.array(rank, "Int64"), "status": status}
        for name, values in added.items():
            while name in table.columns:
                name = f"trade-off {name}"
            table[name] = values
        return table

    def __repr__(self) -> str:
        return f"<Ranking: {self.message}>"

    def _repr_html_(self) -> str:
        top = self.to_frame().iloc[[self.reference, *self.order[:10]]]
        return f"<p>{escape(self.message)}</p>{top.to_html(na_rep='', classes='tex2jax_ignore')}"


def trade_off_scores(F: Floats, sacrifice: int, gain: int) -> tuple[int, Floats]:
    """Steps 2 to 5, for minimised objectives: the reference row, and each row's score or NaN."""
    reference = np.lexsort((*F.T[::-1], F[:, gain], F[:, sacrifice]))[0]
    gained = F[reference, gain] - F[:, gain]
    paid = F[:, sacrifice] - F[reference, sacrifice]
    span, improves = np.ptp(F, axis=0), gained > 0
    scores = np.full(len(F), np.nan)
    scores[improves] = (gained[improves] / span[gain]) / (paid[improves] / span[sacrifice])
    return int(reference), scores


def rank_tradeoff(
    F: Table,
    sacrifice: int | str,
    gain: int | str,
    *,
    maximize: Selection = None,
    min_gain: float | None = None,
) -> Ranking:
    """Rank rows by how much of one objective they gain for each unit given up in another.

    Gains count from the reference, the row that is best in ``sacrifice``. ``min_gain`` is the
    least acceptable gain over it, in the objective's own units; it removes rows from the ranking
    and changes no score. Of rows with equal scores, the larger gain comes first.

    >>> import pandas as pd, prefmoo_lite as pm
    >>> cars = pd.DataFrame({"price": [20, 22, 30], "range": [300, 380, 460]})
    >>> ranking = pm.rank_tradeoff(cars, sacrifice="price", gain="range", maximize=["range"])
    >>> ranking.reference, ranking.best, ranking.scores
    (0, 1, array([2.5, 1. ]))
    """
    frame = as_frame(F)
    points, feasible = as_candidates(
        F if frame is None else frame, maximize, columns=(sacrifice, gain)
    )
    pair = position(sacrifice, points.names, "sacrifice"), position(gain, points.names, "gain")
    paid_name, gain_name = (points.names[m] for m in pair)
    if pair[0] == pair[1]:
        raise ValueError(f"sacrifice and gain must differ, got {gain_name!r} for both")
    least = 0.0 if min_gain is None else as_number(min_gain, "min_gain")

    reference, scores = trade_off_scores(points.F, *pair)
    values = points.F[:, pair[1]]
    gained = values[reference] - values
    # The slack accepts a gain of exactly min_gain that the subtraction rounded down.
    slack = 4 * np.spacing(np.maximum(np.abs(values), abs(values[reference])))
    rows = np.flatnonzero((gained > 0) & (gained + slack >= least))
    # Scores that differ only by rounding are ties.
    mantissa, exponent = np.frexp(scores[rows])
    rounded = np.ldexp(mantissa.round(12), exponent)
    order = rows[np.lexsort((*points.F[rows].T[::-1], -gained[rows], -rounded))]
    ranked, order, reference = scores[order], feasible[order], int(feasible[reference])

    best: int | None
    if len(order):
        best = int(order[0])
        message = f"Row {best} gains the most {gain_name} for the {paid_name} it gives up."
    elif gained.max() <= 0:
        best = reference
        message = f"Nothing improves on the reference in {gain_name}, so the reference is best."
    else:
        best = None
        message = (
            f"No solution gains min_gain={least:g} in {gain_name} over the reference; "
            f"the largest gain is {gained.max():g}."
        )
    source = None if frame is None else frame.copy()
    return Ranking(
        best, order, ranked, reference, message, points, pair[::-1], scores, source, feasible
    )
