"""A run as a table of trials."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from ._client import Client, in_own_names
from ._display import Display
from ._evaluation import evaluate
from ._loop import Loop
from ._messages import Json, camel_case
from ._problem import Problem, without_functions
from ._records import Estimate, Receipt, Result, Trial
from ._settings import Function, Goal, Item, Settings
from ._workers import Executor

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

_OPENING = ("out", "acceptChanges", "retryFailed")


def _given(**params: object) -> dict[str, object]:
    return {name: value for name, value in params.items() if value is not None}


def _id_of(trial: Trial | int) -> int:
    return trial.id if isinstance(trial, Trial) else trial


class Study:
    """Begins a study, or goes on with the one in the folder `out`.

    `problem` has the keys of a problem file, or is just its list of variables. Those keys may
    also be keywords. With only `out`, the problem is that of the run there.
    """

    def __init__(
        self,
        problem: Item | Sequence[Item] | None = None,
        *,
        variables: Sequence[Item] | None = None,
        constraints: Sequence[Item] | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        given = _given(variables=variables, constraints=constraints, **settings)
        keys = [
            name for name in given if name in ("variables", "constraints", *Goal.__annotations__)
        ]
        base = problem if isinstance(problem, Mapping) else _given(variables=problem)
        whole = {**base, **{name: given.pop(name) for name in keys}}
        options = {camel_case(name): value for name, value in given.items()}
        opening = {name: options.pop(name) for name in _OPENING if name in options}
        if whole:
            opening["problem"] = without_functions(whole)
        self._client = Client()
        try:
            self._adopt(whole, self._client.call("open", options=options, **opening))
        except BaseException:
            self._client.close()
            raise

    def _adopt(self, problem: Item, opened: Json) -> None:
        self._problem = Problem(problem, opened["spec"])
        self._batch: int = opened["options"]["batch"]
        self.notes: list[str] = opened["notes"]

    def _change(self, method: str, **params: object) -> Receipt:
        return Receipt(self._client.call(method, **params))

    def _result_of(self, fields: Json) -> Result:
        for point in [fields, *fields.get("front", [])]:
            if point["values"] is not None:
                point["values"] = self._problem.typed(point["values"])
                point["x"] = [float(each) for each in point["x"]]
        f = None if fields["f"] is None else float(fields["f"])
        return Result({**fields, "f": f, "message": in_own_names(fields["message"])})

    def ask(self) -> list[Trial]:
        """The open trials, which have passed any constraint functions. None are left at the end."""
        if not self._problem.has_checks:
            return [self._problem.trial_of(each) for each in self._client.call("ask")]
        # The checks go round by round, as they do in `optimize`.
        while True:
            trials = [self._problem.trial_of(each) for each in self._client.call("next")["trials"]]
            checks = [trial for trial in trials if self._problem.is_check(trial)]
            if not checks:
                return trials
            for trial in checks:
                functions = self._problem.functions_for(trial)
                outcome = evaluate(trial.id, trial.values, trial.measure, functions, None)
                self._client.call("next", **outcome.params)

    def tell(
        self, trial: Trial | int, results: Item, *, at: Item | None = None, again: bool = False
    ) -> Receipt:
        """Records results by name. `at` has the settings that were not as asked."""
        return self._change("tell", id=_id_of(trial), results=results, again=again, **_given(at=at))

    def fail(
        self, trial: Trial | int, reason: str = "", *, at: Item | None = None, again: bool = False
    ) -> Receipt:
        """The trial was done, and gave no result."""
        return self._change("fail", id=_id_of(trial), reason=reason, again=again, **_given(at=at))

    def skip(self, trial: Trial | int) -> Receipt:
        """The trial was not done. That costs nothing and teaches nothing."""
        return self._change("skip", id=_id_of(trial))

    def add(self, trials: Iterable[Trial | Item]) -> Receipt:
        """Adds trials from elsewhere, each with `values`, and `results` or an `error`."""
        if isinstance(trials, Mapping):
            return self._change("add", trials=trials)
        past = [
            _given(values=each.values, results=each.results, error=each.error)
            if isinstance(each, Trial)
            else each
            for each in trials
        ]
        return self._change("add", trials=past)

    def amend(self, trial: Trial | int, results: Item | None) -> Receipt:
        """Corrects some results. `{"error": …}` makes the trial a failure; None withdraws it."""
        return self._change("amend", id=_id_of(trial), results=results)

    def revise(self, problem: Item) -> Receipt:
        """Goes over to other ranges, values, limits or formulas. It takes the whole problem."""
        reply = self._client.call("revise", problem=without_functions(problem))
        self._problem = Problem(problem, reply.pop("spec"))
        return Receipt(reply)

    def retry_failed(self) -> Receipt:
        """Forgets the failed trials, and gives them back to the budgets."""
        return self._change("retryFailed")

    def optimize(
        self,
        fun: Function | None = None,
        *,
        executor: Executor | None = None,
        callback: Callable[[Result], object] | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
        max_evaluations: int | None = None,
        max_points: int | None = None,
        target: float | None = None,
        patience: float | None = None,
    ) -> Result:
        """Evaluates until the run ends, under any larger budget. See `minimize`."""
        if fun is not None and not callable(fun):
            raise TypeError(f"fun must be a function, not {type(fun).__name__}.")
        if executor is not None and self._batch == 1:
            warnings.warn("Set batch, or the executor gets one trial at a time.", stacklevel=2)
        call = self._client.call
        budgets = _given(
            maxEvaluations=max_evaluations, maxPoints=max_points, target=target, patience=patience
        )
        if budgets:
            call("extend", **budgets)
        display = Display(lambda: call("progress", **_given(seconds=time_limit)), progress)
        report = (lambda: callback(self._result_of(call("standing")))) if callback else None
        stopped_by = Loop(self._client, self._problem, fun, executor, display, report).run(
            time_limit
        )
        return self._result_of(call("result", **_given(stoppedBy=stopped_by)))

    def result(self) -> Result:
        return self._result_of(self._client.call("result"))

    def predict(self, values: Item) -> dict[str, Estimate]:
        """What each result is likely to be at these settings."""
        predicted = self._client.call("predict", values=values)
        return {name: Estimate(each) for name, each in predicted.items()}

    def trials(self) -> list[Trial]:
        """Every trial by rising id. `pandas.DataFrame` takes the list as it is."""
        return [self._problem.trial_of(each) for each in self._client.call("trials")]

    def save(self) -> None:
        """Writes a checkpoint now. The journal has every change without it."""
        self._client.call("save")

    def close(self) -> None:
        """Saves the study, and ends its engine. So does the end of the script."""
        self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
