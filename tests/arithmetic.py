"""Whether this system rounds as the one did that made the recorded runs."""

from functools import cache

from refresh.arithmetic import of_the_package

# `python -m tests.arithmetic` prints it. Renew it whenever the studies are recorded elsewhere.
RECORDED = "cc93caa96c6f7a15"


@cache
def same_arithmetic():
    return of_the_package() == RECORDED


if __name__ == "__main__":
    print(of_the_package())
