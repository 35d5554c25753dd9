"""A growing array of 32-bit naturals. Where optform is compiled, `integers.pyx` takes its place."""

from array import array
from collections.abc import Iterable


class Integers:
    """Only the first `count` items are in use, so lowering it drops the rest.

    Compiled, `at` and `put` check their index, and `items` does not.
    """

    def __init__(self, items: Iterable[int] = ()) -> None:
        self.items = array("I", iter(items))  # given bytes, it would take four for each
        self.count = len(self.items)
        self.at, self.put = self.items.__getitem__, self.items.__setitem__

    def append(self, value: int) -> None:
        del self.items[self.count :]
        self.items.append(value)
        self.count += 1

    def prefetch(self, objects: object, first: int, stop: int) -> None:
        """Say that some of these items will soon pick from a list. Compiled, that saves waiting."""
