"""Parts a problem into the data that the engine checks, and the functions that stay here."""

from collections.abc import Mapping, Sequence

from ._messages import EvopError, Json
from ._records import Trial
from ._settings import Function, Item, Values

_FUNCTION_KEYS = ("value", "fun")
_LISTS = ("constraints", "objectives")


def _function_of(item: object) -> Function | None:
    given = [item.get(key) for key in _FUNCTION_KEYS] if isinstance(item, Mapping) else []
    return next((each for each in given if callable(each)), None)


def _items_of(problem: Item, key: str) -> Sequence[Json]:
    items = problem.get(key)
    return items if isinstance(items, (list, tuple)) else []


def measured_constraints(problem: Item) -> list[int]:
    """The places of the constraints that have neither a function nor a formula."""
    return [
        j
        for j, item in enumerate(_items_of(problem, "constraints"))
        if isinstance(item, Mapping) and not _function_of(item) and item.get("formula") is None
    ]


def without_functions(problem: Item) -> dict[str, object]:
    measured = measured_constraints(problem)
    if measured and any(map(_function_of, _items_of(problem, "constraints"))):
        field = f"constraints[{measured[0]}].value"
        raise EvopError(
            f"{field}: is missing. Give every constraint a function or a formula, "
            "or else return all those with no formula beside the objective.",
            "invalid-spec",
            field,
        )
    data = dict(problem)
    for key in _LISTS:
        if items := _items_of(problem, key):
            data[key] = [
                {name: each for name, each in item.items() if each is not function}
                if (function := _function_of(item))
                else item
                for item in items
            ]
    return data


class Problem:
    """The functions of a problem, under the names that the engine's checked spec gives them."""

    def __init__(self, given: Item, spec: Json) -> None:
        self._constraints, self._objectives = (
            {
                named["name"]: function
                for item, named in zip(_items_of(given, key), spec.get(key, []), strict=False)
                if (function := _function_of(item))
            }
            for key in _LISTS
        )
        self.has_checks = bool(self._constraints)
        self._reals = [
            variable["name"]
            for variable in spec["variables"]
            if variable["type"] == "continuous"
            or (variable["type"] == "discrete" and any(each % 1 for each in variable["values"]))
        ]

    def typed(self, values: Values) -> Values:
        """JSON writes 2.0 as 2, and an int would turn a user's arrays into arrays of ints."""
        reals = {name: float(values[name]) for name in self._reals if values.get(name) is not None}
        return {**values, **reals}

    def trial_of(self, fields: Json) -> Trial:
        return Trial({**fields, "values": self.typed(fields["values"])})

    def is_check(self, trial: Trial) -> bool:
        """Whether the constraints' own functions give all that the trial waits for."""
        return all(name in self._constraints for name in trial.measure)

    def functions_for(self, trial: Trial) -> dict[str, Function]:
        functions = {**self._constraints, **self._objectives}
        return {name: functions[name] for name in trial.measure if name in functions}
