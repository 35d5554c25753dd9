"""Solve a sparse square system exactly, and its transpose.

Gaussian elimination takes the pivots that cause little fill. What is left is a small dense core,
where fractions would grow huge; FLINT, if it is installed, solves that by p-adic lifting.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import reduce
from importlib.util import find_spec
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq, mpz

from optform.ir.numbers import ZERO
from optform.simplex.dense_core import DenseCore
from optform.simplex.pacing import PACER, paced

Vector = dict[int, mpq]

_CHEAP_FILL = 40
_SMALLEST_CORE = 25


class Scaled(NamedTuple):
    """The vector `values / denominator`. With one denominator, sums need no large gcd."""

    values: Vector
    denominator: mpz


class _Step(NamedTuple):
    row: int
    column: int
    pivot: mpq
    rest: Vector  # the pivot row's other entries
    multiples: Vector  # how much of the pivot row was taken from each other row


class Factorization:
    """`spare_rows` and `spare_columns` are what must be left out for the matrix to be regular."""

    def __init__(self, rows: Mapping[int, Vector], columns: Iterable[int]) -> None:
        self._rows = {r: dict(entries) for r, entries in rows.items()}
        self._holders: dict[int, set[int]] = {column: set() for column in columns}
        for r, entries in paced(rows.items()):
            for column in entries:
                self._holders[column].add(r)
        self._pause = PACER.get().pause
        self._steps: list[_Step] = []
        self._core: _Core | None = None
        if len(rows) > _SMALLEST_CORE and find_spec("flint"):
            self._eliminate(_CHEAP_FILL)
            if len(self._rows) > _SMALLEST_CORE:
                self._core = _Core.regular(self._rows, list(self._holders))
        if self._core is None:
            self._eliminate(None)
        self.spare_rows = [] if self._core else list(self._rows)
        self.spare_columns = [] if self._core else list(self._holders)

    def solve(self, sides: Mapping[int, mpq]) -> Scaled:
        """The `x`, by column, for which each row times `x` is its side."""
        rest = defaultdict(mpq, sides)
        for step in paced(self._steps):
            if side := rest[step.row]:
                for r, multiple in step.multiples.items():
                    rest[r] -= multiple * side
        x, denominator = self._core.solve(rest) if self._core else Scaled({}, mpz(1))
        for step in paced(reversed(self._steps)):
            if total := rest[step.row] * denominator - dot(step.rest, x):
                x[step.column] = total / step.pivot
        return Scaled(x, denominator)

    def solve_transposed(self, sides: Mapping[int, mpq]) -> Scaled:
        """The `y`, by row, for which `y` times each column is its side."""
        rest, partial = defaultdict(mpq, sides), {}
        for step in paced(self._steps):
            if share := rest[step.column] / step.pivot:
                partial[step.row] = share
                for column, entry in step.rest.items():
                    rest[column] -= share * entry
        y, denominator = self._core.solve_transposed(rest) if self._core else Scaled({}, mpz(1))
        for step in paced(reversed(self._steps)):
            if total := partial.get(step.row, ZERO) * denominator - dot(step.multiples, y):
                y[step.row] = total
        return Scaled(y, denominator)

    def _eliminate(self, most_fill: int | None) -> None:
        """Pivot by Markowitz's rule, on the sparsest row or column, while that is cheap enough."""
        rows, holders = self._rows, self._holders
        queue = [(len(rows[r]), True, r) for r in rows]
        queue += [(len(holders[c]), False, c) for c in holders]
        heapq.heapify(queue)
        while queue:
            self._pause()
            size, is_row, key = heapq.heappop(queue)
            if not size or size != len((rows if is_row else holders).get(key, ())):
                continue
            if is_row:
                row, column = key, min(rows[key], key=lambda c: len(holders[c]))
            else:
                row, column = min(holders[key], key=lambda r: len(rows[r])), key
            if most_fill is None or (len(rows[row]) - 1) * (len(holders[column]) - 1) <= most_fill:
                step = self._pivot(row, column)
                for r in step.multiples:
                    heapq.heappush(queue, (len(rows[r]), True, r))
                for c in step.rest:
                    heapq.heappush(queue, (len(holders[c]), False, c))

    def _pivot(self, row: int, column: int) -> _Step:
        rows, holders = self._rows, self._holders
        rest = rows.pop(row)
        step = _Step(row, column, rest.pop(column), rest, {})
        for c in rest:
            holders[c].remove(row)
        for r in holders.pop(column) - {row}:
            self._pause()
            target = rows[r]
            multiple = step.multiples[r] = target.pop(column) / step.pivot
            for c, entry in rest.items():
                if total := target.get(c, ZERO) - multiple * entry:
                    target[c] = total
                    holders[c].add(r)
                else:
                    del target[c]
                    holders[c].remove(r)
        self._steps.append(step)
        return step


def dot(entries: Mapping[int, mpq], vector: Mapping[int, mpq]) -> mpq:
    """The product of two sparse vectors, of which the first is the shorter."""
    return sum([entry * vector[key] for key, entry in entries.items() if key in vector], ZERO)


def common_denominator(values: Iterable[mpq]) -> mpz:
    """The least factor that makes them all integers."""
    return reduce(gmpy2.lcm, paced({value.denominator for value in values}), mpz(1))


def common_divisor(values: Collection[mpq]) -> mpq:
    """The largest number of which they are all whole multiples."""
    return mpq(gmpy2.gcd(*(value.numerator for value in values)), common_denominator(values))


class _Core:
    """A square matrix for FLINT, with each row scaled to integers."""

    def __init__(self, rows: Mapping[int, Vector], columns: list[int]) -> None:
        self._columns = columns
        self._scales = {
            r: common_denominator(entries.values()) for r, entries in paced(rows.items())
        }
        places = {column: place for place, column in enumerate(columns)}
        entries = [
            (place, places[column], int(entry * self._scales[r]))
            for place, r in enumerate(paced(rows))
            for column, entry in rows[r].items()
        ]
        self._matrix = DenseCore(len(columns), entries)

    @classmethod
    def regular(cls, rows: Mapping[int, Vector], columns: list[int]) -> _Core | None:
        """The core, if it is known to be regular."""
        if len(rows) != len(columns):
            return None
        core = cls(rows, columns)
        return core if core._matrix.is_regular() else None

    def solve(self, sides: Vector) -> Scaled:
        scaled = [sides[r] * scale for r, scale in self._scales.items()]
        values, denominator = self._solved(scaled, transposed=False)
        return Scaled(
            {c: value for c, value in zip(self._columns, values, strict=True) if value}, denominator
        )

    def solve_transposed(self, sides: Vector) -> Scaled:
        values, denominator = self._solved([sides[c] for c in self._columns], transposed=True)
        pairs = zip(self._scales.items(), values, strict=True)
        return Scaled({r: value * scale for (r, scale), value in pairs if value}, denominator)

    def _solved(self, sides: list[mpq], transposed: bool) -> tuple[list[mpq], mpz]:
        scale = common_denominator(sides)
        whole = [int(side * scale) for side in paced(sides)]
        numerators, denominator = self._matrix.solve(whole, transposed)
        return [mpq(value) for value in numerators], scale * denominator
