"""The keywords of a study. Their meanings and defaults are in docs/reference.md."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

from ._messages import Json

Values: TypeAlias = dict[str, Json]
"""Settings by name: floats, ints and labels, and None for one that does not apply."""

Function: TypeAlias = Callable[[Values], object]
Item: TypeAlias = Mapping[str, object]
"""A variable, a constraint or an objective, with the keys that it has in a problem file."""


class Goal(TypedDict, total=False):
    """A problem's keys, but for its variables and constraints."""

    objective: str | Item
    objectives: Sequence[Item]
    residuals: bool | Sequence[str]
    linear: Sequence[Item]
    sense: Literal["minimize", "maximize"]
    combined: bool


class Options(TypedDict, total=False):
    out: str | PathLike[str] | None
    accept_changes: bool
    retry_failed: bool
    seed: int | None
    strategy: Literal["adaptive", "classic"]
    max_evaluations: int | None
    max_points: int | None
    target: float | None
    tolerance: float | None
    patience: float | None
    batch: int | None
    schedule: Literal["rounds", "rolling"]
    noise: bool | float
    finite_differences: bool
    controls: Mapping[str, float]


class Settings(Goal, Options, total=False):
    pass
