"""Between Python's values and names, and those of the protocol."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Set
from typing import Any, SupportsFloat, TypeAlias

Json: TypeAlias = Any
"""Data whose type depends on the problem or the method, and which the engine has checked."""


class EvopError(Exception):
    """A refusal. Its message names the field and the fix."""

    def __init__(self, message: str, code: str = "", field: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.field = field


def camel_case(name: str) -> str:
    return re.sub(r"_([a-z])", lambda found: found[1].upper(), name)


def snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda found: f"_{found[0].lower()}", name)


def plain(value: object, field: str = "") -> Json:
    """The value as JSON holds it: arrays as lists, and NaN and the infinities spelt out."""
    if isinstance(value, float):
        if math.isfinite(value):
            return value
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, Mapping):
        prefix = f"{field}." if field else ""
        return {str(key): plain(item, f"{prefix}{key}") for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    # NumPy's long double lists as itself.
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return plain(listed, field)
    if isinstance(value, Iterable) and not isinstance(value, (Set, bytes)):
        return [plain(item, field) for item in value]
    if isinstance(value, SupportsFloat):
        return plain(float(value))
    raise EvopError(
        f"{field}: cannot be a {type(value).__name__}. Give real numbers, text, lists or dicts.",
        "invalid-option",
        field,
    )
