"""Twelve design problems, with the formulas and names of the RE suite.

R. Tanabe and H. Ishibuchi, "An easy-to-use real-world multi-objective optimization problem suite",
Applied Soft Computing 89, 106078 (2020). The last objective of most is the summed violation of
the original constraints, which gives many of the fronts a long tail.
"""

from collections.abc import Callable
from math import pi, sqrt
from typing import Any

import numpy as np

import prefmoo_lite as pm

Columns = tuple[np.ndarray, ...]
WIRE_DIAMETERS = 1e-4 * np.array([
    90, 95, 104, 118, 128, 132, 140, 150, 162, 173, 180, 200, 230, 250, 280, 320, 350, 410, 470,
    540, 630, 720, 800, 920, 1050, 1200, 1350, 1480, 1620, 1770, 1920, 2070, 2250, 2440, 2630,
    2830, 3070, 3310, 3620, 3940, 4375, 5000,
])  # fmt: skip


def violation(*excesses: np.ndarray) -> np.ndarray:
    return np.maximum(excesses, 0).sum(axis=0)


def four_bar_truss(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> Columns:
    volume = 200 * (2 * a + sqrt(2) * b + np.sqrt(c) + d)
    return volume, 0.02 * (1 / a + sqrt(2) / b - sqrt(2) / c + 1 / d)


def pressure_vessel(*x: np.ndarray) -> Columns:
    shell, head, radius, length = x[0] / 16, x[1] / 16, x[2], x[3]
    cost = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    cost += shell**2 * (3.1661 * length + 19.84 * radius)
    volume = pi * radius**2 * (length + 4 / 3 * radius)
    return cost, violation(0.0193 * radius - shell, 0.00954 * radius - head, 1_296_000 - volume)


def hatch_cover(flange: np.ndarray, height: np.ndarray) -> Columns:
    bending, shear, sag = 4500 / (flange * height), 1800 / height, 562 / (700 * flange * height**2)
    loads = bending / 700, shear / 450, sag / 1.5, bending / (7000 * flange**2)
    return flange + 120 * height, violation(*(load - 1 for load in loads))


def coil_spring(coils: np.ndarray, outer: np.ndarray, wanted: np.ndarray) -> Columns:
    wire = WIRE_DIAMETERS[np.abs(np.asarray(wanted)[..., None] - WIRE_DIAMETERS).argmin(axis=-1)]
    index, stiffness = outer / wire, 11.5e6 * wire**4 / (8 * coils * outer**3)
    stress = ((4 * index - 1) / (4 * index - 4) + 0.615 / index) * 8000 * outer / (pi * wire**3)
    length = 1000 / stiffness + 1.05 * (coils + 2) * wire
    # The suite's fifth constraint is identically zero.
    excesses = stress - 189_000, length - 14, 3 - index, 300 / stiffness - 6, 700 / stiffness - 1.25
    return pi**2 * outer * wire**2 * (coils + 2) / 4, violation(*excesses)


def two_bar_truss(a: np.ndarray, b: np.ndarray, height: np.ndarray) -> Columns:
    long, short = np.sqrt(16 + height**2), np.sqrt(1 + height**2)
    volume, stress, other = (
        a * long + b * short,
        20 * long / (a * height),
        80 * short / (b * height),
    )
    return volume, stress, violation(volume - 0.1, stress - 1e5, other - 1e5)


def welded_beam(weld: np.ndarray, seam: np.ndarray, high: np.ndarray, wide: np.ndarray) -> Columns:
    """Two objectives, and then four constraints."""
    cost = 1.10471 * weld**2 * seam + 0.04811 * high * wide * (14 + seam)
    arm, throat = np.hypot(seam, weld + high) / 2, sqrt(2) * weld * seam
    direct = 6000 / throat
    twist = 6000 * (14 + seam / 2) * arm / (2 * throat * (seam**2 / 12 + (weld + high) ** 2 / 4))
    shear = np.sqrt(direct**2 + direct * twist * seam / arm + twist**2)
    buckling = 4.013 * 30e6 * high * wide**3 / (6 * 14**2) * (1 - high / 28 * sqrt(30 / 48))
    excesses = shear - 13_600, 504_000 / (wide * high**2) - 30_000, weld - wide, 6000 - buckling
    return cost, 2.1952 / (wide * high**3), *excesses


def disc_brake(inner: np.ndarray, outer: np.ndarray, force: np.ndarray, n: np.ndarray) -> Columns:
    """Two objectives, and then four constraints.

    In RE33 their violation is a third objective, which has no bound on the front as the two radii
    meet. It has no true range to judge by, so we use the constrained form.
    """
    squares, cubes = outer**2 - inner**2, outer**3 - inner**3
    excesses = (
        20 - (outer - inner),
        force / (3.14 * squares) - 0.4,
        2.22e-3 * force * cubes / squares**2 - 1,
        900 - 2.66e-2 * force * n * cubes / squares,
    )
    return 4.9e-5 * squares * (n - 1), 9.82e6 * squares / (force * n * cubes), *excesses


def speed_reducer(*x: np.ndarray) -> Columns:
    face, module, teeth, l1, l2, d1, d2 = x
    pitch = module * teeth
    weight = 0.7854 * face * module**2 * (10 * teeth**2 / 3 + 14.933 * teeth - 43.0934)
    weight += 7.477 * (d1**3 + d2**3) - 1.508 * face * (d1**2 + d2**2)
    weight += 0.7854 * (l1 * d1**2 + l2 * d2**2)
    stress = np.sqrt((745 * l1 / pitch) ** 2 + 1.69e7) / (0.1 * d1**3)
    other = np.sqrt((745 * l2 / pitch) ** 2 + 1.575e8) / (0.1 * d2**3)
    excesses = (
        *(1 / (face * module * pitch) - 1 / 27, 1 / (face * pitch**2) - 1 / 397.5),
        *(l1**3 / (pitch * d1**4) - 1 / 1.93, l2**3 / (pitch * d2**4) - 1 / 1.93),
        *(pitch - 40, face / module - 12, 5 - face / module),
        *(1.9 + 1.5 * d1 - l1, 1.9 + 1.1 * d2 - l2, stress - 1300, other - 1100),
    )
    return weight, stress, violation(*excesses)


def gear_train(*teeth: np.ndarray) -> Columns:
    error = np.abs(6.931 - teeth[2] * teeth[3] / (teeth[0] * teeth[1]))
    return error, np.max(teeth, axis=0), violation(error / 6.931 - 0.5)


def car_side_impact(*x: np.ndarray) -> Columns:
    a, b, c, d, e, f, g = x
    weight = 1.98 + 4.9 * a + 6.67 * b + 6.98 * c + 4.01 * d + 1.78 * e + 1e-5 * f + 2.73 * g
    force = 4.72 - 0.5 * d - 0.19 * b * c
    pillar, door = 10.58 - 0.674 * a * b - 0.67275 * b, 16.45 - 0.489 * c * g - 0.843 * e * f
    upper = 0.261 - 0.0159 * a * b - 0.06486 * a - 0.019 * b * g + 0.0144 * c * e + 0.0154464 * f
    middle = 0.214 + 0.00817 * e - 0.0587118 * a + 0.030408 * c - 0.00364 * e * f
    middle += b * (0.03099 * f - 0.018 * g - 0.018 * b)
    lower = 0.74 - 0.61 * b - 0.031296 * c - 0.031872 * g + 0.227 * b**2
    ribs = (
        28.98 + 3.818 * c - 4.2 * a * b + 1.27296 * f - 2.68065 * g,
        35.31728 + 2.95 * c - 5.057 * a * b - 3.795 * b - 3.4431 * g,
        46.36 - 9.9 * b - 4.4505 * a,
    )
    excesses = (
        *(0.16 - 0.3717 * b * d - 0.0092928 * c, force - 4, pillar - 9.9, door - 15.7),
        *(chest - 0.32 for chest in (upper, middle, lower)),
        *(rib - 32 for rib in ribs),
    )
    return weight, force, (pillar + door) / 2, violation(*excesses)


def bulk_carrier(*x: np.ndarray) -> Columns:
    length, beam, depth, draught, knots, block = x
    displacement = 1.025 * length * beam * draught * block
    froude = 0.5144 * knots / np.sqrt(9.8065 * length)
    admiralty = np.polyval([4977.06, -8105.61, 4456.51], block)
    admiralty += froude * np.polyval([-10847.2, 12817, -6960.32], block)
    power = displacement ** (2 / 3) * knots**3 / admiralty
    outfit = length**0.8 * beam**0.6 * depth**0.3 * block**0.1
    steel = 0.034 * length**1.7 * beam**0.7 * depth**0.4 * block**0.5
    empty = steel + outfit + 0.17 * power**0.9
    # The suite multiplies by the speed here, and we keep to it.
    load, at_sea, daily_fuel = displacement - empty, 5000 / 24 * knots, 0.00456 * power + 0.2
    cargo = load - daily_fuel * (at_sea + 5) - 2 * np.sqrt(load)
    trips = 350 / (at_sea + cargo / 4000 + 1)
    costs = 0.26 * (2000 * steel**0.85 + 3500 * outfit + 2400 * power**0.8) + 40_000 * load**0.3
    costs += trips * (105 * daily_fuel * at_sea + 6.3 * load**0.8)
    metacentre = 0.53 * draught + (0.085 * block - 0.002) * beam**2 / (draught * block)
    excesses = (
        *(6 - length / beam, length / depth - 15, length / draught - 19, froude - 0.32),
        *(draught - 0.45 * load**0.31, draught - 0.7 * depth - 0.7, load - 500_000, 3000 - load),
        0.07 * beam + 1 + 0.52 * depth - metacentre,
    )
    return costs / (cargo * trips), empty, -cargo * trips, violation(*excesses)


def water_resources(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> Columns:
    ab = a * b
    excesses = (
        0.00139 / ab + 4.94 * c - 1.08,
        0.000306 / ab + 1.082 * c - 1.0986,
        12.307 / ab + 49408.24 * c + 4051.02 - 50_000,
        2.098 / ab + 8046.33 * c - 696.71 - 16_000,
        2.138 / ab + 7883.39 * c - 705.04 - 10_000,
        0.417 * ab + 1721.26 * c - 136.54 - 2000,
        0.164 / ab + 631.13 * c - 54.48 - 550,
    )
    return (
        106780.37 * (b + c) + 61704.67,
        3000 * a,
        305_700 * 2289 * b / (0.06 * 2289) ** 0.65,
        250 * 2289 * np.exp(-39.75 * b + 9.9 * c + 2.74),
        25 * (1.39 / ab + 4940 * c - 80),
        violation(*excesses),
    )


def problem(
    model: Callable[..., Columns], n_obj: int, *bounds: tuple[float, float], **options: Any
) -> pm.Problem:
    def evaluate(X: np.ndarray) -> np.ndarray | Columns:
        with np.errstate(all="ignore"):
            # MOEA/D asks for one design at a time, and scalars are much quicker than arrays.
            values = np.array([model(*X[0])]) if len(X) == 1 else np.column_stack(model(*X.T))
        return values if values.shape[1] == n_obj else (values[:, :n_obj], values[:, n_obj:])

    return pm.Problem(evaluate, *zip(*bounds), n_obj, on_failure="infeasible", **options)


# The estimate of the ranges was designed on these.
DESIGN = {
    "RE24 hatch cover": problem(hatch_cover, 2, (0.5, 4), (0.5, 50)),
    "CRE22 welded beam": problem(
        welded_beam, 2, (0.125, 5), (0.1, 10), (0.1, 10), (0.125, 5), n_constraints=4
    ),
    "RE31 two-bar truss": problem(two_bar_truss, 3, (1e-5, 100), (1e-5, 100), (1, 3)),
    "CRE23 disc brake": problem(
        disc_brake, 2, (55, 80), (75, 110), (1000, 3000), (11, 20), n_constraints=4
    ),
    "RE36 gear train": problem(gear_train, 3, *[(12, 60)] * 4, integer=[0, 1, 2, 3]),
    "RE41 car side impact": problem(
        car_side_impact,
        4,
        *((0.5, 1.5), (0.45, 1.35), (0.5, 1.5), (0.5, 1.5), (0.875, 2.625), (0.4, 1.2), (0.4, 1.2)),
    ),
}
# These only judge it. Whoever tunes the estimate on one of them must replace it with a fresh one.
HELD_OUT = {
    "RE21 four-bar truss": problem(four_bar_truss, 2, (1, 3), (sqrt(2), 3), (sqrt(2), 3), (1, 3)),
    "RE23 pressure vessel": problem(
        pressure_vessel, 2, (1, 100), (1, 100), (10, 200), (10, 240), integer=[0, 1]
    ),
    "RE25 coil spring": problem(coil_spring, 2, (1, 70), (0.6, 3), (0.09, 0.5), integer=[0]),
    "RE35 speed reducer": problem(
        speed_reducer,
        3,
        *((2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)),
        integer=[2],
    ),
    "RE42 bulk carrier": problem(
        bulk_carrier, 4, (150, 274.32), (20, 32.31), (13, 25), (10, 11.71), (14, 18), (0.63, 0.75)
    ),
    "RE61 water resources": problem(water_resources, 6, (0.01, 0.45), (0.01, 0.1), (0.01, 0.1)),
}
