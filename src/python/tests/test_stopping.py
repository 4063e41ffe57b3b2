import contextlib
import json
import os
import pty
import signal
from pathlib import Path

import pytest

SCRIPT = """
import multiprocessing, sys, time
from concurrent.futures import ProcessPoolExecutor
import evop

def fun(v):
    with open("calls", "a") as calls:
        print(v, file=calls)
    if "hang" in sys.argv and len(open("calls").readlines()) > 6:
        time.sleep(600)
    return (v["a"] - 1) ** 2 + (v["b"] - 0.5) ** 4

square = [{"name": name, "min": -2, "max": 3} for name in "ab"]
pool = ProcessPoolExecutor(2, multiprocessing.get_context("fork")) if "pool" in sys.argv else None
evop.minimize(fun, square, max_evaluations=16, out="run", executor=pool, batch=2)
"""


def calls_in(folder):
    return (folder / "calls").read_text().splitlines() if (folder / "calls").exists() else []


@pytest.mark.parametrize(("where", "in_flight"), [("here", 1), ("pool", 2)])
def test_a_kill_repeats_only_the_evaluations_in_flight(script, until, tmp_path, where, in_flight):
    killed = script(SCRIPT, "hang", where)
    until(lambda: len(calls_in(tmp_path)) == 6 + in_flight)
    killed.kill()
    killed.wait()
    # The pool's workers live on, and must not keep the engine and its lock alive.
    again = script(SCRIPT, where)
    assert (again.communicate()[1], again.returncode) == ("", 0)
    calls = calls_in(tmp_path)
    assert (len(calls), len(set(calls))) == (16 + in_flight, 16)


def test_ctrl_c_saves_and_leaves_no_process(script, until, tmp_path):
    terminal, device = pty.openpty()
    process = script(SCRIPT, "hang", stderr=device)
    os.close(device)
    until(lambda: len(calls_in(tmp_path)) == 7)
    (engine,) = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.killpg(process.pid, signal.SIGINT)
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(terminal, 4096):
            shown += chunk
    assert process.wait() == -signal.SIGINT
    assert "░ 0 calls" in shown.decode()
    assert "It is saved in run" in shown.decode()
    assert not Path(f"/proc/{engine}").exists()
    assert sorted(os.listdir(tmp_path / "run")) == ["checkpoint.json", "journal.jsonl"]
    checkpoint = json.loads((tmp_path / "run/checkpoint.json").read_text())
    assert checkpoint["state"]["counters"]["objective"] == 6
