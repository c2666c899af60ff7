"""``python -m tests.seeded_results``: a digest of many seeded results, one to a line."""

import hashlib
import warnings

import numpy as np

import prefmoo_lite as pm
from prefmoo_lite import studies
from tests.helpers import METHODS, make, own_problem
from tests.studies.small import A_CASE_OF_EACH


def digest(*arrays):
    return hashlib.sha256(b"".join(np.asarray(a).tobytes() for a in arrays)).hexdigest()[:16]


def coarse(X):
    """Few distinct values, so ties are everywhere; and a penalty in one corner."""
    F = np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]]).round(1)
    return np.where(X.sum(axis=1, keepdims=True) > 1.7, 1e9, F)


def results():
    start = np.random.default_rng(1).random((60, 2))
    for method in METHODS:
        runs = [
            pm.optimize(pm.get_problem("zdt1"), make(method, pop_size=100), 60, seed=1),
            pm.optimize(pm.get_problem("dtlz2", n_obj=5), make(method, (0.4,) * 5), 20, seed=1),
            pm.optimize(own_problem(coarse), make(method), 15, seed=1, initial=start),
        ]
        yield method.__name__, digest(*(result.population.X for result in runs))
    for study, case in A_CASE_OF_EACH.items():
        rows = studies.trial(study, case, runs=1, progress=False).rows.drop(columns="seconds")
        yield study, digest(rows.select_dtypes("number"))
    allocation = studies.trial("tradeoff", "rap", runs=1, generations=30, progress=False)
    yield "allocation", digest(allocation.results["NSGA-II"][0].population.F)
    lattice = pm.get_problem("dtlz1", n_obj=5).pareto_front(300)
    for prune in (pm.prune_stcd, pm.prune_spea2, pm.prune_kmeans, pm.prune_crowding, pm.shortlist):
        yield prune.__name__, digest(prune(lattice, 20))
    yield "prune_asa", digest(pm.prune_asa(pm.get_problem("dtlz7").pareto_front(400), 0.9))


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # the coarse problem's results collapse
    for name, value in results():
        print(name, value)
