"""What a run shows on standard error: the engine's progress line, and the first exception."""

import shutil
import sys
import time
from collections.abc import Callable

from ._evaluation import Outcome
from ._records import Trial

_DRAW_SECONDS = 0.2


def say(text: str) -> None:
    print(f"evop: {text}", file=sys.stderr, flush=True)


class Display:
    def __init__(self, line: Callable[[], str], progress: bool | None) -> None:
        self._line = line
        self._is_shown = bool(sys.stderr and sys.stderr.isatty()) if progress is None else progress
        self._next_drawing = 0.0
        self._width = 0
        self._has_shown_failure = False

    def _write(self, text: str) -> None:
        # The cursor goes back to the start, so that what the user's code prints covers the bar.
        print(f"\r{text.ljust(self._width)}", end="\r", file=sys.stderr, flush=True)
        self._width = len(text)

    def draw(self) -> None:
        if self._is_shown and time.monotonic() >= self._next_drawing:
            self._write(self._line()[: shutil.get_terminal_size().columns - 1])
            self._next_drawing = time.monotonic() + _DRAW_SECONDS

    def clear(self) -> None:
        if self._width:
            self._write("")

    def show_first_failure(self, trial: Trial, outcome: Outcome) -> None:
        if outcome.error is None or self._has_shown_failure:
            return
        self._has_shown_failure = True
        self.clear()
        say(
            f"trial {trial.id} failed at {trial.values}. "
            f"Later failures are only recorded.\n{outcome.traceback.rstrip()}"
        )
