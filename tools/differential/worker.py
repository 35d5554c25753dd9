"""Call the solvers in a process of their own, since some crash on a file that they cannot read."""

from __future__ import annotations

import multiprocessing
import os
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from differential.solvers import PATIENCE, Refused


class Worker:
    def __init__(self) -> None:
        self._process: Any = None

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """The function's result. A crash, or no answer in time, counts as a refusal."""
        if self._process is None:
            self._pipe, theirs = multiprocessing.Pipe()
            self._process = multiprocessing.get_context("spawn").Process(
                target=_serve, args=(theirs,), daemon=True
            )
            self._process.start()
            theirs.close()
        self._pipe.send((function, arguments))
        try:
            if not self._pipe.poll(3 * PATIENCE):
                raise EOFError
            result = self._pipe.recv()
        except (EOFError, ConnectionError):
            self.close()
            raise Refused("it crashes, or does not stop") from None
        if isinstance(result, Exception):
            raise result
        return result

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._process = None


def _serve(pipe: Connection) -> None:
    for stream in (1, 2):  # SCIP prints its errors whatever it is told
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    while True:
        function, arguments = pipe.recv()
        try:
            pipe.send(function(*arguments))
        except Refused as error:
            pipe.send(error)
        except Exception as error:
            pipe.send(RuntimeError(f"{function.__name__}: {error!r}"))
