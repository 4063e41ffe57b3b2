"""The trials that an executor is working on."""

import pickle
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from typing import Protocol

from ._evaluation import Outcome, failure
from ._messages import Json

_POLL_SECONDS = 0.2

# `evaluate` catches what the user's code raises. So these say that the pool is gone, or that the
# function cannot be sent to it, which is no fault of the point.
_FAULTS_OF_THE_EXECUTOR = (
    BrokenExecutor,
    CancelledError,
    pickle.PickleError,
    AttributeError,
    ImportError,
    TypeError,
)


class Job(Protocol):
    def done(self) -> bool: ...
    def result(self) -> Outcome: ...
    def cancel(self) -> object: ...


class Executor(Protocol):
    """An executor of `concurrent.futures`, or one like it, such as submitit's."""

    def submit(self, function: Callable[..., Outcome], /, *args: Json) -> Job: ...


class Workers:
    def __init__(self) -> None:
        self.jobs: dict[int, Job] = {}

    def _finished(self) -> list[int]:
        return [trial_id for trial_id, job in self.jobs.items() if job.done()]

    def _take(self, trial_id: int) -> Outcome:
        try:
            return self.jobs.pop(trial_id).result()
        except _FAULTS_OF_THE_EXECUTOR:
            raise
        except Exception as error:
            # Such as a job that the scheduler killed.
            return failure(trial_id, error)

    def take_first(self) -> Outcome | None:
        """The outcome of a job that has finished. None after a short wait, if there is none."""
        futures = [job for job in self.jobs.values() if isinstance(job, Future)]
        if futures:
            wait(futures, _POLL_SECONDS, FIRST_COMPLETED)
        elif not self._finished():
            time.sleep(_POLL_SECONDS)
        finished = self._finished()
        return self._take(finished[0]) if finished else None

    def stop(self) -> list[Outcome]:
        """Cancels the jobs, and gives the results that are already paid for.

        A job that has failed by now was most likely cut short, so its trial stays open.
        """
        outcomes = []
        for job in self.jobs.values():
            if not job.done():
                job.cancel()
                continue
            try:
                outcomes.append(job.result())
            except (Exception, KeyboardInterrupt, SystemExit):
                continue
        self.jobs.clear()
        return [outcome for outcome in outcomes if outcome.error is None]
