import json
import math
import subprocess
from pathlib import Path

import evop
import pytest
from models import SQUARE, valley

CASES = [
    ("plain", {}),
    ("constrained", {}),
    ("constrained", {"batch": 8}),
    ("constrained", {"batch": 3, "schedule": "rolling"}),
    ("constrained", {"strategy": "classic"}),
    ("failing", {"batch": 4}),
    ("combined", {"batch": 4}),
    ("fit", {}),
    ("front", {"batch": 4}),
]
# It ends in the middle of a round.
BUDGET = 61


@pytest.fixture(scope="module")
def twins():
    cases = [(name, {**options, "seed": 7, "maxEvaluations": BUDGET}) for name, options in CASES]
    twin = Path(__file__).with_name("twin.cjs")
    return json.loads(subprocess.check_output(["node", twin, json.dumps(cases)]))


@pytest.mark.parametrize("case", range(len(CASES)), ids=[str(each) for each in CASES])
def test_every_call_is_that_of_the_typescript_run(case, twins):
    name, options = CASES[case]
    calls = []

    def noted(label, fun):
        return lambda v: (calls.append([label, v["a"], v["b"]]), fun(v))[1]

    reach = {"name": "reach", "max": 1}
    apart = {"constraints": [{**reach, "value": noted("reach", lambda v: v["a"] + v["b"])}]}
    objectives = [{"name": "cost"}, {"name": "gain", "sense": "maximize"}]
    fun, problem = {
        "plain": (valley, {}),
        "constrained": (valley, apart),
        "failing": (lambda v: math.nan if v["a"] > 1.5 else valley(v), apart),
        "combined": (
            lambda v: {"objective": valley(v), "reach": v["a"] + v["b"]},
            {"constraints": [reach]},
        ),
        "fit": (
            lambda v: [3 * (v["b"] - v["a"] * v["a"]), 2 - v["a"], v["b"] - 1],
            {"residuals": True},
        ),
        "front": (lambda v: (valley(v), v["a"] - v["b"]), {"objectives": objectives}),
    }[name]
    found = evop.minimize(
        noted("objective", fun), SQUARE, **problem, **options, seed=7, max_evaluations=BUDGET
    )
    run = {"x": found.x, "f": found.f, "status": found.status, "counters": vars(found.counters)}
    assert {"calls": calls, **run} == twins[case]
    assert len(calls) > 20
    if problem is apart:
        assert all(a + b <= 1 for label, a, b in calls if label == "objective")
