"""One version of an open file, and what the linter, the formatter and the readers make of it."""

from __future__ import annotations

import re
from functools import cached_property
from threading import Lock

from optform.diagnostics import Diagnostic, InputError, OptformError, Severity, ignore
from optform.editing.symbols import Symbols
from optform.files.input import Input
from optform.formats.format import Format
from optform.formatter.formatting import guarded_layout
from optform.linter.linting import Request, fixed_text
from optform.linter.one_pass import Options, Pass, run_rules
from optform.loading.detection import by_suffix, recognise
from optform.loading.opening import identify
from optform.loading.settings import settings_for
from optform.proof.while_typing import faults_while_typing
from optform.reading.context import Reading


class Outdated(Exception):
    """Ends the work on a version that a later one has replaced."""


class Analysis:
    """`text` is what the readers see: the editor's, without a byte order mark, and with `\\n`."""

    def __init__(self, path: str, source: str) -> None:
        self.path, self.source = path, source
        self.mark = "\ufeff" if source.startswith("\ufeff") else ""
        self.text = re.sub(r"\r\n?", "\n", source.removeprefix(self.mark))
        self.newline = next((end for end in ("\r\n", "\n", "\r") if end in source), "\n")
        self.outdated, self._lock = False, Lock()
        self._run: Pass | OptformError | None = None

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def format(self) -> Format | None:
        """`None` for a file that is empty, excluded, or something else; that is left alone."""
        try:
            file = self._input()
            found = recognise(file)
            if (
                not found
                or self._may_be_prose(found)
                or not self.text.strip()
                or not found.has_keyword(file.head)
                or settings_for(self.path).excludes(self.path)
            ):
                return None
            return identify(file, None, Reading(self.path, report=ignore)).format
        except OptformError:
            return by_suffix(self.path)

    def _linted(self, keep: bool = True) -> Pass | OptformError | None:
        """The one reading of this version. A request waits for it if it is under way.

        A large certificate is streamed for its findings, and read again only if tokens are wanted.
        """
        with self._lock:
            self._pause()
            lacking = (
                isinstance(self._run, Pass) and keep and not self._run.document.reading.options.keep
            )
            try:
                if self.format and (self._run is None or lacking):
                    self._run = run_rules(
                        self._input(), self.format, self._options, keep, self._pause
                    )
            except OptformError as error:
                self._run = error
            return self._run

    def _pause(self) -> None:
        if self.outdated:
            raise Outdated

    @property
    def findings(self) -> list[Diagnostic]:
        """What `lint` finds, or why it could not run; and in a small certificate, what does not hold."""
        run = self._linted(keep=False)
        if not isinstance(run, Pass):
            return [run.diagnostic] if run else []
        taken = {found.line for found in run.findings if found.severity is Severity.ERROR}
        return [*run.findings, *(fault for fault in self._faults if fault.line not in taken)]

    @cached_property
    def _faults(self) -> list[Diagnostic]:
        return (
            faults_while_typing(self.path, self.text, self.format, self._pause)
            if self.format
            else []
        )

    @cached_property
    def symbols(self) -> Symbols | None:
        """The names and indices, as far as the file can be read."""
        run = self._linted()
        if not (isinstance(run, Pass) and run.document.tokens):
            return None
        return run.document.format.symbols(run.document)

    def formatted(self) -> str:
        """What `fmt` makes of the text."""
        run = self._linted()
        if isinstance(run, OptformError):
            raise run
        if run and run.document.broken:
            raise InputError(next(f for f in run.findings if f.severity is Severity.ERROR))
        if run is None or run.document.tokens is None or not run.document.format.is_formatted:
            return self.text
        return guarded_layout(run.document.tokens, run.document.format, run.document.reading)

    def fixed(self) -> str:
        """What `lint --fix` makes of the text."""
        format = self.format
        return fixed_text(self.path, self.text, format, self._options)[0] if format else self.text

    @cached_property
    def _options(self) -> Options:
        return Request().options_for(self.path)

    def _may_be_prose(self, format: Format) -> bool:
        """A text may well start with the word "minimize", and formatting would ruin it."""
        if not format.start_is_shared:
            return False
        is_data = self.path.lower().endswith((".txt", ".dat"))
        return is_data or not (by_suffix(self.path) or format.has_header(self.text))

    def _input(self) -> Input:
        return Input.of_text(self.path, self.text)
