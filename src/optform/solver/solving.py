"""Solve a model exactly, and report only what has been checked."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from optform.compare.feasibility import violations
from optform.diagnostics import Code, Diagnostic, Report, Severity, cannot_run, emit_warning
from optform.formats.files import open_file
from optform.formats.reading import collector_paused
from optform.formats.streams import Path
from optform.ir.certificate import Claim, Vector
from optform.ir.model import Model
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.simplex.factorization import dot
from optform.simplex.program import Answer, Program, Status
from optform.solver import result as terms
from optform.solver.prover import Proved, Prover, proving
from optform.solver.relaxation import Clock, solve_program, solve_root
from optform.solver.result import Result
from optform.solver.search import Search
from optform.solver.translation import Translation


class Progress(NamedTuple):
    """How far branch and bound has got, in terms of the model's objective."""

    seconds: float
    nodes: int
    open_nodes: int
    best: mpq | None
    bound: mpq | None


def solve(
    model: Model | Path,
    *,
    certificate: Path | None = None,
    time_limit: float | None = None,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[Progress], None] | None = None,
    format: str | None = None,
    dialect: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    report: Report = emit_warning,
) -> Result:
    """Solve an LP, a MILP, or a model that `convert` can linearize, in exact arithmetic.

    `certificate` is where to write the proof, as VIPR 1.0. At the time limit, or once `stop`
    returns true, the result and the proof are those of the range that has been reached.
    """
    clock, path = Clock(time_limit, stop), ""
    if not isinstance(model, Model):
        with open_file(model, format, dialect, limits, report) as opened:
            path, model = opened.source.name, opened.model()
    with collector_paused():
        translation = Translation(model, path)
        with proving(translation.problem, certificate) as proof:
            run = _Run(translation, proof.prover, clock, path, report, progress)
            proof.claim = run.solve()
    if certificate is not None and proof.claim is None:
        message = "no certificate was written: VIPR cannot state unboundedness, so the proof is what --json prints"
        report(Diagnostic(Code.LEFT_OUT, Severity.NOTE, message, path))
    return run.result


class _Run:
    def __init__(
        self,
        translation: Translation,
        prover: Prover,
        clock: Clock,
        path: str,
        report: Report,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self.translation, self.prover, self.clock = translation, prover, clock
        self.path, self.report, self.progress = path, report, progress
        self.model, self.problem = translation.model, translation.problem
        self.result = Result(self.model, terms.TIME_LIMIT)
        self._reported = clock.started

    def solve(self) -> Claim | None:
        """Fill in `result`, and return the claim, unless it is one that VIPR cannot make."""
        program = self._program(self.prover.costs)
        if self.problem.integers:
            answer, final = self._search(program)
        else:
            answer, final = solve_program(program, self.clock, self.path, self.report), None
            if answer.status in (Status.OPTIMAL, Status.UNBOUNDED):
                self.prover.solution(answer.point)
            if answer.status is Status.OPTIMAL:
                final = self.prover.bound(answer.multipliers, dot(program.costs, answer.point))
        if answer.status is Status.INFEASIBLE:
            final = self.prover.contradiction(answer.multipliers)
        self.result.interrupted = self.clock.interrupted
        point = self.prover.checker.best_solution
        if point is not None:
            self._require_feasible(point)
            if answer.status is Status.UNBOUNDED:
                self._unbounded(point, answer.ray)
                return None
        claim = self.prover.claim(final)
        self._conclude(claim.mapped(mpq(1), self.model.constant), point)
        if not self.translation.linearized:
            self._add_duals(answer)
        return claim

    def _program(self, costs: Vector) -> Program:
        rows = [statement.row for statement in self.problem.constraints]
        return Program(range(len(self.problem.variables)), rows, costs)

    def _search(self, program: Program) -> tuple[Answer, Proved | None]:
        """With an unbounded relaxation, the only question left is whether there is a solution."""
        answer, tableau = solve_root(program, self.clock, self.path, self.report)
        unbounded, root = answer.status is Status.UNBOUNDED, answer
        if unbounded:
            program = self._program({})
            root, tableau = solve_root(program, self.clock, self.path, lambda note: None)
        if root.status is not Status.OPTIMAL:
            return answer, None
        search = Search(
            program, self.prover, self.clock.running, self._on_node, first_only=unbounded
        )
        search.run(tableau)
        self.result.nodes = search.nodes
        return answer, search.final

    def _on_node(self, search: Search) -> None:
        if self.progress and (now := time.monotonic()) - self._reported > 0.1:
            self._reported, sign, constant = now, self.prover.sign, self.model.constant
            best, least = self.prover.best_cost, search.least_cost if search.program.costs else None
            if best is not None and least is not None:
                least = min(least, best)
            values = (None if cost is None else sign * cost + constant for cost in (best, least))
            self.progress(
                Progress(now - self.clock.started, search.nodes, search.open_nodes, *values)
            )

    def _require_feasible(self, point: Vector) -> None:
        """The checker has the linearization; the point must also do in the model itself."""
        values, model = list(self.translation.by_name(point).values()), self.model
        if self.translation.linearized and (
            any(violations(model, values)) or model.objective.at(values) != self.prover.checker.best
        ):
            raise cannot_run(
                Code.INTERNAL_ERROR, "the solution found does not satisfy the model", self.path
            )

    def _unbounded(self, point: Vector, ray: Vector) -> None:
        # The largest step is 1, unless the integers need larger ones to stay integers.
        unit, integers = max(map(abs, ray.values())), self.problem.integers
        unit /= gmpy2.lcm(1, *((ray[j] / unit).denominator for j in integers.intersection(ray)))
        ray = {j: value / unit for j, value in ray.items()}
        self.prover.checker.require_improving(ray)
        result = self.result
        result.termination_status, result.primal_status = terms.DUAL_INFEASIBLE, terms.CERTIFICATE
        result.objective_value = dot(self.problem.objective, ray)
        result.variable_primal = self.translation.by_name(ray)
        result.feasible_point = self.translation.by_name(point)

    def _conclude(self, claim: Claim, point: Vector | None) -> None:
        result, maximize = self.result, self.model.maximize
        result.objective_value, result.objective_bound = (
            claim.primal_bound(maximize),
            claim.dual_bound(maximize),
        )
        if claim.infeasible:
            result.termination_status = terms.INFEASIBLE
        elif point is not None:
            result.primal_status, result.variable_primal = (
                terms.FEASIBLE_POINT,
                self.translation.by_name(point),
            )
            if result.objective_value == result.objective_bound:
                result.termination_status = terms.OPTIMAL

    def _add_duals(self, answer: Answer) -> None:
        result, sign = self.result, self.prover.sign
        if answer.status is Status.INFEASIBLE:
            result.conflict = self.translation.conflict(answer.multipliers)
            # One dual a row cannot show that the row's own two sides cross.
            if len({member[:2] for member in result.conflict}) == len(result.conflict):
                result.dual_status = terms.CERTIFICATE
                result.dual_objective_value = sign * self.translation.add_duals(
                    result, answer.multipliers
                )
        elif answer.status is Status.OPTIMAL and not self.problem.integers:
            result.dual_status = terms.FEASIBLE_POINT
            total = self.translation.add_duals(result, answer.multipliers)
            result.dual_objective_value = sign * total + self.model.constant
