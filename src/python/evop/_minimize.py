"""A whole run in one call."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ._display import say
from ._problem import measured_constraints
from ._records import Result
from ._settings import Function, Item, Options, Settings
from ._study import Study
from ._workers import Executor

if TYPE_CHECKING:
    from typing_extensions import Unpack


class FitSettings(Options, total=False):
    objective: Item
    linear: Sequence[Item]
    executor: Executor | None
    callback: Callable[[Result], object] | None
    time_limit: float | None
    progress: bool | None


def minimize(
    fun: Function | None,
    variables: Sequence[Item],
    constraints: Sequence[Item] | None = None,
    *,
    executor: Executor | None = None,
    callback: Callable[[Result], object] | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Minimizes `fun`, which takes a dict of settings and returns a number, or results by name.

    A constraint has a `formula`, or a function as its `value`, or else is among those results.
    With `out`, the run is kept in that folder, and the same call goes on from it. `executor`
    evaluates `batch` trials at once. `callback` gets the result so far after each evaluation, and
    may raise StopIteration. `time_limit` is in seconds.
    """
    if measured_constraints({"constraints": constraints}):
        settings.setdefault("combined", True)
    with Study(variables=variables, constraints=constraints, **settings) as study:
        for note in study.notes:
            say(note)
        try:
            found = study.optimize(
                fun, executor=executor, callback=callback, time_limit=time_limit, progress=progress
            )
        except KeyboardInterrupt:
            best, out = study.result(), settings.get("out")
            kept = (
                f"It is saved in {out}: run it again to go on." if out else "Give out= to keep it."
            )
            so_far = f" The best so far is {best.f} at {best.values}." if best.values else ""
            say(f"The run was interrupted.{so_far} {kept}")
            raise
    if found.values is None:
        say(found.message)
    return found


def fit(
    residuals: Function,
    variables: Sequence[Item],
    constraints: Sequence[Item] | None = None,
    **settings: Unpack[FitSettings],
) -> Result:
    """`minimize` for the sum of the squares of a list or array. The result's `fit` has errors."""
    return minimize(residuals, variables, constraints, residuals=True, **settings)
