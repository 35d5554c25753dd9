"""Read OPB, with the comments in which SCIP keeps what the format has no place for."""

from __future__ import annotations

import re

from optform.diagnostics import Code, Edit, Fix, InputError, counted
from optform.formats import reader
from optform.formats.source import Source
from optform.ir.numbers import ONE, ZERO

_KEPT = r"Obj\. (scale|offset)(?:(?<=scale) {7}|(?<=offset) {6}): (\S++)"
_COMMENTS = re.compile(r"(?>(?:\s*+\*.*+)*)")
_SOFT = r"(?m)^[ \t]*+(soft[ \t]*+:|\[[0-9]++\])"


class Reader(reader.Reader):
    def read(self) -> Source:
        if soft := re.compile(_SOFT).search(self.text, 0, 65536):
            message, help = (
                "soft constraints, as in WBO, are not supported",
                "put their costs in the objective",
            )
            raise self.reading.error(
                Code.UNSUPPORTED, self.lines.span(*soft.span(1)), message, help=help
            )
        source = super().read()
        if not self.reading.skim:
            self._restore_objective(source)
        return source

    def _restore_objective(self, source: Source) -> None:
        """SCIP takes these comments only as it spells them, and only before the objective."""
        opening = _COMMENTS.match(self.text).end()  # type: ignore[union-attr]
        values, model = {"scale": ONE, "offset": ZERO}, source.model
        for comment in self.parsed.comments("Obj. "):
            if comment.start < opening and (found := re.search(_KEPT, comment)):
                try:
                    values[found[1]] = self.reading.numbers[found[2]]
                except ValueError as error:
                    raise self.reading.bad_number(
                        found[2], self.parsed.span(comment), error
                    ) from None
        model.constant += values["offset"]
        if (scale := values["scale"]) != 1 and scale:
            model.objective, model.constant = model.objective.scaled(scale), scale * model.constant
            model.maximize ^= scale < 0

    def check_text(self) -> None:
        if stated := re.match(r"\s*+\*.*#constraint= *+([0-9]{1,18})", self.text):
            found = len(self.built.model.constraints)
            if found < int(stated[1]) and not (self.reading.errors or self.reading.skim):
                message = f"the file has {counted(found, 'row')}, so it may have been cut short"
                span, help = self.lines.span(*stated.span(1)), "correct the count if it is whole"
                self.reading.warn(Code.WRONG_COUNT, span, message, help=help)
        for comment in self.parsed.comments():
            before = self.text[self.lines.line_start(comment.start) : comment.start].rstrip()
            if before and before[-1] != ";":
                message = "this `*` could multiply, or start a comment"
                help = "write factors side by side, and a comment on a line of its own"
                span = self.lines.span(comment.start, comment.start + 1)
                self.built.refuse(
                    self.reading.error(Code.AMBIGUOUS_INPUT, span, message, help=help)
                )
                return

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
        if not re.fullmatch(r"(?i)m(?:in|ax)[^<>=]*+|.*=[-+\s]*+[0-9]++", line):
            return self.reading.error(
                Code.SYNTAX_ERROR, span, "the row breaks off here", help=self.shape()
            )
        fix = Fix("add `;`", (Edit(span[:2], span[:2], " ;"),), safe="=" in line)
        return self.reading.error(
            Code.SYNTAX_ERROR, span, "this line has no `;`", help="add it", fix=fix
        )

    _resumes = 0

    def resynchronize(self, position: int) -> int:
        resumes, self._resumes = self._resumes, 0
        return resumes or self.lines.line_end(position)

    def follows_from_last_error(self, position: int) -> bool:
        return False
