"""Read MPS: the grammar, the scanner, and what only the whole text shows."""

from __future__ import annotations

import re
from functools import cached_property
from typing import TYPE_CHECKING

from lark import Token

from optform.diagnostics import Code, Edit, Fix, InputError, Span, quoted
from optform.formats.document import offset, span_in
from optform.formats.logic import require_sound_logic
from optform.formats.mps.fixed import SHIELD, shielded, unshielded
from optform.formats.mps.transformer import Transformer
from optform.formats.parsing import Grammar
from optform.formats.reading import Reading
from optform.formats.slips import meant_keyword
from optform.formats.streams import Input
from optform.ir.model import Model

if TYPE_CHECKING:
    from optform.formats.mps.scanner import Scanner

_SECTIONS = [
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "LAZYCONS",
    "QUADOBJ",
    "QMATRIX",
    "QCMATRIX",
    "QSECTION",
    "SOS",
    "INDICATORS",
]
_KEYWORDS = [*_SECTIONS, "ROWS", "OBJSENSE", "OBJNAME", "ENDATA"]
_SHAPES = {
    "ROWS": "a row looks like ` L  name`",
    "COLUMNS": "an entry looks like `column row 2`, with one more row and value if you like",
    "RHS": "an entry looks like `RHS row 2`, with one more row and value if you like",
    "RANGES": "an entry looks like `RNG row 2`, with one more row and value if you like",
    "BOUNDS": "a bound looks like ` UP BND column 4` or ` FR BND column`",
    "SOS": "a set looks like ` S1 name`, and then one `column weight` a line",
    "INDICATORS": "an indicator looks like ` IF row column 1`",
    "OBJSENSE": "write `MIN` or `MAX`",
    **dict.fromkeys(_SECTIONS[5:9], "an entry looks like `column column 2`"),
}
_SENSE_COMMENT = re.compile(r"(?im)^\*\s*(?:OBJ)?SENSE:?[ \t]*MAX\w*")


def read(source: Input, reading: Reading) -> Model:
    """The model in an MPS file."""
    return Reader(source.text(), reading).read()


class Reader(Transformer):
    """Reads MPS."""

    grammar = Grammar(
        "mps",
        frozenset(
            [
                "direction",
                "objective_name",
                "row",
                "column",
                "marker",
                "sides",
                "bound",
                "product",
                "sos_set",
                "member",
                "indicator",
            ]
        ),
        {
            "ROW_TYPE": "a row type (`N`, `L`, `G`, `E`)",
            "BOUND_TYPE": "a bound type such as `UP`",
            "DIRECTION": "`MIN` or `MAX`",
            "SOS_KIND": "`S1`, `S2`",
            "IF": "`IF`",
            **dict.fromkeys(["NAME", "SET", "WEIGHTED"], "a name"),
            "VALUE": "a number",
            "MARKER_TYPE": "`'INTORG'` or `'INTEND'`",
            "LINE_END": "the end of the line",
            "TITLE": "`NAME`",
            "ROWS": "`ROWS`",
            **dict.fromkeys([*_SECTIONS, "ENDATA"], "a section's name"),
            **dict.fromkeys(["MARKER", "REMARK", "OBJSENSE", "OBJNAME", "UNSUPPORTED"], ""),
        },
    )
    headers = frozenset([*_KEYWORDS, "TITLE", "UNSUPPORTED"])

    def __init__(self, text: str, reading: Reading) -> None:
        protected = shielded(text)
        self.fixed = protected is not text
        super().__init__(protected, reading)
        self._rows_header: Token | None = None

    def read(self) -> Model:
        """The model, after every check."""
        self.run()
        self._check_sense_comment()
        self.finish()
        model = self.model
        require_sound_logic(self.reading, model, self.line_span)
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
        if token.type == "UNSUPPORTED" and (keyword := _meant(token.value)):
            self.reading.refuse(self._misspelt(self.span(token), token.value, keyword))
            token = token.update(keyword, keyword)
        elif token.type == "ROWS":
            self._rows_header = token
        super().accept(token)

    def span(self, token: Token, last: Token | None = None) -> Span:
        span = super().span(token, last)
        return span._replace(text=span.text.replace(SHIELD, " "))

    def shape(self) -> str:
        return _SHAPES.get(self.section, "MPS has NAME, ROWS, COLUMNS, RHS, BOUNDS and ENDATA")

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        span, found = self.found_at(position)
        word, words = found.strip("`"), span.text.split()
        if position >= len(self.text):
            message = "the file ends without `ENDATA`, so it may have been cut short"
            help = "if the model is complete, add a line `ENDATA`"
            return self.reading.error(Code.MISSING_END, span, message, help=help)
        if len(words) == 1 and (keyword := _meant(words[0])):
            return self._misspelt(self.line_span(span.line), words[0], keyword)
        if word.lower().lstrip("+-") == "nan":
            help = "mend the program that wrote this file"
            return self.reading.error(Code.BAD_NUMBER, span, "`nan` is not a number", help=help)
        if star := re.search(r"(?<=\s)\*", span.text):
            message = f"only a `*` in the first column starts a comment, so {found} cannot be read"
            if star.start() < span.column or "VALUE" in expected:
                help = "move the comment to a line of its own, with `*` in its first column"
                return self.reading.error(Code.SYNTAX_ERROR, span, message, help=help)
        return None

    def resynchronize(self, position: int) -> int:
        span, resumed = self.found_at(position)[0], super().resynchronize(position)
        words = span.text.split()
        if len(words) == 1 and (keyword := _meant(words[0])) and self.parser.accepts(keyword):
            self.move_to(resumed - 1)
            super().accept(Token(keyword, keyword, position, span.line, span.column))
        elif self.section == "ROWS" and len(words) > 1:  # so that its entries are no further errors
            self.add_row("N", words[1], span.line)
        return resumed

    def _misspelt(self, span: Span, word: str, keyword: str) -> InputError:
        return self.reading.error(
            Code.MISSPELT_KEYWORD,
            span,
            f"{quoted(word)} is not a section's name",
            help=f"write `{keyword}`",
            fix=Fix.replacing(span, keyword),
        )

    def _check_sense_comment(self) -> None:
        """PuLP says in a comment that the objective is to be maximized."""
        rows = self._rows_header
        comment = rows and _SENSE_COMMENT.search(self.text, 0, offset(rows))
        if rows and comment and not self.has_sense:
            place = (rows.line or 1, 1)
            self.reading.warn(
                Code.MEANINGFUL_COMMENT,
                span_in(self.text, *comment.span()),
                "only a comment says to maximize, so solvers minimize, and so does optform",
                help="add the two lines `OBJSENSE` and `    MAX` before ROWS",
                fix=Fix("add OBJSENSE", (Edit(place, place, "OBJSENSE\n    MAX\n"),), safe=False),
            )


def _meant(word: str) -> str | None:
    """The section that a word alone on its line was meant to start."""
    if word.upper() in _KEYWORDS:
        return None
    return meant_keyword(word, [k for k in _KEYWORDS if k not in ("QCMATRIX", "QSECTION")])
