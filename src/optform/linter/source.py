"""What the rules know of a file: its text, and where it says what."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Container
from functools import cached_property
from typing import TYPE_CHECKING

from lark import Token

from optform.analysis.activity import reach
from optform.diagnostics import Code, Span
from optform.formats.algebraic.long_sums import MORE
from optform.formats.dialects import Point
from optform.formats.document import line_of, line_starts, offset, span_in, token_span
from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Observer
from optform.ir.model import Constraint, Interval, Model, Variable
from optform.linter.terms import repeated_terms

if TYPE_CHECKING:
    from optform.formats.siqp.reader import Reader as MatrixReader

_SUMS = ("objective", "row", MORE)
_WITHOUT_BOUNDS = ("OBJECTIVE", "ROWS", "LAZY", "COLUMNS", "RHS", "RANGES")
_MPS_BLANK = "\ue000"  # as the reader shields it in a name


class Source(Observer):
    """Watches the reading, and keeps a little of each record. `broken` files had an error."""

    def __init__(
        self, path: str, format: str, text: str, solver: str | None, enabled: Container[Code]
    ) -> None:
        self.path, self.format, self.text = path, format, text
        self.solver, self.enabled = solver, enabled
        self.broken = False
        self.model = Model()
        self.matrices: MatrixReader | None = None
        self.mentions: Counter[str] = Counter()
        self.points: dict[Point, list[Span]] = defaultdict(list)
        self.comments: list[tuple[int, int, str]] = []
        self.headers: list[Token] = []
        self.refused_lines: set[int] = set()
        self.explained: set[str] = set()  # the names that a reported slip accounts for
        # The latest record: its section, its tokens, and its terms that the sum had already.
        self.section = ""
        self.tokens: list[Token] = []
        self.repeats: list[list[Token]] = []
        self.on_record: Callable[[Record], None] = lambda record: None
        # What record rules have seen: lines by subject and key, and a few products by having a `*`.
        self.memory: dict[str, dict[object, int]] = defaultdict(dict)
        self.products: dict[bool, list[list[Token]]] = {False: [], True: []}
        self._first_mentions: dict[str, int] = {}
        self._monomials: set[str] = set()
        self._first_lines, self._last_lines = array("q"), array("q")

    def record(self, record: Record) -> None:
        self.tokens = tokens = tokens_of(record)
        if record.data == "header":
            self.headers.append(tokens[0])
            self.section = tokens[0].type
        if record.data != MORE:
            self._monomials.clear()
        if self.format in ("lp", "pip"):
            self._mention(tokens, "LABEL" if record.data == "member" else "NAME")
            in_sum = record.data in _SUMS
            self.repeats = list(repeated_terms(record, self._monomials)) if in_sum else []
        elif record.data == "column":
            self._mention(tokens[:1], "NAME")
        if line_of(tokens[0]):
            self._note_lines(
                line_of(tokens[0]), max(map(line_of, tokens[-3:])), record.data == MORE
            )
        self.on_record(record)

    def _mention(self, tokens: list[Token], terminal: str) -> None:
        for token in tokens:
            if token.type == terminal:
                name = token.value if terminal == "NAME" else token[:-1].rstrip()
                self.mentions[name] = self.mentions.get(name, 0) + 1
                self._first_mentions.setdefault(name, offset(token))

    def _note_lines(self, first: int, last: int, goes_on: bool) -> None:
        if goes_on:
            self._last_lines[-1] = last
        else:
            self._first_lines.append(first)
            self._last_lines.append(last)

    def comment(self, line: int, column: int, text: str) -> None:
        self.comments.append((line, column, text))

    def contested(self, point: Point, span: Span) -> None:
        spans = self.points[point]
        if not spans or spans[-1][:2] != span[:2]:
            spans.append(span)

    def earlier_line(self, subject: str, key: object, token: Token) -> int | None:
        """The line on which this key first came up. If that is at this token, it is noted."""
        if (line := self.memory[subject].get(key)) is None:
            self.memory[subject][key] = line_of(token)
        return line

    def extent(self, line: int) -> range:
        """The lines of the record that is on a line; none if no record was read there."""
        place = bisect_right(self._first_lines, line) - 1
        if place < 0 or self._last_lines[place] < line:
            return range(0)
        return range(self._first_lines[place], self._last_lines[place] + 1)

    def span(self, token: Token, last: Token | None = None) -> Span:
        """The span of a token, or from it to another."""
        return token_span(self.text, token, last)

    def gap(self, first: Token, second: Token) -> str:
        """The text between two tokens."""
        return self.text[offset(first) + len(first) : offset(second)]

    @cached_property
    def _line_starts(self) -> array[int]:
        return line_starts(self.text) + array("q", [len(self.text) + 1])

    def line_span(self, line: int) -> Span | None:
        """The span of what a line says, without the blanks and the comment around it."""
        if not 0 < line < len(self._line_starts) or not self.text:
            return Span(line) if line else None
        start, end = self._line_starts[line - 1 : line + 1]
        code = self._code(self.text[start : min(end, start + 2000)]).rstrip()
        return span_in(self.text, start + len(code) - len(code.lstrip()), start + len(code), line)

    def _code(self, line: str) -> str:
        if self.format in ("lp", "pip"):
            return line.partition("\\")[0]
        return "" if self.format == "mps" and line.startswith("*") else line

    def name_span(self, name: str) -> Span | None:
        """Where a variable is first named."""
        if (start := self._first_mentions.get(name.replace(" ", _MPS_BLANK))) is None:
            return None
        line = bisect_right(self._line_starts, start)
        column = start - self._line_starts[line - 1] + 1
        return self.span(Token("NAME", name, start, line, column))

    def variable_span(self, variable: Variable) -> Span | None:
        """Where a variable is first named, or else bounded."""
        line = variable.lower_line or variable.upper_line
        return self.name_span(variable.name) or self.line_span(line)

    @cached_property
    def _lost(self) -> dict[str, set[str]]:
        """The words on the lines that errors have cost, by section."""
        lost: dict[str, set[str]] = defaultdict(set)
        starts = {line_of(header): header.type for header in self.headers}
        section = ""
        for number, line in enumerate(self.text.split("\n") if self.broken else (), 1):
            section = starts.get(number, section)
            if number in self.refused_lines or not self.extent(number):
                code = self._code(line)
                lost[section].update(code.split(), re.findall(r"[^\W\d][^\s+\-*^<>=:;]*", code))
        return lost

    @cached_property
    def lost_names(self) -> set[str]:
        """The names of which the model may lack something, because of an error."""
        return set().union(*self._lost.values())

    @cached_property
    def lost_bounds(self) -> set[str]:
        """The variables that may lack a bound or a type, because of an error."""
        lost = (words for section, words in self._lost.items() if section not in _WITHOUT_BOUNDS)
        return set().union(*lost)

    def has_whole(self, row: Constraint) -> bool:
        """Whether all of a row was read. In LP and PIP a row is one record, so it always was."""
        if self.format == "mps":
            return row.name not in self.lost_names and row.name not in self.explained
        return self.format in ("lp", "pip") or not self.broken

    @cached_property
    def box(self) -> list[Interval]:
        """What each variable's own bounds allow. Crossed or lost ones, being reported, allow all."""
        box: list[Interval] = []
        for variable in self.model.variables:
            lower, upper = reach(variable)
            crossed = lower is not None and upper is not None and lower > upper
            doubtful = crossed or variable.name in self.lost_bounds
            box.append((None, None) if doubtful else (lower, upper))
        return box
