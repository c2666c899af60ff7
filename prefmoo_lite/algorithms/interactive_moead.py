"""MOEA/D-a, -b and -c (Zheng, Yu, Zhu, Li and Zou, 2016)."""

from dataclasses import dataclass

import numpy as np

from prefmoo_lite._checks import as_fractions, numbered, one_of
from prefmoo_lite._types import Floats, Vector
from prefmoo_lite.engine.bundles import GuidedDecomposition
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.subproblems import (
    ASF,
    EVERYWHERE,
    OWN_IDEAL,
    PBI,
    PBI_UNNORMALIZED,
    REFERENCE_POINT,
    SHARED_IDEAL,
    TOWARDS_POINT,
    Aim,
    direction,
    region_weights,
)
from prefmoo_lite.engine.weights import midpoint_weights

_ORIGINS = {"a": REFERENCE_POINT, "b": OWN_IDEAL, "c": SHARED_IDEAL}
# Tchebycheff along given directions is the ASF measured from the ideal point.
_KINDS = {"pbi_unnormalized": PBI_UNNORMALIZED, "pbi": PBI, "tchebycheff": ASF}


def bundle(point: Vector, ideal: Vector, epsilon: float | Vector, count: int) -> Floats:
    """The weights of §4.2.1 for one reference point, by the steps that the compiled loop takes."""
    R, P = np.array(point, dtype=float), np.array(ideal, dtype=float)
    centre, weights = np.empty(len(R)), np.empty((count, len(R)))
    direction(R, P, np.ones(len(R)), centre)
    widths = as_fractions(epsilon, numbered("f", len(R)), "epsilon")
    region_weights(midpoint_weights(len(R), count), centre, widths, weights)
    return weights


@dataclass(frozen=True, kw_only=True)
class InteractiveMOEAD(GuidedDecomposition):
    """MOEA/D with a bundle of weights aimed at each reference point; steer it between stages.

    The bundles start from the reference points themselves (``variant="a"``, with the ASF), from
    each sub-population's ideal point (``"b"``) or from the shared ideal point (``"c"``). Variants
    b and c use ``scalarizing``: ``"pbi_unnormalized"`` as the paper prints it, the textbook
    ``"pbi"``, or ``"tchebycheff"``. The default is the first, but ``"tchebycheff"`` when objectives
    are normalised, as your own are: PBI misses its aim on a strongly convex front.
    ``epsilon``, one value or one per objective, is the width of a bundle. With no reference
    point it covers the whole front. With normalised objectives, each bundle also holds the best
    design for its point, which may lie off its ray.

    >>> import prefmoo_lite as pm
    >>> run = pm.Run(pm.get_problem("dtlz2"), pm.InteractiveMOEAD(variant="c"), seed=1)
    >>> _ = run.advance(200)
    >>> run.steer(reference_points=[(0.2, 0.4, 0.6), (0.6, 0.2, 0.4)], epsilon=0.1)
    >>> result = run.advance(100)
    >>> result.serves[result.best].tolist(), round(pm.metrics.sum_of_squares(result.F), 2)
    ([0, 1], 1.0)
    """

    variant: str = "c"
    scalarizing: str | None = None

    _needs_point = False

    def _check(self) -> None:
        super()._check()
        one_of(self.variant, _ORIGINS, "variant")
        one_of(self.scalarizing, [None, *_KINDS], "scalarizing")

    def _estimates(self, normalize: bool, bounded: bool) -> bool:
        # A narrow bundle never finds the ideal point from which it is aimed. The paper's forms
        # are left as they are, with that fault.
        lacks_ideal = self.scalarizing == "tchebycheff" and self.ideal is None
        return normalize or (lacks_ideal and bool(self._points()))

    def _aim(self, state: State, context: Context) -> tuple[Aim, float]:
        usual = "tchebycheff" if context.normalize else "pbi_unnormalized"
        kind, epsilon = _KINDS[self.scalarizing or usual], self._widths(context.problem)
        if len(context.points) == 0:
            return Aim(kind, SHARED_IDEAL, EVERYWHERE, epsilon), np.inf
        kind = ASF if self.variant == "a" else kind
        return Aim(kind, _ORIGINS[self.variant], TOWARDS_POINT, epsilon), np.inf
