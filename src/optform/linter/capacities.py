"""What one solver cannot take in a model, however it is spelt."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.diagnostics import Span, quoted
from optform.formats.capacity import Capacity
from optform.formats.dialects import SIZES, Point, sizes_in
from optform.formats.source import Source
from optform.ir.model import Variable
from optform.ir.numbers import is_integer, rounded_text

Obstacle = tuple[Span | None, str]
"""A place, and what the solver does there, in words that follow its name."""


def beyond_capacity(source: Source, solver: str) -> Iterator[Obstacle]:
    """The first obstacle of each kind."""
    capacity = source.format.capacity
    if not capacity.is_read_by(solver):
        yield from [(source.line_span(1), f"does not read {capacity.title}")] * bool(
            capacity.quirks
        )
        return
    if not capacity.has_dialects and not capacity.sizes:
        return
    capacity = capacity.for_solver(solver)
    kinds = [
        _small_coefficients(source, solver),
        _small_sides(source, solver),
        _small_products(source, capacity),
        _large_coefficients(source, solver),
        _long_numbers(source, capacity),
        _bounds(source, capacity),
        _parts(source, capacity),
    ]
    yield from () if source.broken else filter(None, (next(kind, None) for kind in kinds))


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
    sizes, has_point = (
        sizes_in(source.format.name, solver),
        not Point.TINY_COEFFICIENT.agrees(solver),
    )
    for line, variable, value in _coefficients(source):
        dropped = sizes.dropped_from_row if line else sizes.dropped_from_objective
        if abs(value) <= dropped and not (line and has_point):
            yield _about(source, line, variable, value, "drops")


def _large_coefficients(source: Source, solver: str) -> Iterator[Obstacle]:
    """From SCIP's limit on, the dialect table has a point for it."""
    for line, variable, value in _coefficients(source):
        if line and SIZES[solver].too_large <= abs(value) < SIZES["scip"].too_large:
            yield _about(source, line, variable, value, "cannot take")


def _small_products(source: Source, capacity: Capacity) -> Iterator[Obstacle]:
    for monomial, value in source.model.objective.products.items():
        if abs(value) * (2 if len(monomial) == 1 else 1) <= capacity.least_product:
            yield _about(source, 0, source.model.variables[monomial[0][0]], value, "drops")


def _small_sides(source: Source, solver: str) -> Iterator[Obstacle]:
    """SCIP takes a tiny bound for 0. In MPS it does so with a side too, and GLPK and lp_solve with both."""
    least = sizes_in(source.format.name, solver).dropped_from_row
    ends = [(v.lower, v.lower_line) for v in source.model.variables]
    ends += [(v.upper, v.upper_line) for v in source.model.variables]
    rows = source.model.constraints if source.format.capacity.ranges_by_width else ()
    ends += [(side, row.line) for row in rows for side in (row.lower, row.upper)]
    ends.append((source.model.constant, 1))
    for value, line in (
        ends if solver in ("scip", "glpk") or (solver == "lp_solve" and rows) else ()
    ):
        if value and abs(value) <= least:
            yield source.line_span(line), f"reads 0 for {rounded_text(value, 3)}"


def _long_numbers(source: Source, capacity: Capacity) -> Iterator[Obstacle]:
    longest = capacity.longest_number
    for token in source.numbers() if longest else ():
        if longest and len(source.parsed.text(token)) > longest:
            yield source.span(token), f"cannot read a number of more than {longest} characters"


def _bounds(source: Source, capacity: Capacity) -> Iterator[Obstacle]:
    for variable in source.model.variables:
        ends = [end for end in (variable.lower, variable.upper) if end is not None]
        if variable.integer and not all(map(is_integer, ends)):
            able, what = capacity.fractional_integer_bounds, "a fractional bound on the integer"
        else:
            able, what = capacity.crossed_bounds or ends == sorted(ends), "the crossed bounds of"
        if not able:
            line = max(variable.lower_line, variable.upper_line)
            span = source.line_span(line) or source.variable_span(variable)
            yield span, f"cannot solve a model with {what} {quoted(variable.name)}"


def _parts(source: Source, capacity: Capacity) -> Iterator[Obstacle]:
    for sos in () if capacity.idle_sos_sets else source.model.sos_sets:
        if len(sos.weights) <= sos.kind:
            yield (
                source.line_span(sos.line),
                "cannot solve a model with an SOS set that forbids nothing",
            )
