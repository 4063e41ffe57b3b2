"""What a study returns."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping
from functools import cached_property
from typing import ClassVar

from ._messages import Json, snake_case
from ._settings import Values


class Record:
    """One of the engine's objects. Each field is an attribute in snake case, and a key too."""

    _parts: ClassVar[dict[str, type["Record"]]] = {}

    def __init__(self, fields: Mapping[str, Json]) -> None:
        for key, value in fields.items():
            name = snake_case(key)
            part = self._parts.get(name)
            if part is not None and value is not None:
                value = [part(each) for each in value] if isinstance(value, list) else part(value)
            setattr(self, name, value)

    def __getitem__(self, name: str) -> Json:
        if not hasattr(self, name):
            raise KeyError(name)
        return getattr(self, name)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"


class Receipt(Record):
    """The trials that a change recorded, and what a person should hear of it."""

    ids: list[int]
    notes: list[str]


class Estimate(Record):
    """A likely true value, and its standard error."""

    value: float
    error: float
    far: bool = False


class Counters(Record):
    objective: int
    constraints: int
    failures: int


class LimitedValue(Record):
    _parts = {"estimate": Estimate}

    name: str
    value: float
    min: float | None
    max: float | None
    active: str | None
    estimate: Estimate | None = None
    chance: float | None = None


class Failure(Record):
    id: int
    message: str


class Found(Record):
    at_call: int
    confirmations: int


class FrontPoint(Record):
    x: list[float]
    values: Values
    objectives: list[float]


class Fit(Record):
    errors: dict[str, float | None]
    reasons: dict[str, str]
    correlations: dict[str, dict[str, float]]
    sigma: float | None
    degrees_of_freedom: int
    residuals: list[float]
    message: str | None


class Result(Record):
    """The best feasible point so far. `values`, `x` and `f` are None until there is one."""

    _parts = {
        "bounds": LimitedValue,
        "constraints": LimitedValue,
        "counters": Counters,
        "first_failure": Failure,
        "found": Found,
        "front": FrontPoint,
        "estimate": Estimate,
        "fit": Fit,
    }

    status: str
    message: str
    values: Values | None
    x: list[float] | None
    f: float | None
    bounds: list[LimitedValue]
    constraints: list[LimitedValue]
    counters: Counters
    points: int
    first_failure: Failure | None
    outputs: dict[str, float] | None = None
    found: Found | None = None
    front: list[FrontPoint] | None = None
    estimate: Estimate | None = None
    chance: float | None = None
    fit: Fit | None = None


class Trial:
    """One design. As a mapping it is a row of a table, with a column for each setting and result.

    It is no dataclass, since pandas would then put all the settings in one column.
    """

    def __init__(self, fields: Mapping[str, Json]) -> None:
        self.id: int = fields["id"]
        self.status: str = fields["status"]
        self.values: Values = fields["values"]
        self.results: dict[str, Json] = fields["results"]
        self.measure: list[str] = fields.get("measure", [])
        self.error: str | None = fields.get("error")

    @cached_property
    def _row(self) -> dict[str, Json]:
        row: dict[str, Json] = {"id": self.id, "status": self.status}
        for group, named in (("values", self.values), ("results", self.results)):
            for name, value in named.items():
                row[f"{group}.{name}" if name in row or name == "error" else name] = value
        return row if self.error is None else {**row, "error": self.error}

    def keys(self) -> KeysView[str]:
        return self._row.keys()

    def items(self) -> ItemsView[str, Json]:
        return self._row.items()

    def get(self, key: str, default: object = None) -> Json:
        return self._row.get(key, vars(self).get(key, default))

    def __getitem__(self, key: str) -> Json:
        return self._row[key] if key in self._row else vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._row)

    def __len__(self) -> int:
        return len(self._row)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trial) and other._row == self._row

    def __repr__(self) -> str:
        return f"Trial({self._row!r})"


Mapping.register(Trial)
