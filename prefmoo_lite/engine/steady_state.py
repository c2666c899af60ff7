"""MOEA/D's steady-state loop: one child at a time, which may at once replace its neighbours."""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import is_jitted

from prefmoo_lite._compile import lean_kernel
from prefmoo_lite._interrupt import LARGE_POPULATION, in_background
from prefmoo_lite._types import Bools, Floats, Generator, Ints
from prefmoo_lite.engine.random import below, two_below, uniform
from prefmoo_lite.engine.state import Context, State
from prefmoo_lite.engine.subproblems import OWN_IDEAL, ZERO, Aim, Subproblems, refresh, score
from prefmoo_lite.engine.variation import ALL, Operators, differential, mutate, sbx


class Breeding(NamedTuple):
    differential: bool
    de_weight: float
    de_rate: float
    neighbour_mating: float
    max_replacements: int


class Nursery(NamedTuple):
    """The population, and the latest child of each subproblem."""

    rng: Generator
    X: Floats
    F: Floats
    violation: Floats
    child_X: Floats
    child_F: Floats
    child_violation: Floats
    scouted: Bools  # whether a scout has taken the child's place
    rows: Ints  # scratch, like the next
    sites: Floats


@lean_kernel
def breed(
    i: int, group: int, pop: Nursery, parts: Subproblems, rules: Breeding, operators: Operators
) -> bool:
    """Make subproblem ``i``'s child. Returns whether it mated in its neighbourhood."""
    if pop.scouted[i]:
        return False
    local = uniform(pop.rng) < rules.neighbour_mating
    if local:
        a, b = two_below(pop.rng, parts.neighbours.shape[1])
        a, b = parts.neighbours[i, a], parts.neighbours[i, b]
    else:
        start = parts.starts[group]
        a, b = two_below(pop.rng, parts.starts[group + 1] - start)
        a, b = start + a, start + b
    if rules.differential:
        parents = pop.X[i], pop.X[a], pop.X[b]
        differential(pop.rng, parents, pop.child_X[i], rules.de_weight, rules.de_rate, operators)
    else:
        pop.rows[0], pop.rows[1] = a, b
        sbx(pop.rng, pop.X, pop.rows, pop.child_X[i : i + 1], operators, pop.sites, ALL)
    mutate(pop.rng, pop.child_X[i : i + 1], operators, ALL)
    return local


@lean_kernel
def _lowers(ideal: Floats, f: Floats) -> bool:
    lowered = False
    for m in range(len(f)):
        lowered |= f[m] < ideal[m]
        ideal[m] = min(ideal[m], f[m])
    return lowered


@lean_kernel
def absorb(
    i: int, group: int, local: bool, pop: Nursery, parts: Subproblems, rules: Breeding, aim: Aim
) -> None:
    """Update the ideal point with an evaluated child, and let it replace those that it beats."""
    x, f, violation = pop.child_X[i], pop.child_F[i], pop.child_violation[i]
    if violation == 0:
        n_groups = len(parts.origins)
        own, shared = _lowers(parts.ideals[group], f), _lowers(parts.ideals[n_groups], f)
        if aim.origin != ZERO and (own if aim.origin == OWN_IDEAL else shared):
            for other in range(n_groups):
                if other == group or aim.origin != OWN_IDEAL:
                    refresh(pop.F, other, aim, parts, True)

    start, n_beaten = parts.starts[group], 0
    for k in range(parts.neighbours.shape[1] if local else parts.starts[group + 1] - start):
        j = parts.neighbours[i, k] if local else start + k
        pop.rows[n_beaten] = j
        if violation > 0 or pop.violation[j] > 0:
            # Feasible members give way only to better feasible children, and an infeasible one
            # only to its own child: or the first design near feasibility would displace all.
            n_beaten += j == i and violation <= pop.violation[j]
        else:
            n_beaten += score(f, j, group, aim.scalarizing, parts) <= parts.values[j]
    for k in range(min(n_beaten, rules.max_replacements)):
        pick = k + below(pop.rng, n_beaten - k) if n_beaten > rules.max_replacements else k
        j, pop.rows[pick] = pop.rows[pick], pop.rows[k]
        for v in range(len(x)):
            pop.X[j, v] = x[v]
        for m in range(len(f)):
            pop.F[j, m] = f[m]
        pop.violation[j], parts.values[j] = violation, score(f, j, group, aim.scalarizing, parts)


@lean_kernel
def _compiled_generations(
    objectives: Any,
    counts: tuple[int, int, int],
    pop: Nursery,
    parts: Subproblems,
    rules: Breeding,
    operators: Operators,
    aim: Aim,
) -> None:
    generations, number, option = counts
    for _ in range(generations):
        for group in range(len(parts.origins)):
            for i in range(parts.starts[group], parts.starts[group + 1]):
                local = breed(i, group, pop, parts, rules, operators)
                objectives(pop.child_X[i : i + 1], pop.child_F[i : i + 1], number, option)
                absorb(i, group, local, pop, parts, rules, aim)


@lean_kernel
def breed_all(
    local: Bools, pop: Nursery, parts: Subproblems, rules: Breeding, operators: Operators
) -> None:
    """Make every subproblem's child from the same population, to be evaluated together."""
    for group in range(len(parts.origins)):
        for i in range(parts.starts[group], parts.starts[group + 1]):
            local[i] = breed(i, group, pop, parts, rules, operators)


@lean_kernel
def absorb_all(local: Bools, pop: Nursery, parts: Subproblems, rules: Breeding, aim: Aim) -> None:
    for group in range(len(parts.origins)):
        refresh(pop.F, group, aim, parts, False)
    for group in range(len(parts.origins)):
        for i in range(parts.starts[group], parts.starts[group + 1]):
            absorb(i, group, local[i], pop, parts, rules, aim)


def evolve(
    generations: int,
    pop: Nursery,
    parts: Subproblems,
    rules: Breeding,
    aim: Aim,
    state: State,
    context: Context,
) -> None:
    """Run the loop: wholly compiled for a test problem, or step by step round a user's function."""
    for group in range(len(parts.origins)):
        refresh(pop.F, group, aim, parts, False)
    if compiled := context.interface.compiled:
        counts = generations, compiled.number, compiled.option
        arguments = counts, pop, parts, rules, context.operators, aim
        if is_jitted(_compiled_generations) and not _compiled_generations.signatures:
            # Declared as a function pointer, one cached copy of the loop serves every suite.
            table = numba.float64[:, ::1]
            pointer = numba.types.FunctionType(numba.void(table, table, numba.int64, numba.int64))
            _compiled_generations.compile((pointer, *map(numba.typeof, arguments)))
            _compiled_generations.disable_compile()
        long = len(pop.X) > LARGE_POPULATION
        in_background(long, _compiled_generations, compiled.kernel, *arguments)
        state.ledger.evaluations += generations * len(pop.X)
        return
    groups = np.repeat(np.arange(len(parts.origins)), np.diff(parts.starts)).tolist()
    for _ in range(generations):
        for i, group in enumerate(groups):
            local = breed(i, group, pop, parts, rules, context.operators)
            child = slice(i, i + 1)
            pop.child_F[child], pop.child_violation[child] = state.ledger.assess(pop.child_X[child])
            absorb(i, group, local, pop, parts, rules, aim)
