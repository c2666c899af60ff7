"""The papers' experiments: run them, read recorded runs, and set them beside published values."""

from prefmoo_lite.studies.catalogue import STUDY_NAMES, compare, load_runs, published
from prefmoo_lite.studies.leagues import league
from prefmoo_lite.studies.runner import reproduce
from prefmoo_lite.studies.trials import cases, trial

__all__ = [
    "STUDY_NAMES",
    "cases",
    "compare",
    "league",
    "load_runs",
    "published",
    "reproduce",
    "trial",
]
