"""The model and its solutions, as far as they fit on the page."""

from __future__ import annotations

from typing import Any

from optform.checker.rules import dot, holds
from optform.diagnostics import Code, Diagnostic
from optform.ir.certificate import Certificate, Problem, Solution
from optform.ir.numbers import readable
from optform.render.webpage.excerpt import Excerpt
from optform.render.webpage.phrases import name_text, objective_text

MOST_SOLUTIONS = 20
MOST_VALUES = 500
MOST_VARIABLES = 5000


def faulty_solution(certificate: Certificate, error: Diagnostic | None) -> Solution | None:
    """The solution that an error is about."""
    if not error or error.code is not Code.INVALID_SOLUTION:
        return None
    place = error.constraint, error.line
    return next((s for s in certificate.solutions if (s.name, s.line) == place), None)


def violated_by(solution: Solution, problem: Problem) -> int | None:
    """The first constraint that a solution does not satisfy."""
    for index, (_, row, _) in enumerate(problem.constraints):
        if not holds(dot(row.coefficients, solution.values), row.sense, row.rhs):
            return index
    return None


def model_data(excerpt: Excerpt, error: Diagnostic | None) -> dict[str, Any]:
    """A faulty solution comes first, and then the best. The constraints go to the excerpt's rows."""
    problem = excerpt.problem
    faulty = faulty_solution(excerpt.survey.certificate, error)
    sign = -1 if problem.maximize else 1
    solutions = sorted(
        excerpt.survey.certificate.solutions,
        key=lambda s: (s is not faulty, sign * dot(problem.objective, s.values)),
    )
    data = {
        "maximize": problem.maximize,
        "objective": excerpt.paid(objective_text(problem)),
        "solutions": excerpt.fitting(
            _solution(excerpt, s, s is faulty) for s in solutions[:MOST_SOLUTIONS]
        ),
        "variables": excerpt.fitting(
            (name_text(name), j in problem.integers)
            for j, name in enumerate(problem.variables[:MOST_VARIABLES])
        ),
        "variableCount": len(problem.variables),
        "integerCount": len(problem.integers),
    }
    for index in range(len(problem.constraints)):
        if not excerpt.has_room():
            break
        excerpt.mention(index)
    return data


def _solution(excerpt: Excerpt, solution: Solution, faulty: bool) -> dict[str, Any]:
    problem, values = excerpt.problem, sorted(solution.values.items())
    return {
        "name": name_text(solution.name),
        "faulty": faulty,
        "value": readable(dot(problem.objective, solution.values)),
        "values": [
            f"{name_text(problem.variables[j])} = {readable(value)}"
            for j, value in values[:MOST_VALUES]
        ],
        "valueCount": len(values),
    }
