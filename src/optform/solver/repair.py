"""From a solver's floating answer to an exact one."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from optform.analysis.feasibility import violations
from optform.answers.answer import Status
from optform.answers.assessment import Assessment, Repair
from optform.answers.matching import MatchedAnswer
from optform.diagnostics import Code, Diagnostic, InputError, Report, Severity
from optform.ir.certificate import Row, Sense, Statement, Vector
from optform.ir.model import Model
from optform.ir.numbers import ONE, ZERO
from optform.solver import result as terms
from optform.solver.attempt import Attempt
from optform.solver.clock import Clock
from optform.solver.incumbent import Incumbent
from optform.solver.result import Result
from optform.solver.rounding import has_choices, with_choices_of
from optform.solver.run import Run, faults_as_errors

_AGREEING = {
    terms.INFEASIBLE: (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED),
    terms.DUAL_INFEASIBLE: (
        Status.UNBOUNDED,
        Status.DUAL_INFEASIBLE,
        Status.INFEASIBLE_OR_UNBOUNDED,
    ),
}


def repaired(
    assessment: Assessment, model: Model, answer: MatchedAnswer, report: Report
) -> Assessment:
    """The assessment, with the exact answer that is nearest in kind, and how far off this one was."""
    point, clock = answer.point, Clock(None, None)
    if point is None and has_choices(model):
        repair = Repair(False, "the answer has no point whose integers could be kept")
        return replace(assessment, repair=repair)
    with faults_as_errors():
        result = exact_result(model, assessment.model_path, point, clock, report)
    if result is None:
        repair = Repair(False, "no solution has the integers and switches that the answer has")
        return replace(assessment, repair=repair)
    if (status := result.termination_status) in _AGREEING:
        truth = "infeasible" if status == terms.INFEASIBLE else "unbounded"
        claims = answer.status in _AGREEING[status] or (answer.status is None and point is None)
        repair = Repair(claims, "" if claims else f"the model is in fact {truth}")
    elif point is None:
        repair = Repair(True)
    else:
        repair = _distance(model, point, result)
    return replace(assessment, repaired=result, repair=repair)


def exact_result(
    model: Model, path: str, point: Sequence[mpq] | None, clock: Clock, report: Report
) -> Result | None:
    """A continuous model's result, or else the best solution with the point's choices, if any."""
    near = None if point is None else {j: value for j, value in enumerate(point) if value}
    if point is None or not has_choices(model):
        return Run(model, path, clock, report).solve(near=near)
    found = Run(with_choices_of(model, point), path, clock, report).solve(near=near)
    values = found.feasible_point or found.variable_primal
    if values is None or any(violations(model, list(values.values()))):
        return None
    unbounded = found.termination_status == terms.DUAL_INFEASIBLE
    return Result(
        model,
        found.termination_status if unbounded else terms.LOCALLY_SOLVED,
        found.primal_status,
        objective_value=found.objective_value,
        variable_primal=found.variable_primal,
        feasible_point=found.feasible_point,
    )


def start_from(run: Run, point: list[mpq] | None, path: str) -> None:
    """Give a run its first solution, or say why the point leads to none."""
    if point is not None and any(violations(run.model, point)):
        with suppress(InputError):
            result = exact_result(run.model, run.path, point, run.clock, run.report)
            values = result and (result.feasible_point or result.variable_primal)
            point = list(values.values()) if values else None
    if point is not None and (extended := _extended(run, point)) is not None:
        run.incumbent.offer(extended)
    elif run.clock.running():
        message = "this start is not used: it has no point, or no solution has its integers"
        run.report(Diagnostic(Code.INVALID_SOLUTION, Severity.WARNING, message, path))


def _extended(run: Run, point: list[mpq]) -> Vector | None:
    """A solution of the model, with values for the variables that its MILP adds."""
    if any(violations(run.model, point)):
        return None
    if not run.milp.linearized:
        return {j: value for j, value in enumerate(point) if value}
    problem = run.translation.problem
    fixings = [Statement("", Row({j: ONE}, Sense.EQUAL, value)) for j, value in enumerate(point)]
    problem = replace(problem, constraints=[*fixings, *problem.constraints])
    found = Incumbent(problem, None, run.clock.running)
    Attempt(problem, run.translation.factors, found, run.clock.running).find_any()
    return found.point


def _distance(model: Model, point: list[mpq], result: Result) -> Repair:
    assert result.variable_primal is not None and result.objective_value is not None
    pairs = zip(result.variable_primal.items(), point, strict=True)
    changes = {name: abs(new - old) for (name, new), old in pairs}
    name = max(changes, key=changes.__getitem__, default=None)
    return Repair(
        True,
        objective_change=result.objective_value - model.objective.at(point) - model.constant,
        largest_change=max(changes.values(), default=ZERO),
        variable=name if name is not None and changes[name] else None,
    )
