"""Lint a model that has no file."""

from __future__ import annotations

from dataclasses import replace

from optform.diagnostics import Diagnostic, ignore, quoted
from optform.formats.reading import Reading
from optform.formats.source import Source
from optform.formats.table import WIDEST
from optform.ir.model import Model
from optform.linter.one_pass import Options, findings_of


def lint_model(model: Model, options: Options) -> list[Diagnostic]:
    """Rules say where by lines. So each row and variable of this model is given one, which leads back to it."""
    for line, row in enumerate(model.constraints, 1):
        row.line = line
    for line, variable in enumerate(model.variables, len(model.constraints) + 1):
        variable.lower_line = variable.upper_line = line
    reading = Reading("", options.limits, None, ignore, enabled=options.enabled)
    return [_named(finding, model) for finding in findings_of(Source(WIDEST, reading, model))]


def _named(finding: Diagnostic, model: Model) -> Diagnostic:
    place, count = (finding.line or 0) - 1, len(model.constraints)
    if not 0 <= place < count + len(model.variables):
        return replace(finding, span=None)
    is_row = place < count
    name = model.row_name(place) if is_row else model.variables[place - count].name
    where = f"in the row {quoted(name)}: " if is_row else f"at {quoted(name)}: "
    message = where * (quoted(name) not in finding.message) + finding.message
    details = (*filter(None, [finding.label]), *finding.details)
    parts = {"message": message, "details": details, "constraint": name if is_row else None}
    return replace(finding, span=None, label="", fix=None, **parts)  # type: ignore[arg-type]
