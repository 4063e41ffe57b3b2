"""An `evop serve` process, and calls to it."""

import contextlib
import io
import json
import os
import re
import subprocess
import threading
import weakref
from typing import cast

from ._messages import EvopError, Json, camel_case, plain
from ._node import engine_command, node_advice
from ._settings import Options

_PARSE_ERROR = -32700
_SECONDS_TO_SAVE = 10
_OWN_NAMES = {camel_case(name): name for name in Options.__annotations__ if "_" in name}
_ENGINE_NAME = re.compile(rf"\b({'|'.join(_OWN_NAMES)})\b( \((evop \w+ )?--[\w-]+\))?")

_inputs: weakref.WeakSet[io.FileIO] = weakref.WeakSet()


def _close_inputs() -> None:
    """An engine ends when its input closes, so a forked worker must not hold that open."""
    for pipe in list(_inputs):
        pipe.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inputs)


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() != owner:
        return
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            cast(io.FileIO, process.stdin).close()
            cast(io.FileIO, process.stdout).close()
            process.wait(_SECONDS_TO_SAVE)
    finally:
        # The journal has every answer, even if this cuts a checkpoint short.
        process.kill()
        process.wait()


def in_own_names(text: str) -> str:
    """The engine's text, with the options named as they are in Python."""
    return _ENGINE_NAME.sub(lambda found: _OWN_NAMES[found[1]], text)


class Client:
    def __init__(self) -> None:
        # Ctrl-C is for the interpreter alone, which then closes the study.
        process = subprocess.Popen(
            engine_command("serve"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._input = cast(io.FileIO, process.stdin)
        self._output = io.BufferedReader(cast(io.FileIO, process.stdout))
        self._process = process
        self._lock = threading.Lock()
        self._last_id = 0
        self.close = weakref.finalize(self, _end, process, os.getpid())
        _inputs.add(self._input)

    @property
    def is_closed(self) -> bool:
        return self._input.closed

    def call(self, method: str, **params: object) -> Json:
        if self.is_closed:
            raise EvopError("study: is closed. Open it again.", "invalid-option", "study")
        request = {"jsonrpc": "2.0", "method": method, "params": plain(params)}
        with self._lock:
            self._last_id += 1
            # The first line break ends any line that Ctrl-C cut short.
            self._send(f"\n{json.dumps({**request, 'id': self._last_id})}\n".encode())
            reply = self._receive()
        if "error" not in reply:
            return reply["result"]
        error = reply["error"]
        raise EvopError(in_own_names(error["message"]), **error.get("data", {}))

    def _send(self, data: bytes) -> None:
        rest = memoryview(data)
        # Reading will find that the engine has ended.
        with contextlib.suppress(BrokenPipeError):
            while rest:
                rest = rest[self._input.write(rest) :]

    def _receive(self) -> Json:
        """The reply to the last call. Those to calls that were interrupted are passed over."""
        while line := self._output.readline():
            try:
                reply = json.loads(line)
            except ValueError:
                continue
            if reply["id"] == self._last_id:
                return reply
            if reply["id"] is None and reply["error"]["code"] != _PARSE_ERROR:
                return reply
        advice = node_advice() if self._last_id == 1 else "A study with out= goes on if reopened."
        status = self._process.wait()
        raise EvopError(f"engine: ended with status {status}. {advice}", "engine", "engine")
