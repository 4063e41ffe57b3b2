from functools import partial

import evop
import numpy as np
import pytest
from scipy import optimize, sparse

minimize = partial(optimize.minimize, method=evop.scipy_method)


def bowl(x, centre=(1, 2.5)):
    return ((x - centre) ** 2).sum()


ROWS = np.array([[1, -2], [-1, -2], [-1, 2]])
FLOOR = np.array([-2, -6, -2])


@pytest.mark.parametrize(
    ("bounds", "constraints"),
    [
        ([(0, None)] * 2, {"type": "ineq", "fun": lambda x, f: ROWS @ x - f, "args": (FLOOR,)}),
        (optimize.Bounds(0, np.inf), optimize.LinearConstraint(sparse.csr_array(ROWS), FLOOR)),
        (None, [optimize.NonlinearConstraint(lambda x: ROWS @ x, FLOOR, np.inf)]),
        (None, [{"type": "eq", "fun": lambda x: ROWS[0] @ x + 2}]),
        ([(1.4, 1.4), (None, 9)], [optimize.LinearConstraint([1, -2], -2, -2)]),
    ],
)
def test_each_form_of_bounds_and_constraints(bounds, constraints):
    found = minimize(bowl, [2, 0], bounds=bounds, constraints=constraints, tol=1e-8)
    assert isinstance(found, optimize.OptimizeResult)
    assert (found.success, found.status) == (True, 0)
    assert found.x == pytest.approx([1.4, 1.7], abs=1e-3)
    assert found.fun == bowl(found.x)


def test_args_maxfev_and_a_callback_of_x():
    calls, seen = [], []

    def fun(x, centre):
        calls.append(x)
        return np.array([bowl(x, centre)])

    with pytest.warns(optimize.OptimizeWarning, match="rhobeg"):
        found = minimize(
            fun,
            [9, 0],
            ((3, 4),),
            bounds=[(0, 5)] * 2,
            callback=seen.append,
            options={"maxfev": 15, "seed": 2, "rhobeg": 1},
        )
    assert (found.nfev, len(calls), len(seen), found.success) == (15, 15, 15, False)
    assert list(calls[0]) == [5, 0]
    assert list(seen[-1]) == list(found.x)


def test_a_callback_of_the_result_can_stop_the_run():
    def stop(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    found = minimize(bowl, [4, 0], callback=stop)
    assert (found.success, found.status) == (False, 99)
    assert found.fun < 1


def test_no_feasible_point_is_no_success():
    never = {"type": "ineq", "fun": lambda x: -1 - x @ x}
    found = minimize(bowl, [1, 1], constraints=never, options={"max_points": 30})
    assert (found.success, found.status, found.nfev) == (False, 2, 0)
