"""Evaluates the trials that the engine gives out, until the run ends or is stopped."""

import contextlib
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from ._client import Client
from ._display import Display
from ._evaluation import Outcome, evaluate
from ._messages import EvopError, Json
from ._problem import Problem
from ._records import Trial
from ._settings import Function
from ._workers import Executor, Workers


@dataclass
class Loop:
    client: Client
    problem: Problem
    fun: Function | None
    executor: Executor | None
    display: Display
    after_evaluation: Callable[[], object] | None
    _open: dict[int, Trial] = field(default_factory=dict)
    _here: deque[Trial] = field(default_factory=deque)
    _workers: Workers = field(default_factory=Workers)
    _is_done: bool = False

    def run(self, time_limit: float | None) -> str | None:
        """Returns why the run was stopped before its end, if it was."""
        deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        try:
            while not self._is_done:
                if time.monotonic() >= deadline:
                    return "deadline"
                if not self._step():
                    return "aborted"
            return None
        finally:
            self.display.clear()
            for outcome in self._workers.stop():
                # The reason for stopping matters more than any refusal here.
                with contextlib.suppress(EvopError):
                    self.client.call("tell", **outcome.params)

    def _step(self) -> bool:
        """Returns whether to go on."""
        if not self._open:
            self._take(self.client.call("next"))
            return True
        self.display.draw()
        if self._here:
            outcome: Outcome | None = evaluate(*self._arguments_for(self._here.popleft()))
        else:
            outcome = self._workers.take_first()
        if outcome is None:
            return True
        trial = self._open.pop(outcome.id)
        self.display.show_first_failure(trial, outcome)
        reply = self.client.call("next", **outcome.params)
        if self.after_evaluation and not self.problem.is_check(trial):
            try:
                self.after_evaluation()
            except StopIteration:
                return False
        self._take(reply)
        return True

    def _arguments_for(self, trial: Trial) -> tuple[Json, ...]:
        functions = self.problem.functions_for(trial)
        if self.fun is None and (missing := set(trial.measure) - set(functions)):
            name = min(missing)
            raise EvopError(f"{name}: has nothing to compute it. Give fun.", "invalid-spec", name)
        # The id also keeps Dask from taking a second reading of a point for the first.
        return trial.id, trial.values, trial.measure, functions, self.fun

    def _take(self, reply: Json) -> None:
        self._is_done = reply["done"]
        for trial in map(self.problem.trial_of, reply["trials"]):
            self._open[trial.id] = trial
            if self.executor is None or self.problem.is_check(trial):
                self._here.append(trial)
            else:
                job = self.executor.submit(evaluate, *self._arguments_for(trial))
                self._workers.jobs[trial.id] = job
