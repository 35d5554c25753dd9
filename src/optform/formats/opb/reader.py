"""Read OPB, and say why a statement does not parse."""

from __future__ import annotations

import re

from optform.diagnostics import Code, Edit, Fix, InputError
from optform.formats.opb import header
from optform.formats.opb.transformer import Transformer
from optform.reading import reader
from optform.reading.document import Document

_SOFT = r"(?m)^[ \t]*+(soft[ \t]*+:|\[[0-9]++\])"


class Reader(reader.Reader[Transformer]):
    def read(self) -> Document:
        if soft := re.compile(_SOFT).search(self.text, 0, 65536):
            message, help = (
                "soft constraints, as in WBO, are not supported",
                "put their costs in the objective",
            )
            raise self.reading.log.error(
                Code.UNSUPPORTED, self.lines.span(*soft.span(1)), message, help=help
            )
        document = super().read()
        if not self.reading.options.skim:
            header.restore_objective(self.transformer)
            header.add_unused_variables(self.transformer)
        return document

    def check_text(self) -> None:
        header.check_row_count(self.transformer)
        self._check_opening_lines()
        if not self.input.ends_line:
            self._check_last_line()
        for comment in self.parsed.comments():
            before = self.text[self.lines.line_start(comment.start) : comment.start].rstrip()
            if before and before[-1] != ";":
                message = "this `*` could multiply, or start a comment"
                help = "write factors side by side, and a comment on a line of its own"
                span = self.lines.span(comment.start, comment.start + 1)
                self.transformer.refuse(
                    self.reading.log.error(Code.AMBIGUOUS_INPUT, span, message, help=help)
                )
                return

    def _check_opening_lines(self) -> None:
        seen = header.seen_by_scip(self.text)
        for comment in self.parsed.comments():
            if comment.start >= seen:
                return
            if not self.lines.starts_line(comment.start):
                message = "SCIP drops this whole line, as one of the comments at the top"
                span, help = self.parsed.span(comment), "put the comment on a line of its own"
                self.reading.log.warn(Code.SOLVER_MISREADS, span, message, help=help)
                return

    def _check_last_line(self) -> None:
        """SCIP starts no statement once it has met the end of the file."""
        start = self.lines.line_start(len(self.text) - 1)
        statements = self.parsed.code(start, len(self.text)).count(";")
        if statements > 1 or (statements and start <= header.seen_by_scip(self.text)):
            message = "SCIP drops a statement of this line, since no line break ends it"
            span = self.lines.span(len(self.text) - 1, len(self.text))
            self.reading.log.warn(Code.SOLVER_MISREADS, span, message, help="add a line break")

    def shape(self) -> str:
        return "a row looks like `+2 x1 -1 x2 ~x3 >= 1 ;`"

    def locate(self, position: int) -> int:
        return position

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        """Each statement has a line of its own, so one that goes on from an earlier line is unfinished."""
        start, code = self.parser.record_start, self.parsed.code
        start += len(text := code(start, position)) - len(text.lstrip())
        self._resumes = self.lines.line_end(start)
        if start >= position or self._resumes > position:
            return None
        line = code(start, self._resumes).rstrip()
        span = self.lines.span(start + len(line), start + len(line) + 1)
        if not re.fullmatch(r"(?i)m(?:in|ax)[^<>=]*+|.*=[<>]?[-+\s]*+[0-9]++", line):
            return self.reading.log.error(
                Code.SYNTAX_ERROR, span, "the row breaks off here", help=self.shape()
            )
        fix = Fix("add `;`", (Edit(span[:2], span[:2], " ;"),), safe="=" in line)
        return self.reading.log.error(
            Code.SYNTAX_ERROR, span, "this line has no `;`", help="add it", fix=fix
        )

    _resumes, _stalled_at = 0, -1

    def resynchronize(self, position: int) -> int:
        """After an unfinished line, unless the lines that follow it lead to the same fault."""
        resumes = 0 if position == self._stalled_at else self._resumes
        self._resumes, self._stalled_at = 0, position
        return resumes or self.lines.line_end(position)

    def follows_from_last_error(self, position: int) -> bool:
        return False
