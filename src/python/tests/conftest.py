import os
import subprocess
import sys
import time

import pytest


@pytest.fixture
def script(tmp_path):
    """Starts a script in a folder and a session of its own, as a terminal would."""
    started = []

    def start(text, *arguments, **how):
        (tmp_path / "script.py").write_text(text)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **how}
        command = [sys.executable, "script.py", *arguments]
        started.append(
            subprocess.Popen(command, cwd=tmp_path, text=True, start_new_session=True, **pipes)
        )
        return started[-1]

    yield start
    for process in started:
        try:
            os.killpg(process.pid, 9)
        except ProcessLookupError:
            process.wait()


@pytest.fixture
def until():
    def wait(is_met):
        deadline = time.monotonic() + 60
        while not is_met():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    return wait
