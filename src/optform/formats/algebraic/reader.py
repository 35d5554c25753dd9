"""Read LP and PIP: the grammar, the scanner, and what only the whole text shows."""

from __future__ import annotations

import re
from functools import cached_property
from typing import TYPE_CHECKING

from lark import Token
from lark.exceptions import UnexpectedToken

from optform.diagnostics import Code, Diagnostic, Edit, Fix, InputError, OptformError, quoted
from optform.formats.algebraic import hints, syntax
from optform.formats.algebraic.transformer import Transformer
from optform.formats.dialects import Point
from optform.formats.document import offset, span_in
from optform.formats.reading import Reading
from optform.ir.model import Model

if TYPE_CHECKING:
    from optform.formats.algebraic.scanner import Scanner

_TITLE = re.compile(r"\\[ *]*(?:Problem name|Problem|Model) *:? +(\S[^\n]*?)(?: *\*\\)? *\n")
_STARRED = re.compile(r"\\\*([^\n]*?)\*\\[^\S\n]*([^\s\\])?")
_CONSTANT = re.compile(r"\s*constant term = (\S+)\s*")
_RECORD_LINE = re.compile(rf"(?m)^[^\S\n]*(?:({hints.HEADER})|{hints.LABEL})")
_ROW_END = re.compile(r"(?m)^[^\\\n]*[<>=≤≥][^\\\n]*[^\s<>=\\].*\n")


class Reader(Transformer):
    """`as_name` is the position of a header that is to be tried as a variable's name."""

    def __init__(self, text: str, reading: Reading, as_name: int = -1) -> None:
        super().__init__(text, reading)
        self._as_name = as_name

    def read(self) -> Model:
        """The model, after every check."""
        self.run()
        self._check_comments()
        if not self.reading.errors:
            self._check_keywords()
            if self.section != "END":
                self._warn_no_end()
        self.finish()
        first = offset(self.header_tokens[0]) if self.header_tokens else 0
        if title := _TITLE.search(self.text, 0, first):
            self.model.name = title[1]
        return self.model

    @cached_property
    def _scanner(self) -> Scanner:
        from optform.formats.algebraic.scanner import Scanner

        return Scanner(self)

    def scan(self, position: int, line: int) -> int:
        return self._scanner.scan(position, line)

    def accept(self, token: Token) -> None:
        if token.type == "NAME":
            if token.value not in self.columns and self._is_misspelt_header(token):
                raise UnexpectedToken(token, set())  # type: ignore[no-untyped-call]
        elif offset(token) == self._as_name and token.type in self.headers:
            token = Token.new_borrow_pos("NAME", token.strip(), token)
        super().accept(token)

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        return hints.diagnose(self, position, expected)

    def shape(self) -> str:
        return hints.SHAPES.get(self.section, "")

    def stand_in(self, diagnostic: Diagnostic) -> str:
        if diagnostic.fix and diagnostic.code is Code.MISSPELT_KEYWORD:
            return syntax.SHORT_FORMS[diagnostic.fix.edits[0].text]
        return super().stand_in(diagnostic)

    def resynchronize(self, position: int) -> int:
        text, next_line = self.text, super().resynchronize(position)
        in_rows = self.section in ("ROWS", "LAZY")
        if self.section != "OBJECTIVE" and hints.starts_next_record(self, position):
            return text.rfind("\n", 0, position) + 1
        if self.section not in ("", "OBJECTIVE") and not in_rows:
            return next_line
        start = text.rfind("\n", 0, position) + 1
        after = start if hints.starts_next_record(self, position) else next_line
        starts = (m.start() for m in _RECORD_LINE.finditer(text, after) if m[1] or in_rows)
        limit = next(starts, len(text))
        ending = _ROW_END.search(text, start, limit) if in_rows else None
        return ending.end() if ending else limit

    def _is_misspelt_header(self, token: Token) -> bool:
        """A word that would pass as a variable, but stands where a header would, and only there."""
        start, end = offset(token), offset(token) + len(token)
        if self.section == "OBJECTIVE" or not token.isalpha() or not syntax.misspelt_keyword(token):
            return False
        span = self.span(token)
        opens_record = self.section not in ("ROWS", "LAZY") or not re.sub(
            r"\\.*|\s", "", self.text[self.record_start : start]
        )
        alone = span.text.partition("\\")[0].strip() == token
        again = re.compile(rf"\b{token}\b").search(self.text, end)
        return opens_record and alone and not again

    def _check_keywords(self) -> None:
        """Refuse a header that is also a variable's name, if the file parses either way."""
        for token in self.header_tokens:
            if (word := token.strip()) not in self.columns:
                continue
            other = type(self)(self.text, self.reading.trial(), offset(token))
            try:
                other.run()
            except OptformError:
                continue
            if other.section == "END" or self.section != "END":
                message = f"{quoted(word)} could be the variable of that name, or a keyword"
                help = "rename the variable, or move it from the start of the line"
                error = self.reading.error(
                    Code.AMBIGUOUS_KEYWORD, self.span(token), message, help=help
                )
                self.reading.refuse(error)

    def _check_comments(self) -> None:
        """GLPK's starred comments may hold a constant, and seem to end before their line does."""
        ended = self.section == "END"
        end = offset(self.header_tokens[-1]) if ended else len(self.text)
        for comment in _STARRED.finditer(self.text, 0, end):
            line_start = self.text.rfind("\n", 0, comment.start()) + 1
            constant = _CONSTANT.fullmatch(comment[1])
            if "\\" in self.text[line_start : comment.start()] or not (constant or comment[2]):
                continue
            if comment[2]:
                span = span_in(self.text, comment.start(2), len(self.text))
                message = "a comment runs to the end of its line, so solvers drop this text"
                help = "move it to a line of its own"
                self.reading.refuse(self.reading.error(Code.SYNTAX_ERROR, span, message, help=help))
            elif constant and constant[1].strip("+-0."):
                span = span_in(self.text, comment.start(), comment.end(1) + 2)
                term = f"- {constant[1][1:]}" if constant[1][0] == "-" else f"+ {constant[1]}"
                self.reading.warn(
                    Code.MEANINGFUL_COMMENT,
                    span,
                    f"the objective's constant {constant[1]} is only in a comment, so it is not read",
                    help=f"write `{term}` in the comment's place",
                    fix=Fix.replacing(span, f" {term}", safe=False),
                )

    def _warn_no_end(self) -> None:
        span = self.found_at(len(self.text))[0]
        if self.reading.observer:
            self.reading.observer.contested(Point.NO_END, span)
        last = (self.text.count("\n"), len(self.text) - self.text.rfind("\n", 0, -1) - 1)
        self.reading.warn(
            Code.MISSING_END,
            span,
            "the file has no `End`, so it may have been cut short",
            help="if the model is complete, add a line `End`",
            fix=Fix("add `End`", (Edit(last, last, "\nEnd"),)),
        )


class LpReader(Reader):
    """Reads LP."""

    grammar = syntax.LP


class PipReader(Reader):
    """Reads PIP."""

    grammar = syntax.PIP
