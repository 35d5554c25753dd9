"""A growing array of 32-bit naturals. Where optform is compiled, `integers.pyx` takes its place."""

from array import array
from collections.abc import Iterable


class Integers:
    """Only the first `count` items are in use, so lowering it drops the rest."""

    def __init__(self, items: Iterable[int] = ()) -> None:
        self._items = array("I", items)
        self.count = len(self._items)
        self.at, self.put = self._items.__getitem__, self._items.__setitem__

    def append(self, value: int) -> None:
        del self._items[self.count :]
        self._items.append(value)
        self.count += 1
