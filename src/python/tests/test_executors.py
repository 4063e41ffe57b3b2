import multiprocessing
import pickle
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import evop
import pytest
from models import SQUARE, dying_once, failing_left, valley

ROUNDS = {"batch": 4, "max_evaluations": 24}
REACH = [{"name": "reach", "value": lambda v: v["a"] + v["b"], "max": 2}]


def processes():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module")
def alone():
    return evop.minimize(valley, SQUARE, REACH, **ROUNDS)


def test_a_process_pool_gives_the_same_run_and_its_tracebacks(alone, capsys):
    with processes() as pool:
        assert evop.minimize(valley, SQUARE, REACH, executor=pool, **ROUNDS) == alone
        evop.minimize(failing_left, SQUARE, executor=pool, **ROUNDS)
    assert "in failing_left" in capsys.readouterr().err


def test_a_fault_of_the_pool_fails_no_trial(alone, tmp_path):
    dying = partial(dying_once, tmp_path / "died")
    with evop.Study(SQUARE, constraints=REACH, **ROUNDS) as study:
        with processes() as pool:
            with pytest.raises((pickle.PickleError, AttributeError)):
                study.optimize(lambda v: 1, executor=pool)
            with pytest.raises(BrokenExecutor):
                study.optimize(dying, executor=pool)
        assert study.optimize(valley) == alone


def test_rolling_waits_for_no_straggler():
    calls, release = [], threading.Event()

    def fun(v):
        calls.append(v)
        if calls[0] is v:
            assert release.wait(30)
        if len(calls) >= 12:
            release.set()
        return valley(v)

    with ThreadPoolExecutor(3) as pool:
        found = evop.minimize(
            fun, SQUARE, executor=pool, batch=3, schedule="rolling", max_evaluations=20
        )
    assert (found.counters.objective, found.counters.failures) == (20, 0)


def test_jobs_need_not_be_futures(alone):
    class Job:
        def __init__(self, function, *arguments):
            self.result = partial(function, *arguments)
            self.done = lambda: True

    class Scheduler:
        submit = Job

    assert evop.minimize(valley, SQUARE, REACH, executor=Scheduler(), **ROUNDS) == alone


def test_dask_outlives_a_killed_worker(alone, tmp_path):
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    # Even with no dashboard, the scheduler has a port for HTTP.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **loopback
    )
    with cluster, Client(cluster) as client:
        dying = partial(dying_once, tmp_path / "died")
        found = evop.minimize(dying, SQUARE, REACH, executor=client.get_executor(), **ROUNDS)
    assert (tmp_path / "died").exists()
    assert found == alone
