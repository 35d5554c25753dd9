"""A progress bar for checking a proof. It appears on a terminal, once the job has taken a while."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from optform.proof.engine import Progress

if TYPE_CHECKING:
    import rich.progress

_DELAY = 0.5


class _Bar:
    def __init__(self) -> None:
        self._since = time.monotonic()
        self._done = 0
        self._bar: rich.progress.Progress | None = None

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if done < self._done:  # another pass has begun
            self.close()
            self._since = now
        self._done = done
        if self._bar is None and now - self._since > _DELAY:
            self._bar = _started()
        if self._bar:
            rate = f"{done / (now - self._since):,.0f} derivations/s"
            self._bar.update(self._bar.task_ids[0], completed=done, total=total, description=rate)

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar, self._done, self._since = None, 0, time.monotonic()


def _started() -> rich.progress.Progress:
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.TaskProgressColumn(), "{task.description}")
    bar = progress.Progress(
        *columns,
        progress.TimeRemainingColumn(),
        "left",
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
    bar.add_task("")
    bar.start()
    return bar


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """What to give a verification as its `progress`."""
    bar = _Bar()
    try:
        yield bar if sys.stderr.isatty() else None
    finally:
        bar.close()
