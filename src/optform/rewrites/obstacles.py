"""What no rewrite gets round, and what some solver will make of a file all the same."""

from __future__ import annotations

from collections.abc import Iterator

from optform.diagnostics import listed, quoted
from optform.formats import table
from optform.formats.dialects import REFUSED, SOLVERS, SURVEYED_SOLVERS, Point, phrase
from optform.formats.siqp.layout import indefinite_block
from optform.ir.model import Model
from optform.ir.notation import monomial_text
from optform.ir.polynomial import degree_of
from optform.rewrites.draft import Draft
from optform.rewrites.rows import TINY


def require_degree(draft: Draft) -> None:
    """Refuse a term of too high a degree."""
    model, capacity = draft.model, draft.capacity
    parts = [(model.objective, capacity.objective_degree, -1)]
    parts += [
        (row.body, capacity.row_degree, i)
        for i, row in enumerate(model.constraints)
        if row.body.products
    ]
    for body, most, index in parts:
        for monomial in body.products:
            if degree_of(monomial) > most:
                term = quoted(monomial_text(monomial, model.names))
                where = "the objective" if index < 0 else f"the constraint {draft.row(index)}"
                kind = "linear" if most == 1 else "linear or quadratic"
                raise draft.refusal(
                    f"{where} has the term {term}, but in {capacity.title} it must be {kind}",
                    "write PIP, or use --linearize if the factors are bounded integers",
                    0 if index < 0 else model.constraints[index].line,
                )


def require_logic(draft: Draft) -> None:
    """Refuse an SOS set, an indicator or a semi-continuous variable that the target lacks."""
    for feature, name, line in _logic(draft.model):
        if feature not in draft.capacity.logic:
            message = f"{draft.capacity.title} has no {feature}, such as {quoted(name)}"
            help = (
                "use --linearize, which states them with binary variables if the bounds are finite"
            )
            raise draft.refusal(message, help, line)


def _logic(model: Model) -> Iterator[tuple[str, str, int]]:
    for number, sos in enumerate(model.sos_sets, 1):
        yield table.SOS, sos.name or f"#{number}", sos.line
    for index, row in enumerate(model.constraints):
        if row.indicator:
            yield table.INDICATORS, model.row_name(index), row.line
    for variable in model.variables:
        if variable.semicontinuous:
            yield table.SEMICONTINUOUS, variable.name, variable.upper_line


def require_convexity(draft: Draft) -> None:
    """Refuse an objective that SIQP's continuous block cannot have."""
    if not draft.capacity.any_bounds and (witness := indefinite_block(draft.model)):
        message = (
            "SIQP needs Q to be positive semidefinite on the continuous variables, and it is not"
        )
        raise draft.refusal(message, "write SMIQP, which allows this", 0, witness)


def portability_notes(model: Model, target: table.Format) -> Iterator[str]:
    """What solvers will make of a file that was written for none in particular."""
    if not target.points:
        return
    rows = model.constraints
    used = {feature for feature, _, _ in _logic(model)} | {
        feature
        for feature, present in {
            "quadratic objective": model.objective.products,
            "quadratic rows": any(row.body.products for row in rows),
            "maximize": model.maximize,
            "constant": model.constant,
            "free rows": any(row.free for row in rows),
        }.items()
        if present
    }
    points = [point for feature, point in target.points if feature in used]
    if any(row.body and min(map(abs, row.body.coefficients())) <= TINY for row in rows):
        points.append(Point.TINY_COEFFICIENT)
    for point in points:
        others = {
            solver: point.reading(solver) for solver in SURVEYED_SOLVERS if not point.agrees(solver)
        }
        if "highs" in others or set(others.values()) - {REFUSED}:
            verdicts = listed(
                f"{SOLVERS[solver]} {phrase(reading)}" for solver, reading in others.items()
            )
            yield f"the file has {point.subject}: {verdicts}; use --for with that solver"
