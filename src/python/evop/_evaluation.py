"""Calling the user's functions for one trial, here or on a worker."""

import traceback
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ._messages import plain
from ._settings import Function, Values


class Outcome(NamedTuple):
    id: int
    results: object = None
    error: str | None = None
    traceback: str = ""

    @property
    def params(self) -> dict[str, object]:
        """As the engine's `next` takes it."""
        if self.error is None:
            return {"id": self.id, "results": self.results}
        return {"id": self.id, "error": self.error}


def failure(trial_id: int, error: Exception) -> Outcome:
    # The first frame is evop's own.
    frames = error.__traceback__ and error.__traceback__.tb_next
    lines = traceback.format_exception(type(error), error, frames)
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    return Outcome(trial_id, error=text, traceback="".join(lines))


def _by_name(returned: object, names: Sequence[str]) -> Mapping[str, object]:
    """What does not fit the names goes to the engine as it is, to be refused there."""
    if isinstance(returned, Mapping):
        return returned
    if len(names) > 1:
        listed = plain(returned, "results")
        if isinstance(listed, list) and len(listed) == len(names):
            return dict(zip(names, listed, strict=True))
    return {names[0]: returned}


def evaluate(
    trial_id: int,
    values: Values,
    measure: Sequence[str],
    functions: Mapping[str, Function],
    fun: Function | None,
) -> Outcome:
    """`fun` gives the results in `measure` that have no function of their own."""
    rest = [name for name in measure if name not in functions]
    try:
        # Each function gets its own dict, which it may change.
        results = {name: functions[name](dict(values)) for name in measure if name in functions}
        returned = fun(dict(values)) if fun and rest else {}
    except Exception as error:
        return failure(trial_id, error)
    return Outcome(trial_id, {**_by_name(returned, rest), **results})
