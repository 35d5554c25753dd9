"""The tableau as a dense matrix, written to be read. The fast ones are tested against it."""

from __future__ import annotations

from collections.abc import Iterable

from gmpy2 import mpq

from optform.ir.numbers import ONE, ZERO
from optform.simplex.tableau import Definitions, Entries


class ReferenceTableau:
    """`rows[i] = Σ matrix[i][j] · columns[j] + matrix[i][-1]`."""

    def __init__(self, definitions: Definitions, columns: Iterable[int]) -> None:
        self.rows, self.columns = list(definitions), list(columns)
        self.matrix = [
            [*(entries.get(column, ZERO) for column in self.columns), constant]
            for entries, constant in definitions.values()
        ]
        self.restricted: set[int] = set()
        self.dead: set[int] = set()

    def value(self, variable: int) -> mpq:
        return ZERO if variable in self.columns else self.matrix[self.rows.index(variable)][-1]

    def row(self, variable: int) -> Entries:
        if variable in self.columns:
            return {variable: ONE}
        return {c: self._entry(variable, c) for c in self.columns if self._entry(variable, c)}

    def column(self, variable: int) -> Entries:
        return {r: self._entry(r, variable) for r in self.rows if self._entry(r, variable)}

    def pivot(self, row: int, column: int) -> None:
        i, j, old = self.rows.index(row), self.columns.index(column), self.matrix

        def new(r: int, c: int) -> mpq:
            if r == i:
                return 1 / old[i][j] if c == j else -old[i][c] / old[i][j]
            return (
                old[r][j] / old[i][j] if c == j else old[r][c] - old[r][j] * old[i][c] / old[i][j]
            )

        # The constants are updated like one more column.
        self.matrix = [[new(r, c) for c in range(len(old[r]))] for r in range(len(old))]
        self.rows[i], self.columns[j] = column, row

    def pivot_col(self, objective: int) -> int | None:
        candidates = [
            column
            for column in self.columns
            if column not in self.dead
            and self._entry(objective, column) != 0
            and (column not in self.restricted or self._entry(objective, column) > 0)
        ]
        return min(candidates, default=None)

    def pivot_row(self, objective: int, column: int) -> int | None:
        candidates = [
            (abs(self.value(row) / self._entry(row, column)), row)
            for row in self.rows
            if row != objective
            and row in self.restricted
            and self._entry(row, column) / self._entry(objective, column) < 0
        ]
        return min(candidates)[1] if candidates else None

    def _entry(self, row: int, column: int) -> mpq:
        return self.matrix[self.rows.index(row)][self.columns.index(column)]
