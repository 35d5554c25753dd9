"""A progress bar for checking a proof. It appears on a terminal, once the job has taken a while."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from math import ceil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.progress

_DELAY = 0.5


class Bar:
    """A `Progress`. It must be cleared before anything else is printed."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._since = time.monotonic()
        self._done = 0
        self._bar: rich.progress.Progress | None = None

    def __call__(self, done: int, total: int) -> None:
        if done < self._done:  # another pass has begun
            self.clear()
            self._since = time.monotonic()
        self._done, elapsed = done, time.monotonic() - self._since
        if elapsed <= _DELAY or not (sys.stderr and sys.stderr.isatty()):
            return
        self._bar = self._bar or _made()
        rate, left = done / elapsed, "?"
        if done:
            left = str(timedelta(seconds=ceil((total - done) / rate)))
        text = f"{rate:,.{0 if rate >= 100 else 2}f} {self._unit}/s, {left} left"
        self._bar.update(self._bar.task_ids[0], completed=done, total=total, description=text)
        self._bar.start()

    def clear(self) -> None:
        """Take the bar off the screen, until there is more progress."""
        if self._bar:
            self._bar.stop()
        self._bar = None


def _made() -> rich.progress.Progress:
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.TaskProgressColumn(), "{task.description}")
    bar = progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    bar.add_task("")
    return bar


@contextmanager
def progress_bar(unit: str = "derivations") -> Iterator[Bar]:
    """What to give a verification as its `progress`."""
    bar = Bar(unit)
    try:
        yield bar
    finally:
        bar.clear()
