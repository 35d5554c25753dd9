"""A text that is held whole, and the loop that reads it with a grammar and a scanner."""

from __future__ import annotations

import re
from typing import ClassVar

from gmpy2 import mpq
from lark import Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from optform.diagnostics import Code, InputError, Span, quoted
from optform.formats.parsing import END_OF_FILE, Grammar, Parser, Record, tokens_of
from optform.formats.reading import Reading

_WORD = re.compile(r"[^\s<>=]+|[<>=]+")
_CONTEXT = 400


def span_in(text: str, start: int, end: int, line: int | None = None) -> Span:
    """The span of `text[start:end]`, cut at the end of its first line."""
    first = text.rfind("\n", 0, start) + 1
    last = text.find("\n", start, start + _CONTEXT)
    last = min(len(text), start + _CONTEXT) if last < 0 else last
    shown = max(first, start - _CONTEXT)
    line = line or text.count("\n", 0, start) + 1
    return Span(
        line, start - first + 1, min(end, last) - first + 1, text[shown:last], shown - first + 1
    )


def token_span(text: str, token: Token, last: Token | None = None) -> Span:
    """The span from a token's first visible character to the end of `last`, or its own."""
    start = offset(token) + len(token) - len(token.lstrip())
    end = offset(last or token) + len(last or token)
    column = (token.column or 1) + start - offset(token)
    # Like `span_in`, without searching back through what may be a very long line.
    shown = start - min(column - 1, _CONTEXT)
    rest = text[shown : start + _CONTEXT].partition("\n")[0]
    end_column = column + min(end, shown + len(rest)) - start
    return Span(token.line or 1, column, end_column, rest, column - (start - shown))


def offset(token: Token) -> int:
    """Where a token starts in the text."""
    return token.start_pos or 0


def line_of(token: Token) -> int:
    """The line on which a token starts."""
    return token.line or 0


