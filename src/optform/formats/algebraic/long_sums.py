"""Let an observer see an LP or a PIP file without the tree of a very long sum ever being built.

Such a tree takes a hundred times the room of its text. So the scanner reads the sum for the model,
and the observer gets it from a second parser, a few thousand terms at a time.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lark import Token, Tree
from lark.exceptions import UnexpectedInput
from lark.utils import TextSlice

from optform.diagnostics import Span
from optform.formats.dialects import Point
from optform.formats.document import offset
from optform.formats.parsing import Parser, Record, tokens_of
from optform.formats.reading import Observer, Reading

MORE = "more"
"""The rule name of a record that goes on with the sum of the one before."""

LONG_SUM = 256 * 1024
TOKENS_AT_A_TIME = 10_000
# A constant never ends a part, where it would seem to end the sum.
_ENDS_OF_TERMS = ("NAME", "EXPONENT", "SQUARE")


@contextmanager
def long_sums_in_parts(text: str, format: str, reading: Reading) -> Iterator[None]:
    """Stand between the reading and its observer, if the text may have a long sum."""
    if format not in ("lp", "pip") or len(text) <= LONG_SUM or not (observer := reading.observer):
        yield
        return
    relay = reading.observer = _Relay(text, format, reading, observer)
    yield
    relay.catch_up(len(text))


class _Relay(Observer):
    """Turns the scanner on before a long sum, and makes up for the records that it takes."""

    def __init__(self, text: str, format: str, reading: Reading, observer: Observer) -> None:
        self._text, self._format, self._reading, self._observer = text, format, reading, observer
        self._up_to_a_sense = re.compile(r"(?:[^<>=\\]++|\\.*+)*+").match
        self._section = ""
        self._position = 0

    def contested(self, point: Point, span: Span) -> None:
        self._observer.contested(point, span)

    def record(self, record: Record) -> None:
        tokens = tokens_of(record)
        self.catch_up(offset(tokens[0]))
        self._observer.record(record)
        self._section = tokens[0].type if record.data == "header" else self._section
        self._position = offset(tokens[-1]) + len(tokens[-1])
        if self._section in ("OBJECTIVE", "ROWS", "LAZY") and record.data != "objective":
            ahead = self._up_to_a_sense(self._text, self._position, self._position + LONG_SUM)
            self._reading.scan = ahead is not None and len(ahead[0]) == LONG_SUM

    def catch_up(self, end: int) -> None:
        """Pass on what the scanner has taken, up to a position."""
        if self._reading.scan:
            self._reading.scan = False
            kind = "objective" if self._section == "OBJECTIVE" else "row"
            with suppress(UnexpectedInput):  # the reader has stopped there too, and says why
                for record in _parts(
                    self._format, TextSlice(self._text, self._position, end), kind
                ):
                    self._observer.record(record)


def _parts(format: str, text: TextSlice[str], kind: str) -> Iterator[Record]:
    """Parse the text as rows. Tokens without text end a row early, and begin the next."""
    from optform.formats.algebraic import syntax

    parser = Parser(syntax.LP if format == "lp" else syntax.PIP, text)  # type: ignore[arg-type]

    def assume(*terminals: str) -> None:
        for terminal in terminals:
            parser.feed(Token(terminal, ""))

    assume("ROWS")
    name, count, in_bracket, previous = kind, 0, False, ""
    for token in parser.interactive.lexer_thread.lex(parser.state):
        if count >= TOKENS_AT_A_TIME and token.type == "SIGN" and previous in _ENDS_OF_TERMS:
            assume(*["RSQB"] * in_bracket, "SENSE", "SIDE", "ROW_END")
            yield _as_written(name, parser.finished.pop())
            assume(*["LSQB"] * in_bracket)
            name, count = MORE, 0
        parser.feed(token)
        in_bracket = token == "[" or (in_bracket and token != "]")
        count, previous = count + 1, token.type
        if parser.finished:
            yield _as_written(name, parser.finished.pop())
            name, count = kind, 0
    if count and kind == "objective" and parser.accepts("SENSE"):
        assume("SENSE", "SIDE", "ROW_END")
        yield _as_written(name, parser.finished.pop())


def _as_written(name: str, tree: Record) -> Record:
    """The tree under another name, without the tokens that were assumed."""
    for part in tree.iter_subtrees():
        part.children = [child for child in part.children if isinstance(child, Tree) or child]
    return Tree(name, tree.children)
