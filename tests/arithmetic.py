"""Whether this system rounds as the one did that made the recorded runs and stored outputs."""

import hashlib
import math
from functools import cache

import numpy as np

# `python -m tests.arithmetic` prints it. Renew it whenever the studies are recorded elsewhere.
RECORDED = "cc93caa96c6f7a15"


def fingerprint():
    """The last digits of the maths library's functions, which the test problems call."""
    arguments = np.arange(1, 20_011) / 20_011
    values = [
        value
        for x in arguments.tolist()
        for value in (math.sin(31 * x), math.cos(63 * x), math.exp(-4 * x), x**0.1, math.log(x))
    ]
    # The true fronts are sampled with NumPy's own sine and cosine.
    digits = np.r_[values, np.sin(31 * arguments), np.cos(63 * arguments)].astype("<f8")
    return hashlib.sha256(digits.tobytes()).hexdigest()[:16]


@cache
def same_arithmetic():
    return fingerprint() == RECORDED


if __name__ == "__main__":
    print(fingerprint())
