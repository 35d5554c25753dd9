"""The dual simplex method, which goes on from an optimal tableau once a restriction is added."""

from __future__ import annotations

from collections.abc import Callable
from operator import itemgetter

from optform.ir.numbers import ZERO
from optform.simplex.sparse import SparseTableau
from optform.simplex.tableau import Outcome, Termination, improving_columns

_PATIENCE = 50


def reoptimize(
    tableau: SparseTableau, objective: int, keep_going: Callable[[], bool]
) -> Termination | int:
    """Make the tableau feasible again, while no column can raise the objective.

    The objective's value only falls, and is an upper bound throughout. Returns a variable that
    cannot reach 0, whose row shows why; else `OPTIMAL` or `STOPPED`.
    """
    stalled, restricted, rows = 0, tableau.restricted, tableau.rows
    while negative := [
        (v, value) for v, value in tableau.constants.items() if value < 0 and v in restricted
    ]:
        if not keep_going():
            return Termination(Outcome.STOPPED)
        careful = stalled >= _PATIENCE  # Bland's rule, which cannot cycle
        row = min(negative)[0] if careful else min(negative, key=itemgetter(1))[0]
        entries, costs = rows[row], tableau.row(objective)
        ratios = [
            (
                abs(costs.get(column, ZERO) / entries[column]),
                ZERO if careful else -abs(entries[column]),
                column,
            )
            for column in improving_columns(tableau, entries)
        ]
        if not ratios:
            return row
        ratio, _, column = min(ratios)
        stalled = 0 if ratio else stalled + 1
        tableau.pivot(row, column)
    return Termination(Outcome.OPTIMAL)
