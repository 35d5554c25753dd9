"""Read MPS: the grammar, the scanner, and what only the whole text shows."""

from __future__ import annotations

import re
from functools import cached_property
from typing import TYPE_CHECKING

from lark import Token

from optform.diagnostics import Code, Edit, Fix, InputError, Span
from optform.formats.document import MOST_ERRORS, line_of, offset
from optform.formats.mps import hints, syntax
from optform.formats.mps.fixed import shielded, unshielded
from optform.formats.mps.transformer import Transformer
from optform.formats.reading import Reading
from optform.formats.sets_and_indicators import open_spare_set, require_sound_logic
from optform.formats.streams import Input
from optform.ir.model import Model

if TYPE_CHECKING:
    from optform.formats.mps.scanner import Scanner

_SENSE_COMMENT = re.compile(r"(?im)^\*[ \t]*+(?:OBJ)?SENSE:?[ \t]*MAX\w*")


def read(source: Input, reading: Reading) -> Model:
    """The model in an MPS file."""
    return Reader(source.text(), reading).read()


class Reader(Transformer):
    """Reads MPS."""

    grammar = syntax.MPS
    headers = syntax.HEADERS

    def __init__(self, text: str, reading: Reading) -> None:
        protected = shielded(text)
        self.fixed = protected is not text
        super().__init__(protected, reading)
        self._rows_header: Token | None = None

    def read(self) -> Model:
        """The model, after every check."""
        self.run()
        if self.reading.errors >= MOST_ERRORS:
            return self.model
        self._check_sense_comment()
        self.finish()
        model, lines = self.model, self.indicator_lines
        require_sound_logic(self.reading, model, lambda line: self.line_span(lines.get(line, line)))
        if self.fixed:
            model.objective_name = unshielded(model.objective_name)
            for variable in model.variables:
                variable.name = unshielded(variable.name)
            for part in model.named_rows():
                part.name = unshielded(part.name)
        return model

    @cached_property
    def _scanner(self) -> Scanner:
        from optform.formats.mps.scanner import Scanner

        return Scanner(self)

    def scan(self, position: int, line: int) -> int:
        return self._scanner.scan(position, line)

    def accept(self, token: Token) -> None:
        if token.type == "UNSUPPORTED" and (keyword := syntax.meant_header(token.value)):
            self.refuse(hints.misspelt(self, self.span(token), token.value, keyword))
            token = token.update(keyword if self.parser.accepts(keyword) else token.type)
        elif token.type == "ROWS":
            self._rows_header = token
        super().accept(token)

    def span(self, token: Token, last: Token | None = None) -> Span:
        return self._as_written(super().span(token, last))

    def span_at(self, start: int, end: int) -> Span:
        return self._as_written(super().span_at(start, end))

    def found_at(self, position: int) -> tuple[Span, str]:
        span, found = super().found_at(position)
        return span, unshielded(found)

    def shape(self) -> str:
        return syntax.SHAPES.get(
            self.section, "MPS has NAME, ROWS, COLUMNS, RHS, BOUNDS and ENDATA"
        )

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        return hints.diagnose(hints.Line(self, position), expected)

    def resynchronize(self, position: int) -> int:
        line = hints.Line(self, position)
        if self.section == "TITLE":
            self.assume("LINE_END")
        if self.section in ("OBJSENSE", "OBJNAME") and not self.parser.accepts("OBJSENSE"):
            self.assume("DIRECTION" if self.section == "OBJSENSE" else "NAME", "LINE_END")
            return line.start if line.is_header else line.end
        if (missing := line.missing_header()) and self.parser.accepts(missing):
            self.assume(missing)
            return line.start
        if (keyword := line.meant_header()) and self.parser.accepts(keyword):
            return self._take_as_header(line, keyword)
        if self.parser.accepts("TITLE"):  # before the rows, one error is enough for stray text
            start = re.compile(f"\n(?={syntax.HEADER_LINE}| *+[NLGE] )").search(self.text, position)
            return start.end() if start else len(self.text)
        if self.section in ("ROWS", "LAZYCONS") and len(line.words) == 1:
            # The type is joined to the name, or has none.
            self.excuse(line.words[0][1:])
            self.nameless_rows += len(line.words[0]) == 1
        if self.section == "SOS":
            open_spare_set(self.model)
        return line.end

    def _take_as_header(self, line: hints.Line, keyword: str) -> int:
        text = self.text[line.start : line.end].rstrip()
        if keyword in ("OBJSENSE", "OBJNAME") and line.words[0].upper() != keyword:
            text = text[: text.index(line.words[0]) + len(line.words[0])]
        elif keyword in ("OBJSENSE", "OBJNAME"):
            return line.end
        token = Token(keyword, text, line.start, line.span.line, 1)
        self.move_to(line.start + len(text))
        super().accept(token)
        return self.record_start

    def _as_written(self, span: Span) -> Span:
        return span._replace(text=unshielded(span.text)) if self.fixed else span

    def _check_sense_comment(self) -> None:
        """PuLP says in a comment that the objective is to be maximized."""
        rows = self._rows_header
        comment = rows and _SENSE_COMMENT.search(self.text, 0, offset(rows))
        if rows and comment and not self.has_sense:
            place = (line_of(rows), 1)
            self.reading.warn(
                Code.MEANINGFUL_COMMENT,
                self.span_at(*comment.span()),
                "only a comment says to maximize, so solvers minimize, and so does optform",
                help="add the two lines `OBJSENSE` and `    MAX` before ROWS",
                fix=Fix("add OBJSENSE", (Edit(place, place, "OBJSENSE\n    MAX\n"),), safe=False),
            )
