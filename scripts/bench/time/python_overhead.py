"""The optimizer's own time for each evaluation of a trivial function, beside Optuna's."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable

import evop
import optuna

NAMES = [f"x{i}" for i in range(5)]
EVALUATIONS = 2000
# TPE's time for a trial grows with their number, so few trials favour it.
TPE_EVALUATIONS = 200
RUNS = 3


def rosenbrock(x: list[float]) -> float:
    return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in zip(x, x[1:], strict=False))


def with_evop(seed: int, out: str | None = None) -> int:
    variables = [{"name": name, "min": -2, "max": 3} for name in NAMES]
    result = evop.minimize(
        lambda values: rosenbrock(list(values.values())),
        variables,
        max_evaluations=EVALUATIONS,
        seed=seed,
        out=out,
        progress=False,
    )
    return result.counters.objective


def with_evop_on_disk(seed: int) -> int:
    with tempfile.TemporaryDirectory() as folder:
        return with_evop(seed, folder)


def with_optuna(sampler: optuna.samplers.BaseSampler, count: int) -> int:
    study = optuna.create_study(sampler=sampler)
    study.optimize(
        lambda trial: rosenbrock([trial.suggest_float(name, -2, 3) for name in NAMES]), count
    )
    return count


SOLVERS: dict[str, Callable[[int], int]] = {
    "evop, in memory": with_evop,
    "evop, with out=": with_evop_on_disk,
    "Optuna, TPE (its default)": lambda seed: with_optuna(
        optuna.samplers.TPESampler(seed=seed), TPE_EVALUATIONS
    ),
    "Optuna, random": lambda seed: with_optuna(optuna.samplers.RandomSampler(seed), EVALUATIONS),
}


def milliseconds(solve: Callable[[int], int], seed: int) -> tuple[float, float]:
    """Wall and CPU time for each evaluation, with the engine's process and its start."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    count = solve(seed)
    return 1e3 * (time.perf_counter() - wall) / count, 1e3 * (sum(os.times()[:4]) - cpu) / count


def main() -> None:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    print(f"{'ms for each evaluation':28}{'wall':>8}{'CPU':>8}")
    for name, solve in SOLVERS.items():
        runs = [milliseconds(solve, seed) for seed in range(1, RUNS + 1)]
        wall, cpu = map(statistics.median, zip(*runs, strict=True))
        print(f"{name:28}{wall:8.2f}{cpu:8.2f}")


if __name__ == "__main__":
    main()
