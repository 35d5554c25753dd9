"""What one solver cannot take in a model, however it is spelt."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.diagnostics import Span, quoted
from optform.formats.capacity import Capacity
from optform.formats.dialects import SIZES, Point
from optform.formats.names import Spelling
from optform.formats.source import Source
from optform.ir.model import Variable
from optform.ir.numbers import is_integer, rounded_text

Obstacle = tuple[Span | None, str]
"""A place, and what the solver does there, in words that follow its name."""


def beyond_capacity(source: Source, solver: str) -> Iterator[Obstacle]:
    """The first obstacle of each kind."""
    format = source.format
    capacity = format.capacity.for_solver(solver)
    kinds = [
        _small_coefficients(source, solver),
        _large_coefficients(source, solver),
        _variable_names(source, capacity, format.capacity),
        _row_names(source, capacity, format.capacity),
        _bounds(source, capacity),
        _parts(source, capacity),
    ]
    return filter(None, (next(kind, None) for kind in kinds))


def _coefficients(source: Source) -> Iterator[tuple[int, Variable, mpq]]:
    """Each with the line of its row, which is 0 for the objective, and its first variable."""
    model = source.model
    for line, body in [(0, model.objective), *((row.line, row.body) for row in model.constraints)]:
        for monomial, value in body.terms():
            yield line, model.variables[monomial[0][0]], value


def _about(source: Source, line: int, variable: Variable, value: mpq, verb: str) -> Obstacle:
    span = source.line_span(line) or source.variable_span(variable)
    return span, f"{verb} the coefficient {rounded_text(value, 3)} of {quoted(variable.name)}"


def _small_coefficients(source: Source, solver: str) -> Iterator[Obstacle]:
    sizes, has_point = SIZES[solver], not Point.TINY_COEFFICIENT.agrees(solver)
    for line, variable, value in _coefficients(source):
        dropped = sizes.dropped_from_row if line else sizes.dropped_from_objective
        if abs(value) <= dropped and not (line and has_point):
            yield _about(source, line, variable, value, "drops")


def _large_coefficients(source: Source, solver: str) -> Iterator[Obstacle]:
    """From SCIP's limit on, the dialect table has a point for it."""
    for line, variable, value in _coefficients(source):
        if line and SIZES[solver].too_large <= abs(value) < SIZES["scip"].too_large:
            yield _about(source, line, variable, value, "cannot take")


def _refused(names: list[str], own: Spelling | None, common: Spelling | None) -> set[str]:
    """The names that only this solver has trouble with. The dialect table has the others."""
    return own.refused(names) - common.refused(names) if own and common else set()


def _variable_names(source: Source, own: Capacity, common: Capacity) -> Iterator[Obstacle]:
    names = source.model.names
    refused = _refused(names, own.variable_names, common.variable_names)
    for name in filter(refused.__contains__, names):
        yield source.name_span(name), f"does not read the name {quoted(name)}"


def _row_names(source: Source, own: Capacity, common: Capacity) -> Iterator[Obstacle]:
    rows = source.model.constraints
    refused = _refused([row.name for row in rows], own.row_names, common.row_names)
    for row in (row for row in rows if row.name in refused):
        yield source.line_span(row.line), f"does not read the name {quoted(row.name)}"


def _bounds(source: Source, capacity: Capacity) -> Iterator[Obstacle]:
    for variable in source.model.variables:
        ends = [end for end in (variable.lower, variable.upper) if end is not None]
        if variable.integer and not all(map(is_integer, ends)):
            able, what = capacity.fractional_integer_bounds, "a fractional bound on the integer"
        elif variable.semicontinuous and len(ends) < 2:
            able, what = capacity.open_semicontinuous, "an infinite bound on the semi-continuous"
        else:
            able, what = capacity.crossed_bounds or ends == sorted(ends), "the crossed bounds of"
        if not able:
            line = max(variable.lower_line, variable.upper_line)
            span = source.line_span(line) or source.variable_span(variable)
            yield span, f"cannot take {what} {quoted(variable.name)}"


def _parts(source: Source, capacity: Capacity) -> Iterator[Obstacle]:
    if not capacity.no_rows and not source.model.constraints:
        yield source.parsed.span(source.built.headers[-1]), "cannot take a model without rows"
    for sos in () if capacity.idle_sos_sets else source.model.sos_sets:
        if len(sos.weights) <= sos.kind:
            yield source.line_span(sos.line), "cannot take an SOS set that forbids nothing"
