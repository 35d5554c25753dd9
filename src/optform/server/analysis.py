"""One version of an open file, and what the linter, the formatter and the readers make of it."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property

from optform.diagnostics import Diagnostic, OptformError, ignore
from optform.formats.detection import by_suffix, recognise, shows_a_keyword
from optform.formats.files import identify
from optform.formats.reading import Reading
from optform.formats.streams import Input
from optform.formats.table import Format
from optform.formatter.formatting import formatted_text
from optform.linter.engine import Options
from optform.linter.linting import Request, fixed_text, lint_text
from optform.project.settings import settings_for
from optform.server.certificates import CertificateSymbols
from optform.server.models import AlgebraicSymbols, MatrixSymbols, MpsSymbols
from optform.server.symbols import Symbols

_SYMBOLS = {
    "lp": AlgebraicSymbols,
    "pip": AlgebraicSymbols,
    "mps": MpsSymbols,
    "siqp": MatrixSymbols,
    "smiqp": MatrixSymbols,
}
_KEYWORD_LINE = r"(?im)^[ \t]*(?:m(?:in|ax)(?:imi[sz]e)?|subject to|end)[ \t]*$"


class Analysis:
    """`text` is what the readers see: the editor's, without a byte order mark, and with `\\n`."""

    def __init__(self, path: str, source: str) -> None:
        self.path, self.source = path, source
        self.mark = "\ufeff" * source.startswith("\ufeff")
        self.text = re.sub(r"\r\n?", "\n", source.removeprefix(self.mark))
        self.newline = next((end for end in ("\r\n", "\n", "\r") if end in source), "\n")
        self.lines = self.text.split("\n")

    @cached_property
    def format(self) -> Format | None:
        """`None` for a file that is empty, excluded, or something else; that is left alone."""
        try:
            file = self._input()
            found = recognise(file)
            if (
                not found
                or (found.name == "lp" and self._may_be_prose())
                or not self.text.strip()
                or not shows_a_keyword(found, file.head)
                or settings_for(self.path).excludes(self.path)
            ):
                return None
            return identify(file, None, Reading(self.path, report=ignore)).format
        except OptformError:
            return by_suffix(self.path)

    @cached_property
    def findings(self) -> list[Diagnostic]:
        """What `lint` finds, or why it could not run."""
        try:
            return (
                lint_text(self.path, self.text, self.format, self._options).findings
                if self.format
                else []
            )
        except OptformError as error:
            return [error.diagnostic]

    @cached_property
    def symbols(self) -> Symbols:
        """The names and indices, as far as the file can be read."""
        symbols = Symbols()
        with suppress(OptformError):
            if self.format and self.format.name == "vipr":
                symbols = certificate = CertificateSymbols()
                certificate.read(self._input(), self._reading(certificate))
            elif self.format and self.format.name in _SYMBOLS:
                symbols = model = _SYMBOLS[self.format.name]()
                model.model = self.format.codec.read(self._input(), self._reading(model))
        return symbols

    def formatted(self) -> str:
        """What `fmt` makes of the text."""
        reading = Reading(self.path, dialect=self._options.dialect, report=ignore)
        return formatted_text(self.text, self.format, reading) if self.format else self.text

    def fixed(self) -> str:
        """What `lint --fix` makes of the text."""
        return (
            fixed_text(self.path, self.text, self.format, self._options)[0]
            if self.format
            else self.text
        )

    @cached_property
    def _options(self) -> Options:
        return Request().options_for(self.path)

    def _may_be_prose(self) -> bool:
        """A text may well start with the word "minimize", and formatting would ruin it."""
        is_data = self.path.lower().endswith((".txt", ".dat"))
        return is_data or not (by_suffix(self.path) or re.search(_KEYWORD_LINE, self.text))

    def _input(self) -> Input:
        return Input.of_text(self.path, self.text)

    def _reading(self, observer: Symbols) -> Reading:
        return Reading(
            self.path, dialect=self._options.dialect, report=ignore, observer=observer, recover=True
        )
