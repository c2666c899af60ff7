"""The first page's explorer: move a reference point, and see which design of the car answers it.

The other explorers need plotly, which is too large for a first page. This one is two SVG pictures
that are complete without a script, and ``opening.js`` only moves their parts.
"""

import json
from collections.abc import Iterable

import numpy as np
from docutils import nodes
from docutils.parsers.rst import Directive

import prefmoo_lite as pm
from prefmoo_book.crash import _MEMBERS
from prefmoo_lite.display.style import BLUE, GREY, RED, subscript

N_DESIGNS, START = 80, (1670.0, 6.3)
AXES = (
    {"name": "mass", "unit": " kg", "digits": 1, "low": 1660, "high": 1677, "pixels": (44, 332)},
    {"name": "deceleration", "unit": "", "digits": 2, "low": 5.9, "high": 8.5, "pixels": (192, 8)},
)
_PIXELS_PER_MM = 4
_STAR = "M0-11 2.9-4 10.5-3.4 4.7 1.5 6.5 8.9 0 4.9-6.5 8.9-4.7 1.5-10.5-3.4-2.9-4Z"
_SVG = 'font-family="sans-serif" font-size="13" fill="currentColor" role="img"'


def designs() -> tuple[np.ndarray, np.ndarray]:
    """Pareto-optimal thicknesses, and their objectives."""
    problem = pm.get_problem("crash", objectives=[axis["name"] for axis in AXES])
    return problem.pareto_set(N_DESIGNS), problem.pareto_front(N_DESIGNS)


def _pixel(value: float, m: int) -> float:
    return round(float(np.interp(value, (AXES[m]["low"], AXES[m]["high"]), AXES[m]["pixels"])), 1)


def _place(point: Iterable[float]) -> str:
    return " ".join(str(_pixel(value, m)) for m, value in enumerate(point))


def _amount(value: float, m: int) -> str:
    return f"{value:.{AXES[m]['digits']}f}{AXES[m]['unit']}"


def _plot(F: np.ndarray, best: int) -> str:
    (left, right), (bottom, top) = (axis["pixels"] for axis in AXES)
    ticks = [
        f'<text x="{_pixel(mass, 0)}" y="{bottom + 16}" text-anchor="middle">{mass}</text>'
        for mass in range(1660, 1677, 5)
    ] + [
        f'<text x="{left - 6}" y="{_pixel(level, 1) + 4}" text-anchor="end">{level}</text>'
        for level in (6, 7, 8)
    ]
    dots = [f'<circle r="2.6" transform="translate({_place(point)})"/>' for point in F]
    return f"""<svg class="pm-front" viewBox="0 0 340 230" width="310" {_SVG}
 aria-label="Deceleration against mass for {len(F)} Pareto-optimal designs. The deceleration falls
 from {_amount(F[0, 1], 1)} to {_amount(F[-1, 1], 1)} as the mass rises from {_amount(F[0, 0], 0)}
 to {_amount(F[-1, 0], 0)}. A star marks the reference point, and a diamond its design.">
<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="{GREY}"/>{"".join(ticks)}
<text x="{(left + right) / 2}" y="226" text-anchor="middle">mass (kg)</text>
<text transform="translate(14 100) rotate(-90)" text-anchor="middle">deceleration in a crash</text>
<g class="pm-blue" fill="{BLUE}">{"".join(dots)}
<text x="{_pixel(1663.6, 0)}" y="{_pixel(8.0, 1)}">Pareto front: the best trade-offs</text></g>
<path class="pm-tie" d="M{_place(START)} {_place(F[best])}" stroke="currentColor"
 stroke-dasharray="3 3"/>
<path class="pm-design" d="M0-8 8 0 0 8-8 0Z" transform="translate({_place(F[best])})"
 fill="{RED}"/>
<g class="pm-star" transform="translate({_place(START)})"><path d="{_STAR}"/>
<circle r="20" fill="{BLUE}" fill-opacity="0.1" stroke="{GREY}" stroke-dasharray="3 3"/>
</g></svg>"""


def _car(thicknesses: np.ndarray) -> str:
    """The lessons' sketch of the frame, at 40 pixels to its unit."""
    members = []
    for j, ((path, (x, y)), thickness) in enumerate(zip(_MEMBERS, thicknesses)):
        sides = (
            "M" + " ".join(f"{40 * along:.0f} {40 * side * across:.0f}" for along, across in path)
            for side in (1, -1)
        )
        # The first member is too near the bumper for a label in front of it.
        x, y = (1.15, -0.1) if j == 0 else (x - 0.55 * (j < 4) + 0.1 * (j == 4), y)
        members.append(
            f'<path class="pm-member" d="{"".join(sides)}" fill="none" stroke="{RED}" '
            f'stroke-width="{_PIXELS_PER_MM * thickness:.2f}"/>'
            f'<text x="{40 * x:.0f}" y="{-40 * y + 4 - 8 * (j == 3):.0f}">t{subscript(j + 1)} = '
            f'<tspan class="pm-thickness">{thickness:.1f}</tspan></text>'
        )
    wheels = (
        f'<rect x="{x}" y="{y}" width="44" height="10" rx="3"/>'
        for x in (76, 310)
        for y in (-82, 72)
    )
    return f"""<svg class="pm-car" viewBox="20 -98 380 186" width="310" {_SVG}
 aria-label="The car from above. The thicker a member of its front frame, the wider it is drawn.">
<g fill="{GREY}">{"".join(wheels)}
<rect x="28" y="-72" width="366" height="144" rx="34" fill-opacity="0.12" stroke="{GREY}"/>
<path d="M218-58Q200 0 218 58L250 48Q242 0 250-48ZM338-46Q344 0 338 46L364 54Q376 0 364-54Z"
 fill-opacity="0.45"/>
<path d="M250-48 338-46M250 48 338 46" stroke="{GREY}"/></g>{"".join(members)}</svg>"""


def html() -> str:
    X, F = designs()
    best = int(pm.rank_reference(F, START)[0])
    data = {"X": X.tolist(), "F": F.tolist(), "axes": AXES, "start": START, "mm": _PIXELS_PER_MM}
    return f"""<figure class="pm-opening">
<p class="pm-ask pm-screen-only" hidden><strong>Drag the star</strong> to say what you would like,
and see which car answers you.</p>
<div class="pm-pictures">{_plot(F, best)}{_car(X[best])}</div>
<p class="pm-reply" aria-live="polite">For the reference point ({_amount(START[0], 0)},
{_amount(START[1], 1)}), the best design weighs {_amount(F[best, 0], 0)} and has a deceleration of
{_amount(F[best, 1], 1)}.</p>
<figcaption>A car should be light, and should stop gently in a crash, but no design is best at both.
The star is a <em>reference point</em>: the value that you would like for each objective. The
diamond is the design that answers it best, and our sketch of the car shows how thick that design
makes the five members of its frame, in mm.</figcaption>
<script type="application/json">{json.dumps(data)}</script></figure>"""


class Opening(Directive):
    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", html(), format="html")]
