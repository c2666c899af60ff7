"""Whether this system rounds as the one did that made the recorded runs and stored outputs."""

import hashlib
import math
import struct
from functools import cache

# `python -m tests.arithmetic` prints it. Renew it whenever the studies are recorded elsewhere.
RECORDED = "95422c6a9fb5ab52"


def fingerprint():
    """The last digits of the maths library's functions, which the test problems call."""
    arguments = [k / 20_011 for k in range(1, 20_011)]
    values = [
        value
        for x in arguments
        for value in (math.sin(31 * x), math.cos(63 * x), math.exp(-4 * x), x**0.1, math.log(x))
    ]
    return hashlib.sha256(struct.pack(f"<{len(values)}d", *values)).hexdigest()[:16]


@cache
def same_arithmetic():
    return fingerprint() == RECORDED


if __name__ == "__main__":
    print(fingerprint())