class DocumentReader:
    """Feeds each record to the method named `on_<rule>`, and each header to `on_header`.

    Between records a subclass's `scan` may take over for as long as the text is plain. The grammar
    goes on from wherever it stops, so every error is found and worded in one place.
    """

    grammar: ClassVar[Grammar]
    headers: ClassVar[frozenset[str]]
    terminator: ClassVar[str] = ""

    def __init__(self, text: str, reading: Reading) -> None:
        self.text = text if text.endswith("\n") else text + "\n"
        self.reading = reading
        self.section = ""
        self.stopped = False
        self.parser = Parser(self.grammar, self.text)
        self._place = self.parser.interactive.lexer_thread.state.line_ctr  # type: ignore[union-attr]
        self._boundary = (self.parser.mark(), 0)

    def on_header(self, token: Token) -> None:
        """A section starts."""

    def scan(self, position: int, line: int) -> int:
        """Take whole records from here on, and return where the grammar is to go on."""
        return position

    def retyped(self, token: Token) -> Token:
        """A chance to read a header as something else."""
        return token

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        """The error at this position, if its cause is a known slip."""
        return None

    def resynchronize(self, position: int) -> int:
        """Where the first record after a syntax error starts."""
        return self.text.find("\n", position) + 1 or len(self.text)

    def run(self) -> None:
        """Read up to the end of the text, or until a handler sets `stopped`."""
        while not self.stopped:
            position = self._parse()
            if position is None:
                continue
            expected = self.parser.expected()
            self._dispatch()
            error = self.diagnose(position, expected) or self._syntax_error(position, expected)
            self.reading.refuse(error)
            if position >= len(self.text) or self.reading.errors > 1000:
                return
            self.recover(position, expected)

    def recover(self, position: int, expected: set[str]) -> None:
        """Drop the record with the error, and go on at the next."""
        self.parser.restore(self._boundary[0])
        self.move_to(self.resynchronize(position))

    def move_to(self, position: int) -> None:
        """Make the lexer go on from another position."""
        place, text = self._place, self.text
        if position < place.char_pos:
            place.line -= text.count("\n", position, place.char_pos)
        else:
            place.line += text.count("\n", place.char_pos, position)
        place.char_pos = position
        place.line_start_pos = text.rfind("\n", 0, position) + 1
        place.column = position - place.line_start_pos + 1

    def accept(self, token: Token) -> None:
        """Feed the parser a token, and hand on the records that it completes."""
        parser = self.parser
        header = token.type in self.headers
        if header:
            token = self.retyped(token)
            header = token.type in self.headers
        parser.feed(token)
        if not (parser.finished or header):
            return
        if header:
            parser.finished.append(Tree("header", [token]))
        # A record without a terminator is only known to be complete once the next has begun.
        after = header or token.type == self.terminator
        position, line = (
            (self._place.char_pos, self._place.line) if after else (offset(token), line_of(token))
        )
        self._boundary = (parser.mark(0 if after else 1), position)
        self._dispatch()
        if self.reading.scan and not self.stopped:
            if (reached := self.scan(position, line)) > position:
                parser.restore(self._boundary[0])
                self.move_to(reached)
                self._boundary = (self._boundary[0], reached)

    def _parse(self) -> int | None:
        """Go on until the end or a syntax error, whose position is returned."""
        try:
            for token in self.parser.interactive.lexer_thread.lex(self.parser.state):  # type: ignore[no-untyped-call]
                self.accept(token)
                if self.stopped:
                    return None
        except UnexpectedCharacters as error:
            return int(error.pos_in_stream)
        except UnexpectedToken as error:
            return offset(error.token)
        if not self.parser.accepts(END_OF_FILE):
            return len(self.text)
        self.parser.finish()
        self._dispatch()
        self.stopped = True
        return None

    def _dispatch(self) -> None:
        records = self.parser.finished.copy()
        self.parser.finished.clear()
        for record in records:
            if self.reading.observer:
                self.reading.observer.record(record)
            try:
                if record.data == "header":
                    (token,) = tokens_of(record)
                    self.section = token.type
                    self.on_header(token)
                else:
                    getattr(self, f"on_{record.data}")(record)
            except InputError as error:
                self.reading.refuse(error)

    def _syntax_error(self, position: int, expected: set[str]) -> InputError:
        span, found = self.found_at(position)
        message = f"expected {self.grammar.describe(expected)}, found {found}"
        return self.reading.error(Code.SYNTAX_ERROR, span, message, help=self.shape())

    def shape(self) -> str:
        """What a record of the current section looks like."""
        return ""

    def found_at(self, position: int) -> tuple[Span, str]:
        """The word at a position, or the place where a line or the file ends."""
        if position >= len(self.text):
            end = len(self.text.rstrip())
            return self.span_at(end, end + 1), "the end of the file"
        start = position + len(self.text[position : position + _CONTEXT].partition("\n")[0])
        word = _WORD.search(self.text, position, start)
        if word is None:
            return self.span_at(position, position + 1), "the end of the line"
        return self.span_at(word.start(), word.end()), quoted(word[0])

    def span_at(self, start: int, end: int) -> Span:
        """The span of a stretch of the text, near where the lexer is."""
        here, line = self._place.char_pos, self._place.line
        line += self.text.count("\n", here, start) - self.text.count("\n", start, here)
        return span_in(self.text, start, end, line)

    def span(self, token: Token, last: Token | None = None) -> Span:
        """The span of a token, or from it to another."""
        return token_span(self.text, token, last)

    def record_span(self, record: Record) -> Span:
        """The span of a record's first line."""
        tokens = tokens_of(record)
        return self.span(tokens[0], tokens[-1])

    def number(self, token: Token, text: str | None = None) -> mpq:
        """The value of a token, or of the given part of it."""
        try:
            return self.reading.numbers[token.value if text is None else text]
        except ValueError as error:
            raise self.reading.bad_number(token.strip(), self.span(token), error) from None
