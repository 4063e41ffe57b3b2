"""SciPy's differential evolution, with every value computed by the benchmark through a pipe."""

import json
import sys
import warnings

import numpy
from numpy.typing import ArrayLike
from scipy.optimize import NonlinearConstraint, differential_evolution

warnings.simplefilter("ignore")


class Over(Exception):
    """The benchmark has ended this run."""


def ask(kind: str, x: ArrayLike) -> float | list[float]:
    print(json.dumps({"ask": kind, "x": [float(value) for value in numpy.ravel(x)]}), flush=True)
    reply = json.loads(sys.stdin.readline())
    if reply is None:
        raise Over
    return reply


for line in iter(sys.stdin.readline, ""):
    task = json.loads(line)
    limits = NonlinearConstraint(lambda x: numpy.array(ask("margins", x), float), -1e-6, numpy.inf)
    dice = numpy.random.default_rng(task["seed"])
    start = task["start"]
    try:
        while True:
            differential_evolution(
                lambda x: ask("objective", x),
                list(zip(task["min"], task["max"], strict=True)),
                constraints=[limits] if task["margins"] else (),
                x0=start,
                seed=dice,
                tol=1e-8,
                polish=False,
            )
            start = None
    except Over:
        print(json.dumps({"ask": "next"}), flush=True)
