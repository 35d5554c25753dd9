"""Solve a linear program exactly, from a suggested basis where that pays."""

from __future__ import annotations

import time
from collections.abc import Callable

from optform.diagnostics import Code, Diagnostic, Report, Severity
from optform.simplex.factored import FactoredTableau
from optform.simplex.program import Answer, Program
from optform.simplex.sparse import SparseTableau
from optform.solver import suggestion

# In rows times variables: from where a suggestion saves time, and from where it is badly missed.
WORTH_A_SUGGESTION = 2_000
LARGE = 30_000


class Clock:
    """Says when to stop: at a time limit, or when the caller's `stop` says so."""

    def __init__(self, seconds: float | None, stop: Callable[[], bool] | None) -> None:
        self.started = time.monotonic()
        self._seconds, self._stop = seconds, stop
        self.interrupted = False

    @property
    def remaining(self) -> float | None:
        """The seconds that are left, if there is a limit."""
        return (
            None
            if self._seconds is None
            else max(0.0, self.started + self._seconds - time.monotonic())
        )

    def running(self) -> bool:
        """Whether to go on."""
        self.interrupted = self.interrupted or bool(self._stop and self._stop())
        return not self.interrupted and self.remaining != 0


def _suggested(
    program: Program, clock: Clock, path: str, report: Report
) -> suggestion.Suggestion | None:
    size = len(program.origins) * sum(len(row.coefficients) > 1 for row in program.rows)
    if size >= WORTH_A_SUGGESTION and suggestion.available():
        return suggestion.suggest(program, clock.remaining)
    if size >= LARGE:
        message = "this model is large for the exact simplex alone; the extra `optform[solve]` is far faster"
        report(Diagnostic(Code.SLOW, Severity.NOTE, message, path))
    return None


def solve_program(program: Program, clock: Clock, path: str, report: Report) -> Answer:
    """The answer to a linear program."""
    if start := _suggested(program, clock, path, report):
        tableau = FactoredTableau(program.definitions, program.columns, start.columns)
        return program.solve(tableau, clock.running, start.suspects)
    return program.solve(program.cold_start(clock.running), clock.running)


def solve_root(
    program: Program, clock: Clock, path: str, report: Report
) -> tuple[Answer, SparseTableau]:
    """The same, with the whole final tableau, for branching to go on from."""
    start = _suggested(program, clock, path, report)
    tableau = program.cold_start(clock.running)
    wanted = set(start.columns if start else ())
    for variable in sorted(wanted & tableau.rows.keys()):
        spare = [c for c in tableau.rows[variable] if c not in wanted and c not in tableau.dead]
        if spare and clock.running():
            tableau.pivot(variable, spare[0])
    return program.solve(tableau, clock.running), tableau
