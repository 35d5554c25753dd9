"""Decide exactly whether a quadratic form is positive semidefinite."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable

from gmpy2 import mpq

from optform.ir.numbers import ONE, ZERO

Matrix = dict[int, dict[int, mpq]]


def negative_direction(entries: Iterable[tuple[int, int, mpq]]) -> dict[int, mpq] | None:
    """A vector `v` with `vᵀQv < 0`, or `None` if the symmetric matrix Q is semidefinite.

    This is LDLᵀ with the sparsest row as the pivot. Each step leaves the Schur complement, and a
    negative direction of that extends to the eliminated variables by back-substitution.
    """
    matrix: Matrix = defaultdict(dict)
    for row, column, value in entries:
        matrix[row][column] = value
    eliminated: list[tuple[int, dict[int, mpq]]] = []
    queue = sorted((len(row), variable) for variable, row in matrix.items())
    while queue:
        size, pivot = heapq.heappop(queue)
        if pivot not in matrix or size != len(matrix[pivot]):
            continue
        if direction := _evident_direction(matrix, pivot):
            for variable, ratios in reversed(eliminated):
                pull = sum((ratio * direction.get(j, ZERO) for j, ratio in ratios.items()), ZERO)
                if pull:
                    direction[variable] = -pull
            return dict(sorted(direction.items()))
        ratios = _eliminate(matrix, pivot)
        eliminated.append((pivot, ratios))
        for variable in ratios:
            heapq.heappush(queue, (len(matrix[variable]), variable))
    return None


def _evident_direction(matrix: Matrix, pivot: int) -> dict[int, mpq] | None:
    """The direction that a negative diagonal entry, or a zero one in a nonzero row, gives."""
    row = matrix[pivot]
    diagonal = row.get(pivot, ZERO)
    if diagonal < 0:
        return {pivot: ONE}
    if diagonal == 0 and row:
        other, value = next(iter(row.items()))
        return {pivot: -(abs(matrix[other].get(other, ZERO)) + 1) / (2 * value), other: ONE}
    return None


def _eliminate(matrix: Matrix, pivot: int) -> dict[int, mpq]:
    row = matrix.pop(pivot)
    diagonal = row.pop(pivot, ONE)
    ratios = {variable: value / diagonal for variable, value in row.items()}
    for variable, ratio in ratios.items():
        target = matrix[variable]
        del target[pivot]
        for column, value in row.items():
            if entry := target.get(column, ZERO) - ratio * value:
                target[column] = entry
            else:
                del target[column]
    return ratios
