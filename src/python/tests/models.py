"""Functions that a worker can import. Their arithmetic is the same in JavaScript."""

import os
import signal
from pathlib import Path

SQUARE = [{"name": "a", "min": -2, "max": 3}, {"name": "b", "min": -2, "max": 3}]


def valley(v):
    a, b = v["a"], v["b"]
    return 10 * (b - a * a) * (b - a * a) + (2 - a) * (2 - a)


def dying_once(marker, v):
    """Kills the first worker that calls it."""
    try:
        Path(marker).touch(exist_ok=False)
    except FileExistsError:
        return valley(v)
    os.kill(os.getpid(), signal.SIGKILL)


def failing_left(v):
    if v["a"] < 0:
        raise ValueError("no mesh")
    return valley(v)
