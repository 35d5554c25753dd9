"""What a floating-point solver may get wrong. It is advice, and off by default."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from gmpy2 import mpq

from optform.analysis.parallel_rows import nearly_parallel
from optform.analysis.spreads import (
    Scaling,
    SizedEntry,
    centring_scalings,
    entries_of,
    widest_column,
    widest_row,
)
from optform.diagnostics import Code, quoted
from optform.editing.lint_rules import Checks, Finding
from optform.ir.model import Model
from optform.ir.numbers import ONE, brief, magnitude, readable, rounded_text
from optform.linter.rules.advice import whole_rows
from optform.reading.document import Document

CHECKS = Checks()

_WIDEST_RANGE = 10**9
_WIDE_SPREAD = 1000
_BIG_M = 10**6


@CHECKS.rule(Code.COEFFICIENT_RANGE, default=False)
def coefficient_range(document: Document) -> Iterator[Finding]:
    """The coefficients of the rows, or of the objective, span more than nine powers of ten.

    A floating-point solver then takes the small ones for noise, and may answer wrongly. The finding
    names the row and the variable whose own coefficients span the most. Another unit for a variable
    mends a row, and a multiple of a row mends a variable. The help has a power of ten that mends
    the whole range, if one does, and otherwise the first steps.

    ```lp
     Minimize
      cost: x + y
     Subject To
    - need: 1e-6 x + 1e5 y >= 2
    + need: 0.1 x + 100 y >= 2
     End
    ```
    """
    yield from _in_the_rows(document)
    model = document.model
    if ends := _too_far_apart(entries := entries_of([model.objective])):
        least, most = (_variable(model, end) for end in ends)
        yield Finding(
            document.variable_span(model.variables[entries[0].variable]),
            f"the coefficients of the objective run from {_ends(*ends)}",
            _cure(model, entries, [widest_row(entries).scaling]),
            details=[f"the smallest is that of {least}, and the largest that of {most}"],
        )


def _in_the_rows(document: Document) -> Iterator[Finding]:
    model = document.model
    if not (ends := _too_far_apart(entries := entries_of([row.body for row in model.constraints]))):
        return
    least, most = (f"{_variable(model, end)} in {_row(model, end)}" for end in ends)
    details = [f"the smallest is that of {least}, and the largest that of {most}"]
    scalings = []
    if (row := widest_row(entries)).ratio >= _WIDE_SPREAD:
        sizes = _ends(row.smallest, row.largest)
        details.append(f"the row {_row(model, row.smallest)} spans the most, {sizes}")
        scalings.append(row.scaling)
    if (column := widest_column(entries)).ratio >= _WIDE_SPREAD:
        sizes = _ends(column.smallest, column.largest)
        details.append(f"the variable {_variable(model, column.smallest)} spans the most, {sizes}")
        scalings.append(column.scaling)
    far = _further_from_one(*ends)
    span = document.line_span(model.constraints[far.row].line)
    yield Finding(
        span or document.variable_span(model.variables[far.variable]),
        f"the coefficients of the rows run from {_ends(*ends)}",
        _cure(model, entries, scalings),
        details=details,
    )


def _too_far_apart(entries: list[SizedEntry]) -> tuple[SizedEntry, SizedEntry] | None:
    if entries and (largest := max(entries)).size > _WIDEST_RANGE * (smallest := min(entries)).size:
        return smallest, largest
    return None


def _further_from_one(smallest: SizedEntry, largest: SizedEntry) -> SizedEntry:
    return largest if largest.size * smallest.size >= 1 else smallest


def _cure(model: Model, entries: list[SizedEntry], scalings: list[Scaling]) -> str:
    """These scalings are preferred, since each also suits the neighbours of what it scales."""
    scalings = [scaling for scaling in scalings if abs(magnitude(scaling.factor)) > 1]
    for scaling in chain(scalings, centring_scalings(entries)):
        if scaling.ratio_after(entries) <= _WIDEST_RANGE:
            return _step(model, scaling)
    steps = ", and ".join(_step(model, scaling) for scaling in scalings)
    return f"no one factor mends this; {f'to start, {steps}' if steps else 'choose other units'}"


def _step(model: Model, scaling: Scaling) -> str:
    factor = _size(scaling.factor)
    if scaling.is_of_row:
        return f"multiply the row {_row(model, scaling.at)} by {factor}"
    return f"give {_variable(model, scaling.at)} another unit, which multiplies its coefficients by {factor}"


def _row(model: Model, entry: SizedEntry) -> str:
    return quoted(model.row_name(entry.row))


def _variable(model: Model, entry: SizedEntry) -> str:
    return quoted(model.variables[entry.variable].name)


def _ends(smallest: SizedEntry, largest: SizedEntry) -> str:
    return f"{_size(smallest.size)} to {_size(largest.size)}"


def _size(value: mpq) -> str:
    power = magnitude(value)
    return (
        rounded_text(value, 3)
        if abs(power) < 4
        else f"{rounded_text(value / mpq(10) ** power, 3)}e{power}"
    )


@CHECKS.rule(Code.BIG_M, default=False)
def big_m(document: Document) -> Iterator[Finding]:
    """A binary variable's coefficient is a million times another in its row, or more.

    Solvers take 0.000001 for 0, so the switch can be "off" and still let a whole unit through.

    ```lp
     Minimize
      cost: x + on
     Subject To
    - gate: x - 1e7 on <= 0
    + gate: x - 40 on <= 0
     Binary
      on
     End
    ```
    """
    for name, row in whole_rows(document):
        smallest = min(map(abs, row.body.coefficients()), default=ONE)
        least_big = _BIG_M * max(smallest, mpq(1, 100))
        for j, value in row.body.linear.items():
            if document.model.variables[j].binary and abs(value) >= least_big:
                message = f"{name} has the big-M {readable(abs(value))} on {quoted(document.model.variables[j].name)}"
                help = "use the least value that works, or an indicator constraint"
                yield Finding(document.line_span(row.line), message, help)
                break


@CHECKS.rule(Code.NEARLY_PARALLEL_ROWS, default=False)
def nearly_parallel_rows(document: Document) -> Iterator[Finding]:
    """Two rows are parallel to within a millionth, but not exactly.

    Scaled so that their largest coefficients are 1, they differ by no more than a solver's
    tolerance. Where they cross is then a matter of rounding. Often one is a rounded copy of the other.

    ```lp
     Minimize
      cost: x + y
     Subject To
      need: x + 3 y >= 2
    - most: 0.3333333 x + y <= 4
    + most: x + 3 y <= 12
     End
    ```
    """
    rows = [(name, row) for name, row in whole_rows(document) if not row.body.products]
    for first, second, gap in nearly_parallel([row.body for _, row in rows]):
        (earlier, other), (name, row) = rows[first], rows[second]
        place = f", on line {other.line}" if other.line and document.reading.path else ""
        yield Finding(
            document.line_span(row.line),
            f"{name} is nearly parallel to {earlier}{place}",
            "if they are meant to be parallel, give them exactly proportional coefficients",
            f"scaled to a largest coefficient of 1, they differ by {brief(gap, 2)}",
        )
