"""Make a notebook's runs come out differently, as they do for a reader who edits its seeds."""

import sys

import numpy as np

from prefmoo_lite._kernels import random
from prefmoo_lite.engine import run

_default_rng = np.random.default_rng


def shifted_generators(offset):
    """For each source of chance: its module, its name, and a stand-in that shifts its seed."""

    def default_rng(seed=None):
        # The package fixes a few seeds of its own, so that its weights are the same in every run.
        in_package = sys._getframe(1).f_globals["__name__"].startswith("prefmoo_lite.")
        is_number = isinstance(seed, int | np.integer | list | tuple)
        return _default_rng(np.add(seed, offset) if is_number and not in_package else seed)

    return [
        (np.random, "default_rng", default_rng),
        (run, "new_generator", lambda seed: random.new_generator(seed + offset)),
    ]


def shift_seeds(offset):
    for module, name, function in shifted_generators(offset):
        setattr(module, name, function)
