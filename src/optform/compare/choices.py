"""Pair the nodes that colour refinement cannot tell apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from optform.compare.colours import Colours

Pairs = dict[int, int]
"""For nodes of the first model, those of the second."""

MOST_WORK = 100_000_000
"""How many edges the search may follow in vain."""

_WORK_OF_A_TRY = 300
_WORK_OF_A_CHECK = 200  # for each node


class SearchLimit(Exception):
    """Not every pairing could be tried."""


class _Cells(NamedTuple):
    """A stack that can be gone back to."""

    first: int
    stop: int
    below: _Cells | None


class _Choice(NamedTuple):
    count: int  # type: ignore[assignment]
    open_cells: _Cells
    node: int
    untried: Iterator[int]


def pairings(colours: Colours, alike: Mapping[int, int], most_work: int) -> Iterator[Pairs]:
    """Every pairing of all nodes that may be exact. What is `alike` is tried first.

    The cells that were split last come first, so that a wrong choice shows before others are made.
    """
    choices: list[_Choice] = []
    open_cells: _Cells | None = _Cells(0, colours.count, None)
    wasted = 0
    while True:
        if open_cells := _next_open(colours, open_cells):
            cell = open_cells.stop - 1
            node = colours.order[colours.starts[2 * cell]]
            untried = _candidates(colours, cell, alike.get(node))
            choices.append(_Choice(colours.count, open_cells, node, untried))
        else:
            yield colours.pairs()
            wasted += _WORK_OF_A_CHECK * colours.size
        while choices:
            count, open_cells, node, untried = choices[-1]
            has_failed = colours.count > count
            colours.undo(count)
            if (other := next(untried, None)) is None:
                choices.pop()
                continue
            if wasted > most_work:
                raise SearchLimit
            before = colours.work
            is_even = colours.pair(node, other, True)
            wasted += (has_failed or not is_even) * (colours.work - before + _WORK_OF_A_TRY)
            if is_even:
                open_cells = _Cells(count, colours.count, open_cells)
                break
        else:
            return


def _next_open(colours: Colours, cells: _Cells | None) -> _Cells | None:
    """The stack from its first cell on that has more than a pair."""
    while cells:
        for cell in range(cells.stop - 1, cells.first - 1, -1):
            if colours.members(cell, 0) > 1:
                return cells._replace(stop=cell + 1) if cell + 1 < cells.stop else cells
        cells = cells.below
    return None


def _candidates(colours: Colours, cell: int, likely: int | None) -> Iterator[int]:
    if likely is None or colours.cells[likely] != cell:
        likely = colours.order[colours.starts[2 * cell + 1]]
    yield likely
    yield from (node for node in colours.nodes(cell, 1) if node != likely)


def best_guess(colours: Colours, alike: Mapping[int, int]) -> Pairs:
    """Pair what can be, where no pairing is exact: by names, then by history, then in order."""
    for ours, theirs in alike.items():
        if colours.cells[ours] == colours.cells[theirs]:
            colours.pair(ours, theirs, False)
    while _pair_by(colours, colours.history.__getitem__) or _pair_by(colours, lambda _: 0):
        pass
    return colours.pairs()


def _pair_by(colours: Colours, key: Callable[[int], int]) -> bool:
    """Go through the cells once. Say whether any was split."""
    count, cells = colours.count, colours.cells
    for cell in range(count):
        sizes = colours.members(cell, 0), colours.members(cell, 1)
        if min(sizes) < 1 or max(sizes) < 2:
            continue
        groups: dict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for model in (0, 1):
            for node in colours.nodes(cell, model):
                groups[key(node)][model].append(node)
        for group in groups.values():
            for ours, theirs in zip(*group, strict=False):
                if cells[ours] == cells[theirs] and key(ours) == key(theirs):
                    colours.pair(ours, theirs, False)
    return colours.count > count
