"""The one argument through which a long calculation reports and is cancelled."""

import threading
from collections.abc import Callable


class Cancelled(Exception):
    """Raised inside a calculation that was asked to stop."""


class Progress:
    """Carries a stop flag in, and the share that is done out. Safe to use from any thread."""

    def __init__(self, listener: Callable[[float, str], None] | None = None) -> None:
        self._listener = listener
        self._stop = threading.Event()

    def cancel(self) -> None:
        self._stop.set()

    def check(self) -> None:
        if self._stop.is_set():
            raise Cancelled

    def pause(self, seconds: float) -> None:
        self._stop.wait(seconds)
        self.check()

    def report(self, done: float, activity: str) -> None:
        """Say that the share `done` (0 to 1) of `activity` is finished, and stop if asked to."""
        self.check()
        if self._listener:
            self._listener(done, activity)
