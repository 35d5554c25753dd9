"""What no rewrite gets round."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.diagnostics import quoted
from optform.formats.capacity import ANY_DEGREE, INDICATORS, SEMICONTINUOUS, SOS
from optform.formats.siqp.sections import indefinite_block
from optform.ir.model import Model
from optform.ir.numbers import spelt
from optform.ir.polynomial import Polynomial, degree_of
from optform.plain_text import monomial_text
from optform.rewrites.draft import Draft


def require_degree(draft: Draft) -> None:
    """Refuse a term of too high a degree."""
    model, capacity = draft.model, draft.capacity
    _require_degree(draft, model.objective, capacity.objective_degree, "the objective", 0)
    for index, row in enumerate(model.constraints):
        if row.body.products:
            most = capacity.indicator_degree if row.indicator else capacity.row_degree
            where = f"the {'indicator ' if row.indicator else ''}constraint {draft.row(index)}"
            _require_degree(draft, row.body, most, where, row.line)


def _require_degree(draft: Draft, body: Polynomial, most: int, where: str, line: int) -> None:
    for monomial in body.products if most < ANY_DEGREE else ():
        if degree_of(monomial) > most:
            term = quoted(monomial_text(monomial, draft.model.names))
            kind = "linear" if most == 1 else "linear or quadratic"
            raise draft.refusal(
                f"{where} has the term {term}, but in {draft.capacity.title} it must be {kind}",
                "write PIP or MathOptFormat, or use --linearize if the factors are bounded integers",
                line,
            )


def require_logic(draft: Draft) -> None:
    """Refuse an SOS set, an indicator or a semi-continuous variable that the target lacks."""
    for feature, name, line in logic_of(draft.model):
        if feature not in draft.capacity.logic:
            message = f"{draft.capacity.title} has no {feature}, such as {quoted(name)}"
            help = (
                "use --linearize, which states them with binary variables if the bounds are finite"
            )
            raise draft.refusal(message, help, line)


def logic_of(model: Model) -> Iterator[tuple[str, str, int]]:
    """The kind, the name and the line of each SOS set, indicator and semi-continuous variable."""
    for number, sos in enumerate(model.sos_sets, 1):
        yield SOS, sos.name or f"#{number}", sos.line
    for index, row in enumerate(model.constraints):
        if row.indicator:
            yield INDICATORS, model.row_name(index), row.line
    for variable in model.variables:
        if variable.semicontinuous:
            yield SEMICONTINUOUS, variable.name, variable.upper_line


def require_convexity(draft: Draft) -> None:
    """Refuse an objective that SIQP's continuous block cannot have."""
    if not draft.capacity.indefinite and (witness := indefinite_block(draft.model)):
        message = (
            "SIQP needs Q to be positive semidefinite on the continuous variables, and it is not"
        )
        raise draft.refusal(message, "write SMIQP, which allows this", 0, witness)


def require_short_numbers(draft: Draft) -> None:
    """Refuse a number with more digits than the solver's reader has room for."""
    if (longest := draft.capacity.longest_number) is None:
        return
    for number in dict.fromkeys(_numbers(draft.model)):
        if number is not None and len(text := spelt(abs(number))) > longest:
            message = f"{draft.capacity.title} cannot have a number as long as {quoted(text)}"
            raise draft.refusal(message, f"round it to {longest} characters")


def _numbers(model: Model) -> Iterator[mpq | None]:
    yield from (*model.objective.coefficients(), model.constant)
    for row in model.constraints:
        yield from (*row.body.coefficients(), row.lower, row.upper)
        if row.lower is not None and row.upper is not None:
            yield row.upper - row.lower
    for variable in model.variables:
        yield from (variable.lower, variable.upper)
    for sos in model.sos_sets:
        yield from sos.weights.values()
