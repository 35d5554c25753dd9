"""Take a file's blocks through the kernel's stages on several threads, in order where it matters."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from optform.kernel._native import Block


class _Halted(Exception):
    """Another thread has found a reason to stop."""


class Pipeline:
    """`admit` is called for each checked block in the order of the file, and says whether to go on."""

    def __init__(self, start: int, block_size: int, admit: Callable[[Block], bool]) -> None:
        self._start, self._size, self._admit = start, block_size, admit
        self._numbers = count()
        self._turn = threading.Condition()
        self._next = {"number": 0, "admit": 0}
        self._ended = self._halted = False
        self._failure: Exception | None = None

    def run(self, blocks: list[Block]) -> None:
        """Work with one thread for each of the blocks. Any thread's failure is raised here."""
        threads = [
            threading.Thread(target=self._work, args=[block], daemon=True) for block in blocks[1:]
        ]
        try:
            for thread in threads:
                thread.start()
            self._work(blocks[0])
            for thread in threads:
                thread.join()
        finally:
            self._halt()
        if self._failure:
            raise self._failure

    def _work(self, block: Block) -> None:
        try:
            while not self._ended:
                number = next(self._numbers)
                start = self._start + number * self._size
                block.scan(start, start + self._size)
                with self._in_turn("number", number):
                    beyond = self._ended
                    self._ended = beyond or not block.number(start + self._size)
                if beyond:
                    return
                block.check()
                with self._in_turn("admit", number):
                    if not self._admit(block):
                        self._halt()
        except _Halted:
            return
        except Exception as failure:  # Ctrl-C goes straight up, and waits for no other thread
            self._failure = self._failure or failure
            self._halt()

    @contextmanager
    def _in_turn(self, stage: str, number: int) -> Iterator[None]:
        with self._turn:
            self._turn.wait_for(lambda: self._halted or self._next[stage] == number)
            if self._halted:
                raise _Halted
        yield
        with self._turn:
            self._next[stage] += 1
            self._turn.notify_all()

    def _halt(self) -> None:
        with self._turn:
            self._halted = True
            self._turn.notify_all()
