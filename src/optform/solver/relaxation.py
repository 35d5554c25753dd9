"""Solve a linear program exactly, from a suggested basis where that pays."""

from __future__ import annotations

from collections.abc import Callable

from optform.simplex.factored import FactoredTableau
from optform.simplex.program import LpAnswer, Program
from optform.simplex.sparse import SparseTableau
from optform.solver import suggestion

# In rows times variables: from where a suggestion saves time, and from where it is badly missed.
WORTH_A_SUGGESTION = 2_000
LARGE = 30_000


def misses_the_extra(program: Program) -> bool:
    """Whether the program is large, and HiGHS is not there to suggest a basis."""
    return _size(program) >= LARGE and not suggestion.available()


def solve_program(program: Program, keep_going: Callable[[], bool]) -> LpAnswer:
    """The answer to a linear program."""
    if start := _suggested(program, keep_going):
        tableau = FactoredTableau(program.definitions, program.columns, start.columns)
        return program.solve(tableau, keep_going, start.suspects)
    return program.solve(program.cold_start(keep_going), keep_going)


def solve_root(program: Program, keep_going: Callable[[], bool]) -> tuple[LpAnswer, SparseTableau]:
    """The same, with the whole final tableau, for branching to go on from."""
    start = _suggested(program, keep_going) or suggestion.Suggestion([], [])
    tableau, wanted = program.cold_start(keep_going), set(start.columns)
    for variable in sorted(wanted & tableau.rows.keys()):
        spare = [c for c in tableau.rows[variable] if c not in wanted and c not in tableau.dead]
        if spare and keep_going():
            tableau.pivot(variable, spare[0])
    return program.solve(tableau, keep_going, start.suspects), tableau


def _suggested(program: Program, keep_going: Callable[[], bool]) -> suggestion.Suggestion | None:
    if _size(program) >= WORTH_A_SUGGESTION and suggestion.available() and keep_going():
        return suggestion.suggest(program, keep_going)
    return None


def _size(program: Program) -> int:
    return len(program.origins) * sum(len(row.coefficients) > 1 for row in program.rows)
