"""Mistakes that a student might make, each as one change to a model solution."""

from typing import NamedTuple


class Mistake(NamedTuple):
    name: str
    right: str
    wrong: str
    caught_by: str  # the check cell that must withhold its marks
    visible: bool = True  # whether the student's own copy catches it too


MISTAKES = {
    "1-dominance": [
        Mistake("counts the dominated", "better).sum(axis=0)", "better).sum(axis=1)", "count"),
        Mistake("better in all", "< G).any(axis=2)", "< G).all(axis=2)", "count"),
        Mistake("drops duplicates", " or point == last", "", "sweep"),
        Mistake(
            "sorts by one column",
            "np.lexsort((F[:, 1], F[:, 0]))",
            "F[:, 0].argsort(kind='stable')",
            "sweep",
        ),
        Mistake("one front too many", "len(left) < n_needed", "len(left) <= n_needed", "fronts"),
        Mistake(
            "compares every pair",
            "return sorted(kept)",
            "return np.flatnonzero(count_dominators(F, [False, False]) == 0)",
            "memory",
        ),
    ],
    "2-survival": [
        Mistake(
            "the lesson's ends for a constant column",
            "    distance[order[[0, -1]]]",
            "distance[order[[0, -1]]]",
            "crowding",
        ),
        Mistake(
            "ranks against infeasible rows",
            "pareto_ranks(F[feasible])",
            "pareto_ranks(np.nan_to_num(F, nan=1e9))[feasible]",
            "ranks",
        ),
        Mistake("overlooks a failed violation", " | np.isnan(violation)", "", "ranks", False),
        Mistake(
            "keeps the most crowded", "lexsort((-room, rank))", "lexsort((room, rank))", "survive"
        ),
        Mistake(
            "crowding over all fronts",
            "room[rank == k] = crowding(F[rank == k])",
            "room[feasible] = crowding(F[feasible])",
            "survive",
        ),
        Mistake(
            "crowding among failed rows",
            "feasible = (violation == 0) &",
            "feasible = ~(violation > 0) &",
            "survive",
            False,
        ),
    ],
    "3-pruner": [
        Mistake("divides by zero", "np.where(span > 0, span, 1)", "span", "scale"),
        Mistake("pads the range", "np.where(span > 0, span, 1)", "(span + 1e-9)", "scale", False),
        Mistake(
            "the last of equal gaps",
            "int(gaps.argmax())",
            "len(S) - 1 - int(gaps[::-1].argmax())",
            "farthest",
            False,
        ),
        Mistake(
            "the last of equal stand-ins",
            "[dist.argmin(axis=1)]",
            "[::-1][dist[:, ::-1].argmin(axis=1)]",
            "stand-ins",
            False,
        ),
        Mistake(
            "a champion for a column that only strays vary",
            "column in S.T if column.any()",
            "column, raw in zip(S.T, F.T) if np.ptp(raw)",
            "prune",
            False,
        ),
        Mistake("appends to start", "chosen = list(start)", "chosen = start", "farthest"),
        Mistake(
            "scales with the strays",
            "scale(F[front], maximize)",
            "scale(F, maximize)[front]",
            "prune",
            False,
        ),
        Mistake(
            "numbers rows within the front",
            "front[farthest_first(S, start, n_keep)]",
            "farthest_first(S, start, n_keep)",
            "prune",
        ),
    ],
    "4-wasfga": [
        Mistake(
            "unsigned range",
            "/ (nadir - ideal)[varies]",
            "/ abs(nadir - ideal)[varies]",
            "shortfalls",
        ),
        Mistake("ranges from F", "ideal != nadir", "np.ptp(F, axis=0) > 0", "shortfalls", False),
        Mistake("ties in np.unique's order", "np.sort(np.unique", "(np.unique", "select", False),
        Mistake("directions as weights", "inverses = 1 / np.where", "inverses = np.where", "fan"),
        Mistake(
            "a bonus as a shortfall",
            "G[:, None, :] * weights",
            "abs(G[:, None]) * weights",
            "picks",
        ),
        Mistake(
            "score before round",
            "lexsort((scores, rounds))",
            "lexsort((rounds, scores))",
            "select",
            False,
        ),
    ],
    "5-own-method": [
        Mistake(
            "rows for places",
            '.argsort(axis=0, kind="stable").min(axis=1)',
            ".min(axis=1)",
            "places",
        ),
        Mistake("task 2 again", "places + len(F) * waits", "places + 0 * waits", "aim"),
        Mistake("too little choice", "gap: float = 0.012", "gap: float = 0.003", "choice"),
        Mistake(
            "inherits from an optimiser",
            "MyMethod(Guided, Generational)",
            "MyMethod(pm.ReferencePointNSGA2)",
            "choice",
        ),
        Mistake("spreads too far", "gap: float = 0.012", "gap: float = 0.03", "aim"),
        Mistake("raw distances", "(F[:, None] - F) / span", "F[:, None] - F", "units"),
        Mistake(
            "draws random numbers",
            "< self.gap",
            "< self.gap * np.random.default_rng().uniform(0.5, 1.5)",
            "rules",
        ),
        Mistake(
            "keeps its first reference points",
            "best_places(F, context.reference_points, span)",
            "best_places(F, context.memory.setdefault('first', context.reference_points), span)",
            "rules",
        ),
        Mistake("its own population", "pop_size=case.pop_size", "pop_size=40", "enter"),
        Mistake("no rivals", "make}, **settings", "make}, only='WASF-GA', **settings", "enter"),
        Mistake(
            "one reference point for every case",
            "reference_points=case.reference_points",
            "reference_point=(0.8, 0.6)",
            "enter",
            False,
        ),
    ],
    "6-decision-report": [
        Mistake(
            "leaves out the limit itself", "table[column] < low", "table[column] <= low", "screen"
        ),
        Mistake(
            "takes a gap for a broken limit",
            "(table[column] < low) | (table[column] > high)",
            "~table[column].between(low, high)",
            "screen",
        ),
        Mistake("positions for labels", "table.index[order].tolist()", "order.tolist()", "advise"),
        Mistake("adds the wobble", "level * factor", "level + factor - 1", "wins"),
        Mistake(
            "best means highest", " if name in maximize else F[name].min()", "", "best-case", False
        ),
    ],
}
