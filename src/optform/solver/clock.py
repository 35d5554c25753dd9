"""When to stop, and when to say how far the work has got."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

_TICK = 0.1


class Clock:
    """Runs until a time limit, or until the caller's `stop` says so, and never starts again.

    While it runs, it gives `on_tick` the seconds so far, about ten times a second.
    """

    def __init__(self, seconds: float | None, stop: Callable[[], bool] | None) -> None:
        self.interrupted = False
        self.on_tick: Callable[[float], None] = lambda seconds: None
        self._limit, self._stop = seconds, stop
        self._started, self._next_tick = monotonic(), _TICK

    def running(self) -> bool:
        """Whether to go on."""
        seconds = monotonic() - self._started
        if self.interrupted or (self._limit is not None and seconds >= self._limit):
            return False
        if seconds >= self._next_tick:
            self._next_tick = seconds + _TICK
            self.on_tick(seconds)
        self.interrupted = bool(self._stop and self._stop())
        return not self.interrupted
