"""Read LP and PIP: the grammar, the scanner, and what only the whole text shows."""

from __future__ import annotations

import re
from functools import cached_property
from typing import TYPE_CHECKING

from lark import Token
from lark.exceptions import UnexpectedToken

from optform.diagnostics import Code, Diagnostic, Edit, Fix, InputError, OptformError, quoted
from optform.formats.algebraic import hints, recovery, syntax
from optform.formats.algebraic.transformer import Transformer
from optform.formats.dialects import Point
from optform.formats.document import MOST_ERRORS, offset
from optform.formats.reading import Reading
from optform.formats.sets_and_indicators import open_spare_set
from optform.ir.model import Model

if TYPE_CHECKING:
    from optform.formats.algebraic.scanner import Scanner

_TITLE = re.compile(r"\\[ *]*+(?:Problem name|Problem|Model) *+:? +(\S.*)")
_STARRED = r"\\(?:\*(.*?)\*\\[^\S\n]*+([^\s\\])?)?.*"
_CONSTANT = r"\s*+constant term = (\S++)\s*+"
_MOST_TRIALS = 8


class Reader(Transformer):
    """`as_name` is the position of a header that is to be tried as a variable's name."""

    def __init__(self, text: str, reading: Reading, as_name: int = -1) -> None:
        super().__init__(text, reading)
        self.as_name = as_name
        self._previous = ""  # the type of the latest token

    def read(self) -> Model:
        """The model, after every check."""
        self.run()
        if self.reading.errors >= MOST_ERRORS:
            return self.model
        self._check_comments()
        if not self.reading.errors:
            self._check_keywords()
        if self.stopped and self.section != "END" and "end" not in map(str.lower, self.excused):
            self._warn_no_end()
        self.finish()
        first = offset(self.header_tokens[0]) if self.header_tokens else 0
        if title := _TITLE.search(self.text, 0, first):
            self.model.name = title[1].rstrip().removesuffix("*\\").rstrip()
        return self.model

    @cached_property
    def _scanner(self) -> Scanner:
        from optform.formats.algebraic.scanner import Scanner

        return Scanner(self, self.as_name)

    def scan(self, position: int, line: int) -> int:
        return self._scanner.scan(position, line)

    def accept(self, token: Token) -> None:
        if token.type in self.headers and self._is_meant_as_name(token):
            word = token.strip()
            indent = len(token) - len(word)
            token = Token("NAME", word, offset(token) + indent, token.line, indent + 1)
        if token.type == "NAME" and token not in self.columns and self._is_meant_as_header(token):
            raise UnexpectedToken(token, set())  # type: ignore[no-untyped-call]
        self._previous = token.type
        super().accept(token)

    def locate(self, position: int) -> int:
        # Whatever the error is, reading goes on at the start of a record.
        self._previous = "ROW_END" if self.section in ("ROWS", "LAZY") else ""
        position = recovery.label_start(self, position)
        if self.section not in ("", "OBJECTIVE") and recovery.starts_line(self, position):
            self.close_record(position)
        return position

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        return hints.diagnose(self, position, expected)

    def shape(self) -> str:
        return hints.SHAPES.get(self.section, "")

    def stand_in(self, diagnostic: Diagnostic) -> str:
        if diagnostic.fix and diagnostic.code is Code.MISSPELT_KEYWORD:
            keyword = diagnostic.fix.edits[0].text
            return syntax.SHORT_FORMS.get(keyword, keyword)
        return super().stand_in(diagnostic)

    def resynchronize(self, position: int) -> int:
        if recovery.lacks_rows_header(self, position):
            self.assume("ROWS")
            return self.line_start(position)
        if recovery.lacks_sos_header(self, position):
            self.assume("SOS")
            return self.line_start(position)
        if self.section == "SOS":
            open_spare_set(self.model)
        return recovery.next_record(self, position)

    def _is_meant_as_name(self, header: Token) -> bool:
        """A variable that is named like a header which cannot come here."""
        if offset(header) == self.as_name:
            return True
        word = header.strip()
        starts_row = self._previous == "ROW_END" and len(word.split()) == 1
        return (starts_row or word in self.columns) and not self.parser.accepts(header.type)

    def _is_meant_as_header(self, token: Token) -> bool:
        """A new name that stands where a header would, and is one, or nearly.

        In PIP it would otherwise be multiplied into the unfinished row before it.
        """
        indent = (token.column or 1) - 1
        on_trial = offset(token) - indent == self.as_name
        if on_trial or indent > 80 or not token.replace(".", "").isalpha():
            return False
        line = self.span(token).text.partition("\\")[0].strip()
        end = offset(token) + len(token)
        if not line.startswith(token) or recovery.continues_sum(self.text, end):
            return False
        is_last = re.compile(r"(?:\s++|\\.*+)*+\Z").match
        if recovery.is_header(line) or (
            line.lower() in syntax.END_SLIPS and is_last(self.text, end)
        ):
            return True
        # Elsewhere in a sum, a near miss is just a name on a line of its own.
        after_name = self._previous in ("NAME", "EXPONENT")
        suspect = self.section not in ("OBJECTIVE", "ROWS", "LAZY") or after_name
        return (
            line == token
            and token.isalpha()
            and (suspect or self._previous in ("ROW_END", "ROWS", "LAZY"))
            and syntax.misspelt_keyword(token) is not None
            and not re.compile(rf"\b{re.escape(token)}\b").search(self.text, end)
        )

    def _check_keywords(self) -> None:
        """Refuse a header that is also a variable's name, if the file parses either way."""
        suspects = (token for token in self.header_tokens if token.strip() in self.columns)
        for count, token in enumerate(suspects):
            # Each trial reads the whole file, so past a few the doubt alone decides.
            if count >= _MOST_TRIALS or self._parses_with_name_at(offset(token)):
                message = (
                    f"{quoted(token.strip())} could be the variable of that name, or a keyword"
                )
                help = "rename the variable, or move it from the start of the line"
                span = self.span(token)
                self.refuse(self.reading.error(Code.AMBIGUOUS_KEYWORD, span, message, help=help))

    def _parses_with_name_at(self, position: int) -> bool:
        other = type(self)(self.text, self.reading.trial(), position)
        try:
            other.run()
        except OptformError:
            return False
        return other.section == "END" or self.section != "END"

    def _check_comments(self) -> None:
        """GLPK's starred comments may hold a constant, and seem to end before their line does."""
        if "\\*" not in self.text:
            return
        end = offset(self.header_tokens[-1]) if self.section == "END" else len(self.text)
        for comment in re.compile(_STARRED).finditer(self.text, 0, end):
            if comment[2]:
                span = self.span_at(comment.start(2), comment.end())
                message = "a comment runs to the end of its line, so solvers drop this text"
                help = "move it to a line of its own"
                self.refuse(self.reading.error(Code.SYNTAX_ERROR, span, message, help=help))
            elif (constant := re.fullmatch(_CONSTANT, comment[1] or "")) and constant[1].strip(
                "+-0."
            ):
                span = self.span_at(comment.start(), comment.end(1) + 2)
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
            fix=Fix("add `End`", (Edit(last, last, "\nEnd"),), safe=not self.reading.errors),
        )


class LpReader(Reader):
    """Reads LP."""

    grammar = syntax.LP


class PipReader(Reader):
    """Reads PIP."""

    grammar = syntax.PIP
