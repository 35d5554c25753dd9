"""When to stop, and when to say how far the work has got."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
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

    @property
    def seconds(self) -> float:
        """The time so far."""
        return monotonic() - self._started

    @property
    def seconds_left(self) -> float | None:
        """The time up to the limit, if there is one."""
        return None if self._limit is None else max(0, self._limit - self.seconds)

    def running(self) -> bool:
        """Whether to go on."""
        seconds = self.seconds
        if self.interrupted or (self._limit is not None and seconds >= self._limit):
            return False
        if seconds >= self._next_tick:
            self._next_tick = seconds + _TICK
            self.on_tick(seconds)
        self.interrupted = bool(self._stop and self._stop())
        return not self.interrupted


def for_a_while(polls: int, keep_going: Callable[[], bool]) -> Callable[[], bool]:
    """The same, but it also stops once it has been asked this often, which is about once a pivot."""
    asked = count()
    return lambda: next(asked) < polls and keep_going()
