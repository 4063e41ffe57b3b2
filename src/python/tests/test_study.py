import math

import evop
import pandas as pd
import pytest
from models import SQUARE, valley


def test_the_methods_and_their_table(tmp_path):
    problem = {"variables": SQUARE, "objective": {"name": "cost"}, "options": {"batch": 4}}
    with evop.Study(problem, out=tmp_path) as study:
        told, failed, skipped, infinite = study.ask()
        assert told.measure == ["cost"]
        assert study.tell(told.id, {"cost": 5, "status": 2}, at={"a": 0.5}).ids == [told.id]
        study.fail(failed, "spilt")
        study.skip(skipped)
        assert "counts as failed" in study.tell(infinite, {"cost": math.inf}).notes[0]
        (added,) = study.add([{"values": {"a": 1, "b": 1}, "results": {"cost": 3}}]).ids
        study.amend(told, {"cost": 2})
        with pytest.raises(evop.EvopError, match="not waiting"):
            study.tell(told, {"cost": 1})
    with pytest.raises(evop.EvopError, match="is closed"):
        study.ask()

    with evop.Study(out=tmp_path) as study:
        table = pd.DataFrame(study.trials()).set_index("id")
        assert list(table) == ["status", "a", "b", "cost", "results.status", "error"]
        assert list(table.status[:4]) == ["feasible", "failed", "skipped", "failed"]
        assert list(table.loc[told.id, ["a", "cost"]]) == [0.5, 2]
        assert table.error[failed.id] == "spilt"
        study.retry_failed()
        assert study.result().counters.failures == 0
        study.revise({**problem, "variables": [{**SQUARE[0], "min": 0.75}, SQUARE[1]]})
        assert study.result().f == 3
        study.amend(added, None)
        assert study.result().values is None


def test_ask_offers_only_trials_that_pass_the_constraint_functions():
    reach = {"name": "reach", "value": lambda v: v["a"] + v["b"], "max": 0}
    with evop.Study(SQUARE, constraints=[reach], max_evaluations=8, batch=3) as study:
        while trials := study.ask():
            for trial in trials:
                assert trial.results["reach"] <= 0
                study.tell(trial, {"objective": valley(trial.values)})
        assert study.result().counters.objective == 8
        found = study.optimize(valley, max_evaluations=20)
        assert found.counters.objective == 20
        predicted = study.predict(found.values)["objective"]
        assert predicted.value == pytest.approx(found.f, abs=0.1)


def test_a_setting_that_does_not_apply_is_none():
    variables = [
        {"name": "cooler", "type": "categorical", "values": ["fin", "fan"]},
        {"name": "rpm", "min": 500, "max": 3000, "when": {"cooler": ["fan"]}},
    ]
    with evop.Study(variables, max_evaluations=12) as study:
        study.optimize(lambda v: v["rpm"] or 900)
        kinds = {(each.values["cooler"], type(each.values["rpm"])) for each in study.trials()}
    assert kinds == {("fin", type(None)), ("fan", float)}
