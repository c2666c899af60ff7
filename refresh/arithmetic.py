"""A quick probe of how this system rounds. ``python -m refresh.arithmetic`` prints it."""

import hashlib
import math

import numpy as np

_X = np.arange(1, 20_011) / 20_011


def _digest(*values: np.ndarray | list[float]) -> str:
    return hashlib.sha256(np.concatenate(values).astype("<f8").tobytes()).hexdigest()[:16]


def of_the_package() -> str:
    """The last digits of the maths library's functions, which the test problems call."""
    values = [
        value
        for x in _X.tolist()
        for value in (math.sin(31 * x), math.cos(63 * x), math.exp(-4 * x), x**0.1, math.log(x))
    ]
    # The true fronts are sampled with NumPy's own sine and cosine.
    return _digest(values, np.sin(31 * _X), np.cos(63 * _X))


def of_the_notebooks() -> str:
    """The lessons also use NumPy's powers and matrix products, which vary with the processor."""
    table = _X[:20_000].reshape(-1, 5)
    products = (table @ table[:7].T).ravel(), table @ table[7]
    return of_the_package() + _digest(_X**0.1, np.exp(-4 * _X), np.log(_X), np.tan(_X), *products)


if __name__ == "__main__":
    print(of_the_notebooks())
