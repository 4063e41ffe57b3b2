"""evop as a custom method of `scipy.optimize.minimize`. SciPy is imported only by a call."""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, cast

from ._messages import Json
from ._minimize import FitSettings, minimize
from ._records import Result
from ._settings import Item, Values

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import ArrayLike, NDArray
    from scipy.optimize import OptimizeResult

# As for COBYLA, maxiter counts evaluations. A later name overrules an earlier one.
_OPTIONS = {
    "maxiter": "max_evaluations",
    "maxfev": "max_evaluations",
    "tol": "tolerance",
    "disp": "progress",
}
_DERIVATIVES = ("jac", "hess", "hessp")
_SUCCESSES = ("converged", "exhausted", "target")


def _vector(numbers: ArrayLike) -> NDArray[float64]:
    import numpy as np

    return np.asarray(numbers, dtype=float).ravel()


def _ranges(lower: ArrayLike, upper: ArrayLike, count: int) -> list[tuple[float, float]]:
    import numpy as np

    sides = (np.broadcast_to(_vector(side), count).tolist() for side in (lower, upper))
    return list(zip(*sides, strict=True))


def _limits(lower: ArrayLike, upper: ArrayLike, count: int) -> dict[int, Item]:
    """The limits of each row that has any."""
    return {
        row: {"equals": low} if low == high else {"min": low, "max": high}
        for row, (low, high) in enumerate(_ranges(lower, upper, count))
        if (low, high) != (-math.inf, math.inf)
    }


@dataclass
class _Objective:
    """A class, so that it can be sent to another process."""

    fun: Callable[..., ArrayLike]
    args: Sequence[object]

    def __call__(self, values: Values) -> object:
        returned = self.fun(_vector(list(values.values())), *self.args)
        if returned is None:
            return None
        numbers = _vector(returned)
        return numbers[0] if numbers.size == 1 else numbers


class _Rows:
    """A constraint function of several rows, which is called once at each point."""

    def __init__(
        self, fun: Callable[..., ArrayLike], args: Sequence[object], x0: list[float]
    ) -> None:
        self._fun, self._args = fun, args
        self._x, self.last = x0, self._at(x0)

    def _at(self, x: list[float]) -> NDArray[float64]:
        return _vector(self._fun(_vector(x), *self._args))

    def row(self, index: int, values: Values) -> object:
        if (x := list(values.values())) != self._x:
            self._x, self.last = x, self._at(x)
        return self.last[index]


def _ranges_of_bounds(bounds: Json, count: int) -> list[tuple[float, float]]:
    if bounds is None:
        return _ranges(-math.inf, math.inf, count)
    if hasattr(bounds, "lb"):
        return _ranges(bounds.lb, bounds.ub, count)
    pairs = list(bounds)
    lower = [-math.inf if low is None else low for low, _ in pairs]
    return _ranges(lower, [math.inf if high is None else high for _, high in pairs], count)


def _constraints_of(given: Json, x0: list[float]) -> tuple[list[Item], list[Item]]:
    """The nonlinear constraints and the linear limits, one for each row."""
    constraints: list[Item] = []
    linear: list[Item] = []
    is_single = isinstance(given, Mapping) or hasattr(given, "lb")
    for each in [given] if is_single else given or []:
        if hasattr(each, "A"):
            matrix = each.A.toarray() if hasattr(each.A, "toarray") else each.A
            limits = _limits(each.lb, each.ub, len(matrix))
            linear += [{"coefficients": _vector(matrix[row]), **limits[row]} for row in limits]
            continue
        if isinstance(each, Mapping):
            upper = {"eq": 0.0, "ineq": math.inf}.get(str(each.get("type")).lower())
            if upper is None:
                raise ValueError(
                    f"A constraint's type is 'eq' or 'ineq', not {each.get('type')!r}."
                )
            rows = _Rows(each["fun"], each.get("args", ()), x0)
            limits = _limits(0, upper, rows.last.size)
        else:
            rows = _Rows(each.fun, (), x0)
            limits = _limits(each.lb, each.ub, rows.last.size)
        constraints += [{"value": partial(rows.row, row), **limits[row]} for row in limits]
    return constraints, linear


def _settings_of(options: Mapping[str, object]) -> Json:
    from scipy.optimize import OptimizeWarning

    given = {name: value for name, value in options.items() if value is not None}
    own = {name: value for name, value in given.items() if name in FitSettings.__annotations__}
    if unknown := sorted(given.keys() - {*own, *_OPTIONS, *_DERIVATIVES}):
        warnings.warn(
            f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, stacklevel=4
        )
    return {**{_OPTIONS[name]: given[name] for name in _OPTIONS if name in given}, **own}


def _optimize_result(result: Result, x0: list[float]) -> OptimizeResult:
    from scipy.optimize import OptimizeResult

    success = result.x is not None and result.status in _SUCCESSES
    status = 0 if success else 99 if result.status == "aborted" else 1 if result.x else 2
    # SciPy's stubs do not say that it takes any keys, as a dict does.
    return cast("Callable[..., OptimizeResult]", OptimizeResult)(
        x=_vector(result.x or x0),
        fun=math.nan if result.f is None else result.f,
        success=success,
        status=status,
        message=result.message,
        nfev=result.counters.objective,
        nit=result.counters.objective,
    )


def _reporter(callback: Callable[..., object], x0: list[float]) -> Callable[[Result], None]:
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:
        # Some built-in functions have no signature.
        wants_result = False

    def report(result: Result) -> None:
        if result.x is not None and wants_result:
            callback(intermediate_result=_optimize_result(result, x0))
        elif result.x is not None:
            callback(_vector(result.x))

    return report


def scipy_method(
    fun: Callable[..., ArrayLike],
    x0: ArrayLike,
    args: Sequence[object] = (),
    *,
    bounds: object = None,
    constraints: object = (),
    callback: Callable[..., object] | None = None,
    **options: object,
) -> OptimizeResult:
    """Pass this as `method`. `options` takes `maxfev`, and the keywords of `evop.minimize`."""
    given = _vector(x0).tolist()
    ranges = _ranges_of_bounds(bounds, len(given))
    start = [min(max(x, low), high) for x, (low, high) in zip(given, ranges, strict=True)]
    variables = [
        {"min": low, "max": high, "start": x} for x, (low, high) in zip(start, ranges, strict=True)
    ]
    nonlinear, linear = _constraints_of(constraints, start)
    result = minimize(
        _Objective(fun, args),
        variables,
        nonlinear,
        linear=linear,
        callback=callback and _reporter(callback, start),
        **_settings_of(options),
    )
    return _optimize_result(result, start)
