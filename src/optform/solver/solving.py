"""Solve a model exactly, and report only what has been checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from optform.analysis.feasibility import violations
from optform.diagnostics import Code, Diagnostic, Report, Severity, cannot_run, emit_warning
from optform.formats.reading import collector_paused
from optform.formats.streams import Path
from optform.formats.targets import require_apart, require_fit
from optform.ir.certificate import Claim, Vector
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.objects.given import AnyModel, given_model, is_path
from optform.simplex.factorization import common_denominator, dot
from optform.simplex.program import LpAnswer, LpStatus, Program
from optform.solver import result as terms
from optform.solver.clock import Clock
from optform.solver.prover import Proved, Prover, proving
from optform.solver.relaxation import misses_the_extra, solve_program, solve_root
from optform.solver.result import Result
from optform.solver.search import Search
from optform.solver.translation import Translation


class Progress(NamedTuple):
    """How far a solve has got, in terms of the model's objective. An LP has no nodes."""

    seconds: float
    nodes: int
    open_nodes: int
    best: mpq | None
    bound: mpq | None


def solve(
    model: AnyModel,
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
    clock = Clock(time_limit, stop)
    if time_limit is not None and not time_limit >= 0:
        raise cannot_run(Code.USAGE, "the time limit must be a number of seconds, 0 or more")
    if certificate is not None:
        if is_path(model):
            require_apart(certificate, "the certificate", model, "the model")
        require_fit(certificate, "the certificate", "vipr")
    model, path = given_model(model, format, dialect, limits, report)
    with collector_paused():
        translation = Translation(model, path)
        with proving(translation.problem, certificate) as proof:
            run = _Run(translation, proof.prover, clock, path, report)
            if progress:
                clock.on_tick = lambda seconds: progress(run.progress(seconds))
            proof.claim = run.solve()
    if certificate is not None and proof.claim is None:
        message = "no certificate was written: VIPR cannot state unboundedness, so the proof is what --json prints"
        report(Diagnostic(Code.LEFT_OUT, Severity.NOTE, message, path))
    return run.result


class _Run:
    def __init__(
        self, translation: Translation, prover: Prover, clock: Clock, path: str, report: Report
    ) -> None:
        self.translation, self.prover, self.clock = translation, prover, clock
        self.path, self.report = path, report
        self.model, self.problem = translation.model, translation.problem
        self.result = Result(self.model, terms.TIME_LIMIT)
        self.search: Search | None = None

    def solve(self) -> Claim | None:
        """Fill in `result`, and return the claim, unless it is one that VIPR cannot make."""
        program = self._program(self.prover.costs)
        if misses_the_extra(program):
            message = "this model is large for the exact simplex alone; the extra `optform[solve]` is far faster"
            self.report(Diagnostic(Code.SLOW, Severity.NOTE, message, self.path))
        answer, final = (self._branch if self.problem.integers else self._pivot)(program)
        if answer.status is LpStatus.INFEASIBLE:
            final = self.prover.contradiction(answer.multipliers)
        point = self.prover.checker.best_solution
        if point is not None:
            self._require_feasible(point)
            if answer.status is LpStatus.UNBOUNDED:
                self._unbounded(point, answer.ray)
                return None
        claim = self.prover.claim(final)
        self._conclude(claim.mapped(mpq(1), self.model.constant), point)
        if not self.translation.linearized:
            self._add_duals(answer)
        return claim

    def progress(self, seconds: float) -> Progress:
        """Where the search stands. The bound is not yet derived."""
        if (search := self.search) is None:
            return Progress(seconds, 0, 0, None, None)
        best, least = self.prover.best_cost, search.least_cost if search.program.costs else None
        if best is not None and least is not None:
            least = min(least, best)
        sign, constant = self.prover.sign, self.model.constant
        values = (None if cost is None else sign * cost + constant for cost in (best, least))
        return Progress(seconds, search.nodes, search.open_nodes, *values)

    def _program(self, costs: Vector) -> Program:
        rows = [statement.row for statement in self.problem.constraints]
        return Program(range(len(self.problem.variables)), rows, costs)

    def _pivot(self, program: Program) -> tuple[LpAnswer, Proved | None]:
        answer = solve_program(program, self.clock.running)
        if answer.status not in (LpStatus.INFEASIBLE, LpStatus.STOPPED):
            self.prover.solution(answer.point)
        if answer.status is not LpStatus.OPTIMAL:
            return answer, None
        return answer, self.prover.bound(answer.multipliers, dot(program.costs, answer.point))

    def _branch(self, program: Program) -> tuple[LpAnswer, Proved | None]:
        """With an unbounded relaxation, the only question left is whether there is a solution."""
        answer, tableau = solve_root(program, self.clock.running)
        unbounded, root = answer.status is LpStatus.UNBOUNDED, answer
        if unbounded:
            program = self._program({})
            root, tableau = solve_root(program, self.clock.running)
        if root.status is not LpStatus.OPTIMAL:
            return answer, None
        self.search = Search(program, self.prover, self.clock.running, first_only=unbounded)
        self.search.run(tableau)
        self.result.nodes = self.search.nodes
        return answer, self.search.final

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
        unit /= common_denominator(ray[j] / unit for j in integers.intersection(ray))
        ray = {j: value / unit for j, value in ray.items()}
        self.prover.checker.require_improving(ray)
        result = self.result
        result.termination_status, result.primal_status = terms.DUAL_INFEASIBLE, terms.CERTIFICATE
        result.objective_value = dot(self.problem.objective, ray)
        result.variable_primal = self.translation.by_name(ray)
        result.feasible_point = self.translation.by_name(point)

    def _conclude(self, claim: Claim, point: Vector | None) -> None:
        result, maximize = self.result, self.model.maximize
        result.objective_value = claim.primal_bound(maximize)
        result.objective_bound = claim.dual_bound(maximize)
        if point is not None:
            result.primal_status = terms.FEASIBLE_POINT
            result.variable_primal = self.translation.by_name(point)
        if claim.infeasible:
            result.termination_status = terms.INFEASIBLE
        elif point is not None and result.objective_value == result.objective_bound:
            result.termination_status = terms.OPTIMAL
        else:
            result.interrupted = self.clock.interrupted

    def _add_duals(self, answer: LpAnswer) -> None:
        result, sign = self.result, self.prover.sign
        if answer.status is LpStatus.INFEASIBLE:
            result.conflict = self.translation.conflict(answer.multipliers)
            # One dual a row cannot show that the row's own two sides cross.
            if len({member[:2] for member in result.conflict}) == len(result.conflict):
                result.dual_status = terms.CERTIFICATE
                total = self.translation.add_duals(result, answer.multipliers)
                result.dual_objective_value = sign * total
        elif answer.status is LpStatus.OPTIMAL and not self.problem.integers:
            result.dual_status = terms.FEASIBLE_POINT
            total = self.translation.add_duals(result, answer.multipliers)
            result.dual_objective_value = sign * total + self.model.constant
