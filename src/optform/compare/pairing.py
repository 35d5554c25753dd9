"""Pair the items of two lists that are near each other, without trying every pair."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import compress, count, takewhile
from typing import TypeVar

from gmpy2 import mpq

Item = TypeVar("Item")
Close = Callable[[mpq, mpq], bool]


def unpaired(
    first: list[Item],
    second: list[Item],
    keys: Sequence[Callable[[Item], mpq]],
    close: Close,
    near: Callable[[Item, Item], bool],
) -> tuple[list[Item], list[Item]]:
    """What is left of each list. Items can only be `near` if they are `close` by every key.

    Each key sorts the items, and splits them where two neighbours are not close. What stays
    together is swept along the key on which it spreads most.
    """
    if len(first) == len(second) and all(map(near, first, second)):
        return [], []
    groups = [[(0, item) for item in first] + [(1, item) for item in second]]
    for key in keys:
        groups = [part for group in groups for part in _split(group, key, close)]
    left: tuple[list[Item], list[Item]] = [], []
    for group in groups:
        spreads = [_spread([key(item) for _, item in group], close) for key in keys]
        key = keys[spreads.index(max(spreads))]
        waiting = deque(sorted((item for side, item in group if side), key=key))
        for item in sorted((item for side, item in group if not side), key=key):
            value = key(item)
            while waiting and key(waiting[0]) < value and not close(key(waiting[0]), value):
                left[1].append(waiting.popleft())
            window = takewhile(partial(close, value), map(key, waiting))
            tried = (near(item, other) for _, other in zip(window, waiting, strict=False))
            if (place := next(compress(count(), tried), None)) is None:
                left[0].append(item)
            else:
                del waiting[place]
        left[1].extend(waiting)
    return left


def _split(
    group: list[tuple[int, Item]], key: Callable[[Item], mpq], close: Close
) -> Iterator[list[tuple[int, Item]]]:
    group, start = sorted(group, key=lambda entry: key(entry[1])), 0
    for place in range(1, len(group)):
        if not close(key(group[place - 1][1]), key(group[place][1])):
            yield group[start:place]
            start = place
    yield group[start:]


def _spread(values: list[mpq], close: Close) -> int:
    """How many of the values can be picked so that no two are close."""
    picked: list[mpq] = []
    for value in sorted(values):
        if not (picked and close(picked[-1], value)):
            picked.append(value)
    return len(picked)
