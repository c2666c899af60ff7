"""Indicators of convergence and spread that need no preference."""

from collections.abc import Callable

import moocore
import numpy as np

from prefmoo_lite._checks import as_count, as_points, one_of
from prefmoo_lite._geometry import in_safe_units, safe_span
from prefmoo_lite._interrupt import MANY_ROWS, T, in_background, interruptible
from prefmoo_lite._kernels.distances import count_dominating, nearest_squares
from prefmoo_lite._types import Floats, Selection, Table, Vector


def hypervolume(F: Table, ref: Vector, *, maximize: Selection = None) -> float:
    """Measure the exact volume that a set dominates (Zitzler and Thiele, 1998).

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    ref
        The corner that bounds the volume. It should be worse than every row in each objective.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    float
        The volume between the set and ``ref``. Higher is better.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.hypervolume([(3, 2)], ref=(0, 5), maximize=[True, False])
    9.0
    """
    points = as_points(F, maximize)
    return dominated_volume(points.F, points.vector(ref, "ref"))


def dominated_volume(F: Floats, ref: Floats) -> float:
    if len(F) == 0 or F.shape[1] == 1:
        return float(np.max(ref - F, initial=0.0))
    # The time can grow like the number of points to the power of half the objectives.
    long = len(F) ** (F.shape[1] / 2) > MANY_ROWS**2
    return float(in_background(long, moocore.hypervolume, F, ref=ref))


def hypervolume_estimate(
    F: Table, ref: Vector, *, maximize: Selection = None, samples: int = 16_384, seed: int = 0
) -> tuple[float, float]:
    """Estimate the hypervolume by Monte Carlo, for when :func:`hypervolume` is too slow.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    ref
        The corner that bounds the volume. It should be worse than every row in each objective.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.
    samples
        How many random points to draw.
    seed
        The seed from which they are drawn.

    Returns
    -------
    tuple of float
        The estimate and its standard error.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> value, error = pm.metrics.hypervolume_estimate([(0, 1), (1, 0)], ref=(2, 2))
    >>> abs(value - 3) < 4 * error
    True
    """
    points = as_points(F, maximize)
    return estimated_volume(
        points.F, points.vector(ref, "ref"), as_count(samples, "samples", 2), seed
    )


@interruptible
def estimated_volume(F: Floats, ref: Floats, samples: int, seed: int) -> tuple[float, float]:
    F = F[(ref > F).all(axis=1)]
    if len(F) == 0:
        return 0.0, 0.0
    # Karp and Luby's estimator: sample the points' boxes by volume, and divide each sample by
    # the number of boxes that hold it. No sample is wasted, however many objectives there are.
    # Powers of two bring each objective near 1, so that no product vanishes and no digit changes.
    exponents = np.frexp((ref - F).max(axis=0))[1]
    F, ref = np.ldexp(F, -exponents), np.ldexp(ref, -exponents)
    rng, volumes = np.random.default_rng(seed), (ref - F).prod(axis=1)
    corners = F[rng.choice(len(F), samples, p=volumes / volumes.sum())]
    places = corners + (ref - corners) * rng.random(corners.shape)
    shares = volumes.sum() / _every_pair(count_dominating, F, places)
    value, error = np.ldexp([shares.mean(), shares.std(ddof=1) / np.sqrt(samples)], exponents.sum())
    return float(value), float(error)


def _every_pair(compare: Callable[[Floats, Floats], T], F: Floats, others: Floats) -> T:
    return in_background(len(F) * len(others) > MANY_ROWS**2, compare, F, others)


@interruptible
def gd(
    F: Table, front: Table, *, form: str = "mean", scale: bool = False, maximize: Selection = None
) -> float:
    """Measure how far a set lies from the true front: the generational distance (GD).

    It goes back to Van Veldhuizen and Lamont (1998). Near the front, GD mostly measures the gaps in
    the sample.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    front
        A dense sample of the true Pareto front, one row for each point.
    form
        ``"mean"`` is the mean distance d from a row to the nearest point of ``front``, as in pymoo.
        ``"root"`` is √(Σd²)/n, as in jMetal.
    scale
        Whether to divide each objective by its range on ``front``, as jMetal does.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    float
        The distance. Lower is better.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.gd([(0, 4), (5, 0)], front=[(0, 1), (1, 0)])
    3.5
    >>> pm.metrics.gd([(0, 4), (5, 0)], front=[(0, 1), (1, 0)], form="root")
    2.5
    """
    one_of(form, ("mean", "root"), "form")
    points = as_points(F, maximize)
    target = points.like(front, "front")
    span = safe_span(target.min(axis=0), target.max(axis=0)) if scale else 1.0
    both, unit = in_safe_units(np.vstack([points.F, target]) / span)
    squares = _every_pair(nearest_squares, both[: len(points.F)], both[len(points.F) :])
    return unit * float(
        np.sqrt(squares).mean() if form == "mean" else np.sqrt(squares.sum()) / len(squares)
    )


def igd_plus(F: Table, front: Table, *, maximize: Selection = None) -> float:
    """Measure how well a set covers the true front: IGD⁺ (Ishibuchi et al., 2015).

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    front
        A dense sample of the true Pareto front, one row for each point.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    float
        The mean amount by which the set falls short of a point of ``front``. Lower is better.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.igd_plus([(0, 1)], front=[(0, 1), (1, 0)])
    0.5
    """
    points = as_points(F, maximize)
    both, unit = in_safe_units(np.vstack([points.F, points.like(front, "front")]))
    return unit * float(_every_pair(moocore.igd_plus, *np.split(both, [len(points.F)])))


def spacing(F: Table, *, maximize: Selection = None) -> float:
    """Measure how evenly a set is spread: the spacing of Schott (1995).

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    float
        The standard deviation of the city-block distances from each row to its nearest neighbour.
        It is 0 for an even set.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.spacing([(0, 2), (1, 1), (2, 0)])
    0.0
    """
    from scipy.spatial import KDTree

    points, unit = in_safe_units(as_points(F, maximize).F)
    if len(points) == 1:
        return 0.0
    gaps, _ = _every_pair(lambda a, b: KDTree(a).query(b, k=2, p=1), points, points)
    return unit * float(gaps[:, 1].std(ddof=1))


def maximum_spread(F: Table, *, maximize: Selection = None) -> float:
    """Measure how far a set extends, as Li et al. (2009) do with their D.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    float
        The diagonal of the smallest box that holds the set.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.maximum_spread([(0, 4), (3, 0)])
    5.0
    """
    points, unit = in_safe_units(as_points(F, maximize).F)
    return unit * float(np.linalg.norm(np.ptp(points, axis=0)))


def sum_of_squares(F: Table, *, maximize: Selection = None) -> float:
    """Measure convergence on a spherical front, as Zheng et al. (2016) do.

    Parameters
    ----------
    F
        The objective values, with one row for each solution: an array, a list of rows or a table.
    maximize
        The objectives in which more is better, as a flag for each or as a list of positions or
        names. By default all are minimised, except those in a DataFrame's ``attrs["maximize"]``.

    Returns
    -------
    float
        The mean of Σf² over the rows. It is 1 on the fronts of DTLZ2 to DTLZ4.

    Examples
    --------
    >>> import prefmoo_lite as pm
    >>> pm.metrics.sum_of_squares([(0.6, 0.8), (1, 0)])
    1.0
    """
    return float((as_points(F, maximize).F ** 2).sum(axis=1).mean())
