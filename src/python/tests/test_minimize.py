import math
import os
import subprocess
import sys
import time

import evop
import numpy as np
import pytest
from models import SQUARE, failing_left, valley


def test_settings_have_their_types_and_numpy_is_taken():
    variables = [
        {"name": "gap", "min": np.float32(0), "max": np.inf, "start": 1},
        {"name": "ribs", "type": "integer", "min": np.int64(1), "max": 5},
        {"name": "wall", "type": "discrete", "values": np.array([1, 1.5])},
        {"name": "alloy", "type": "categorical", "values": ("7075", "NaN", "Ø")},
    ]
    types = set()

    def fun(v):
        types.add(tuple(map(type, v.values())))
        cost = np.float32(v["gap"] + v["ribs"] + v["wall"] + (v["alloy"] != "NaN"))
        return {"objective": cost, "mass": np.array(2 * v.pop("ribs"))}

    limit = {"name": "room", "formula": "gap + ribs", "min": 2, "max": None}
    found = evop.minimize(fun, variables, [limit], max_evaluations=np.int32(60))
    assert types == {(float, int, float, str)}
    assert found.f == pytest.approx(3, abs=0.01)
    assert found.values["alloy"] == "NaN"
    assert found.outputs == {"mass": 2 * found.values["ribs"]}


def test_a_fit_has_the_errors_of_linear_least_squares():
    t = np.arange(8.0)
    y = 2 * t + 1 + np.array([0.1, -0.2, 0.05, 0.1, -0.1, 0.15, -0.05, 0])
    (k, c), covariance = np.polyfit(t, y, 1, cov=True)
    variables = [{"name": "k", "start": 1}, {"name": "c", "start": 0}]
    found = evop.fit(lambda v: v["k"] * t + v["c"] - y, variables, max_evaluations=40)
    assert found.values == pytest.approx({"k": k, "c": c})
    assert found.fit.errors["k"] == pytest.approx(math.sqrt(covariance[0, 0]), rel=1e-3)
    assert found.fit.degrees_of_freedom == 6


def test_an_exception_fails_its_trial_and_the_first_is_shown(capsys):
    found = evop.minimize(failing_left, SQUARE, max_evaluations=60, batch=10)
    shown = capsys.readouterr().err
    assert found.counters.failures > 1
    assert found.values["a"] >= 0
    assert found.first_failure.message == "ValueError: no mesh"
    assert shown.count("Traceback") == 1
    assert "in failing_left" in shown


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"variables": [{"name": "a", "min": 2, "max": 1}]}, r"variables\[0\].min: 2 is above"),
        ({"max_evaluation": 5}, 'Did you mean "max_evaluations"'),
        ({"fun": lambda v: None}, '"objective" is missing'),
        ({"fun": lambda v: 1j}, "results.objective: cannot be a complex"),
        ({"constraints": [{"value": valley, "max": 1}, {"max": 1}]}, r"constraints\[1\].value"),
    ],
)
def test_bad_input_names_its_field(given, message):
    with pytest.raises(evop.EvopError, match=message):
        evop.minimize(**{"fun": valley, "variables": SQUARE, **given})


def test_a_time_limit_stops_the_run():
    found = evop.minimize(lambda v: time.sleep(0.05) or valley(v), SQUARE, time_limit=0.2)
    assert found.status == "deadline"
    assert found.counters.objective <= 4


def test_a_folder_goes_on_refuses_a_changed_problem_and_gives_a_report(tmp_path):
    calls, out = [], tmp_path / "run"

    def fun(v):
        calls.append(v)
        return valley(v)

    evop.minimize(fun, SQUARE, max_evaluations=10, out=out)
    found = evop.minimize(fun, SQUARE, max_evaluations=25, out=out)
    assert len(calls) == 25
    assert found == evop.minimize(valley, SQUARE, max_evaluations=25)
    wider = [{**SQUARE[0], "max": 4}, SQUARE[1]]
    with pytest.raises(evop.EvopError, match=r"was 3, and is now 4.* with accept_changes\.") as no:
        evop.minimize(fun, wider, out=out)
    assert (no.value.code, no.value.field) == ("problem-changed", "variables[0].max")
    subprocess.run([sys.executable, "-m", "evop", "report", out], check=True)
    assert "<svg" in (out / "report.html").read_text()


def test_without_node_the_error_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "executable", os.path.join(tmp_path, "python"))
    with pytest.raises(evop.EvopError, match="apt install nodejs.*conda-forge"):
        evop.minimize(valley, SQUARE)
