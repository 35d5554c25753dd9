"""Read a text once, going on after errors, and run the rules that are on."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from optform.diagnostics import Code, Diagnostic, InputError, Severity
from optform.formats.algebraic.long_sums import long_sums_in_parts
from optform.formats.parsing import Record
from optform.formats.reading import Reading, collector_paused
from optform.formats.streams import Input
from optform.formats.table import Format
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.linter.constructs import note_constructs
from optform.linter.registry import (
    ALGEBRAIC,
    FILE_CHECKS,
    MATRIX,
    MODEL_CHECKS,
    RECORD_CHECKS,
    RULES,
    Finding,
)
from optform.linter.rules.typos import with_meant_names
from optform.linter.source import Source
from optform.linter.suppression import Suppressions

# After these, the reader goes on with what was meant, so their line is not lost.
_MENDED = (Code.PASTED_CHARACTER, Code.DECIMAL_COMMA, Code.MISSPELT_KEYWORD, Code.MISSING_END)


class Options(NamedTuple):
    """The rules that are on, and how files are read."""

    enabled: frozenset[Code]
    solver: str | None = None
    dialect: str | None = None
    limits: Limits = DEFAULT_LIMITS


class Run:
    """One pass over one file. An error that stops the file being read cannot be turned off."""

    def __init__(self, file: Input, format: Format, options: Options, text: str | None) -> None:
        """`text` is the whole of `file`, or `None` for a certificate that is to be streamed."""
        self.options = options
        self.source = source = Source(
            file.name, format.name, text or "", options.solver, options.enabled
        )
        self._errors: list[Diagnostic] = []
        self._findings: list[Diagnostic] = []
        self._record_checks = [
            (code, check) for code, formats, check in RECORD_CHECKS if self._applies(code, formats)
        ]
        self._thorough = bool(options.solver) or Code.BEYOND_SPEC in options.enabled
        source.on_record = self._check_record
        reading = Reading(
            file.name, options.limits, options.dialect, self._heard, source, recover=True
        )
        with collector_paused():
            try:
                self._read(file, format, reading)
            except InputError as error:
                self._errors.append(error.diagnostic)
            self._check_whole()

    @cached_property
    def findings(self) -> list[Diagnostic]:
        """Everything that was found, in the order of the file."""
        kept = [f for f in self._findings if self._is_shown(f)]
        found = dict.fromkeys(map(self._with_excerpt, [*self._errors, *kept]))
        return sorted(found, key=lambda finding: finding.span[:2] if finding.span else (0, 0))

    def _check_whole(self) -> None:
        source = self.source
        source.broken = bool(self._errors)
        source.refused_lines = {
            error.line or 0
            for error in self._errors
            if error.code not in _MENDED or source.format not in ALGEBRAIC
        }
        self._suppressions = Suppressions(source)
        self._findings = list(with_meant_names(source, self._findings))
        for finding in self._findings:
            if finding.code is Code.UNUSED_VARIABLE and finding.fix and self._is_shown(finding):
                source.explained.add(finding.fix.edits[0].text)
        for code, formats, file_check in FILE_CHECKS:
            if self._applies(code, formats):
                self._add(code, file_check(source))
        # Slips go first, because they explain what other rules would find.
        for code, formats, model_check in sorted(MODEL_CHECKS, key=lambda c: c[0][0] != "S"):
            if self._applies(code, formats):
                self._add(code, model_check(source, source.model))

    def _is_shown(self, finding: Diagnostic) -> bool:
        return finding.code in self.options.enabled and not self._suppressions.cover(finding)

    def _read(self, file: Input, format: Format, reading: Reading) -> None:
        if format.name == "vipr":
            from optform.linter.certificates import walk_certificate

            reading.scan = file.large
            walk_certificate(file, reading, self.options.enabled, self._findings.append)
        elif format.name in MATRIX:
            from optform.formats.siqp.reader import Reader

            self.source.matrices = Reader(file.text(), reading)
            self.source.model = self.source.matrices.read()
        else:
            with long_sums_in_parts(self.source.text, format.name, reading):
                self.source.model = format.codec.read(file, reading)

    def _applies(self, code: Code, formats: Iterable[str]) -> bool:
        return code in self.options.enabled and self.source.format in formats

    def _heard(self, diagnostic: Diagnostic) -> None:
        if diagnostic.severity is Severity.ERROR or diagnostic.code is Code.LIMIT_EXCEEDED:
            self._errors.append(diagnostic)
        elif diagnostic.code in RULES:
            self._findings.append(diagnostic)

    def _check_record(self, record: Record) -> None:
        if self.source.format in ("lp", "mps"):
            note_constructs(self.source, record, self._thorough)
        for code, check in self._record_checks:
            self._add(code, check(self.source, record))

    def _add(self, code: Code, findings: Iterable[Finding]) -> None:
        severity, path = RULES[code].severity, self.source.path
        for span, message, help, label, details, fix, explains in findings:
            found = Diagnostic(
                code, severity, message, path, span, label, tuple(details), help, fix
            )
            self._findings.append(found)
            if explains and self._is_shown(found):
                self.source.explained.update(explains)

    def _with_excerpt(self, finding: Diagnostic) -> Diagnostic:
        if finding.span is None or finding.span.text:
            return finding
        return replace(finding, span=self.source.line_span(finding.span.line))
