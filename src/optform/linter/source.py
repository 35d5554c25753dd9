"""What the rules know of a file: its text, and where it says what."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from lark import Token

from optform.diagnostics import Span
from optform.formats.dialects import Point
from optform.formats.document import line_of, offset, span_in, token_span
from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Observer
from optform.ir.activity import reach
from optform.ir.model import Interval, Model, Variable

if TYPE_CHECKING:
    from optform.formats.siqp.reader import Reader as MatrixReader

# Where a record's tokens name variables: all of LP's names do, and MPS's first in COLUMNS.
_NAME_TOKENS = {"lp": slice(None), "pip": slice(None), "mps": slice(1)}


class Source(Observer):
    """Watches the reading, and keeps a little of each record. `broken` files had an error."""

    def __init__(self, path: str, format: str, text: str, solver: str | None) -> None:
        self.path, self.format, self.text, self.solver = path, format, text, solver
        self.broken = False
        self.model = Model()
        self.matrices: MatrixReader | None = None
        self.section = ""
        self.header: Token | None = None
        self.mentions: Counter[str] = Counter()
        self.first_mention: dict[str, Token] = {}
        self.points: dict[Point, list[Span]] = defaultdict(list)
        self.extents: dict[int, range] = {}  # each line of a record that has several
        self.comments: list[tuple[int, int, str]] = []
        self.memory: dict[str, dict[object, Token]] = defaultdict(
            dict
        )  # what record rules have seen
        self.products: dict[bool, list[list[Token]]] = {
            False: [],
            True: [],
        }  # a few, by having a `*`
        self.tokens: list[Token] = []  # those of the latest record
        self.on_record: Callable[[Record], None] = lambda record: None

    def record(self, record: Record) -> None:
        self.tokens = tokens = tokens_of(record)
        if record.data == "header":
            self.header, self.section = tokens[0], tokens[0].type
        elif self.format in _NAME_TOKENS and (self.format != "mps" or record.data == "column"):
            for token in tokens[_NAME_TOKENS[self.format]]:
                if token.type == "NAME" or (token.type == "LABEL" and record.data == "member"):
                    name = token.value if token.type == "NAME" else token[:-1].rstrip()
                    self.mentions[name] += 1
                    self.first_mention.setdefault(name, token)
        lines = range(line_of(tokens[0]), max(map(line_of, tokens[-3:])) + 1)
        if len(lines) > 1:
            self.extents.update(dict.fromkeys(lines, lines))
        self.on_record(record)

    def comment(self, line: int, column: int, text: str) -> None:
        self.comments.append((line, column, text))

    def contested(self, point: Point, span: Span) -> None:
        spans = self.points[point]
        if not spans or spans[-1][:2] != span[:2]:
            spans.append(span)

    def span(self, token: Token, last: Token | None = None) -> Span:
        """The span of a token, or from it to another."""
        return token_span(self.text, token, last)

    def gap(self, first: Token, second: Token) -> str:
        """The text between two tokens."""
        return self.text[offset(first) + len(first) : offset(second)]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text)), len(self.text) + 1]

    def line_span(self, line: int) -> Span | None:
        """The span of what a line says, without the blanks and the comment around it."""
        if not 0 < line < len(self._line_starts) or not self.text:
            return Span(line) if line else None
        start, end = self._line_starts[line - 1 : line + 1]
        text = self.text[start : min(end, start + 2000)]
        code = text.partition("\\")[0] if self.format in ("lp", "pip") else text
        indent = len(code) - len(code.lstrip())
        return span_in(
            self.text, start + min(indent, len(code.rstrip())), start + len(code.rstrip()), line
        )

    def variable_span(self, variable: Variable) -> Span | None:
        """Where a variable is first named."""
        token = self.first_mention.get(variable.name.replace(" ", "\ue000"))
        return (
            self.span(token)
            if token
            else self.line_span(variable.lower_line or variable.upper_line)
        )

    @cached_property
    def box(self) -> list[Interval]:
        """What each variable's own bounds allow. Crossed ones, which are reported, allow anything."""
        reaches = map(reach, self.model.variables)
        return [(a, b) if a is None or b is None or a <= b else (None, None) for a, b in reaches]
