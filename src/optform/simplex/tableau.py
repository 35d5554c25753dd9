"""What a tableau is, and the simplex method on any implementation of one.

A tableau states each row variable as `constant + Σ entry · column variable`. Its sample point sets
the columns to 0. A restricted variable must not be negative, and a dead column must stay 0.
Variables are integers, and Bland's rule takes the least.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from typing import NamedTuple, Protocol

from gmpy2 import mpq

Entries = Mapping[int, mpq]
"""The nonzero entries of a row, by column variable; or of a column, by row variable."""

Definitions = Mapping[int, tuple[Entries, mpq]]
"""Each row variable's entries and constant."""


class Tableau(Protocol):
    """The operations of the method. Implementations agree on every result."""

    restricted: set[int]
    dead: set[int]

    def value(self, variable: int) -> mpq:
        """A variable's value at the sample point."""

    def row(self, variable: int) -> Entries:
        """A variable in terms of the columns; a column variable is just itself."""

    def column(self, variable: int) -> Entries:
        """How each row variable changes with a column variable."""

    def pivot(self, row: int, column: int) -> None:
        """Swap a row variable and a column variable whose entry is not 0."""

    def pivot_col(self, objective: int) -> int | None:
        """The least live column that can raise the objective, if there is one."""

    def pivot_row(self, objective: int, column: int) -> int | None:
        """The least of the restricted rows that first reach 0 as that column moves, if any does."""


class Outcome(Enum):
    """Why the method stopped."""

    OPTIMAL = "optimal"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"


class Termination(NamedTuple):
    """If the objective is unbounded, moving `column` raises it for ever."""

    outcome: Outcome
    column: int = 0


def maximize(
    tableau: Tableau,
    objective: int,
    keep_going: Callable[[], bool] = lambda: True,
    patience: int = 20,
) -> Termination:
    """Raise a row variable of a feasible tableau, for as long as `keep_going` says so.

    The column with the largest entry is taken, which is quicker than Bland's, until `patience`
    pivots in a row have gained nothing. Then Bland's rule takes over, which cannot cycle.
    """
    stalled = 0
    while keep_going():
        column = tableau.pivot_col(objective)
        if column is None:
            return Termination(Outcome.OPTIMAL)
        if stalled < patience:
            entries = tableau.row(objective)
            column = max(improving_columns(tableau, entries), key=lambda c: abs(entries[c]))
        row = tableau.pivot_row(objective, column)
        if row is None:
            return Termination(Outcome.UNBOUNDED, column)
        stalled = 0 if tableau.value(row) else stalled + 1
        tableau.pivot(row, column)
    return Termination(Outcome.STOPPED)


def improving_columns(tableau: Tableau, entries: Entries) -> Iterable[int]:
    """The columns that may move in the direction that raises a row."""
    restricted, dead = tableau.restricted, tableau.dead
    return (
        c for c, entry in entries.items() if (entry > 0 or c not in restricted) and c not in dead
    )


def restrict(
    tableau: Tableau, variables: Iterable[int], keep_going: Callable[[], bool] = lambda: True
) -> Termination | int:
    """Restrict more variables of a feasible tableau, raising each one that is negative.

    Returns a variable that cannot reach 0, whose row shows why; else `OPTIMAL` or `STOPPED`.
    """
    waiting = list(variables)
    while True:
        tableau.restricted.update(v for v in waiting if tableau.value(v) >= 0)
        waiting = [v for v in waiting if v not in tableau.restricted]
        if not waiting:
            return Termination(Outcome.OPTIMAL)
        target = waiting[0]
        end = _raise_to_zero(tableau, target, keep_going)
        if end.outcome is Outcome.UNBOUNDED:
            tableau.pivot(target, end.column)
        elif tableau.value(target) < 0:
            return target if end.outcome is Outcome.OPTIMAL else end


def _raise_to_zero(tableau: Tableau, row: int, keep_going: Callable[[], bool]) -> Termination:
    return maximize(tableau, row, lambda: tableau.value(row) < 0 and keep_going())
