"""A text that is held whole, and the loop that reads it with a grammar and a scanner."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from functools import cached_property
from typing import ClassVar

from gmpy2 import mpq
from lark import Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken
from lark.utils import TextSlice

from optform.diagnostics import Code, Diagnostic, InputError, Severity, Span, quoted
from optform.formats.dialects import Point
from optform.formats.hints import pasted_character
from optform.formats.parsing import END_OF_FILE, Grammar, Parser, Record, tokens_of
from optform.formats.reading import INFINITY, Reading

_WORD = re.compile(r"[^\s<>=]+|[<>=]+")
_NAMES = r"[^\s+\-*^<>=:\\0-9.][^\s+\-*^<>=:\\]*"
_CONTEXT = 400
_LONGEST_REREAD = 1000
MOST_ERRORS = 1000


def line_starts(text: str) -> array[int]:
    """The position at which each line starts."""
    return array("q", [0]) + array("q", map(re.Match.end, re.finditer("\n", text)))


def span_in(text: str, start: int, end: int, line: int | None = None) -> Span:
    """The span of `text[start:end]`, cut at the end of its first line."""
    line = line or text.count("\n", 0, start) + 1
    return _span(text, start, end, line, text.rfind("\n", 0, start) + 1)


def _span(text: str, start: int, end: int, line: int, line_start: int) -> Span:
    last = text.find("\n", start, start + _CONTEXT)
    last = min(len(text), start + _CONTEXT) if last < 0 else last
    shown, before = max(line_start, start - _CONTEXT), line_start - 1
    return Span(line, start - before, min(end, last) - before, text[shown:last], shown - before)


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
    comment: ClassVar[str] = "(?!)"  # a pattern

    def __init__(self, text: str, reading: Reading) -> None:
        self.text = text if text.endswith("\n") else text + "\n"
        self.reading = reading
        self.section = ""
        self.stopped = False
        self.excused: set[str] = set()  # the words of the records that errors have cost
        self.parser = Parser(self.grammar, self.text)
        self._lexer = self.parser.interactive.lexer_thread
        self._place = self._lexer.state.line_ctr
        self._boundary = (self.parser.mark(), 0)
        self._mended: set[Span] = set()

    def on_header(self, token: Token) -> None:
        """A section starts."""

    def scan(self, position: int, line: int) -> int:
        """Take whole records from here on, and return where the grammar is to go on."""
        return position

    def locate(self, position: int) -> int:
        """Where the fault is, when the grammar cannot go on at this position."""
        return position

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
            self._dispatch()
            position = self.locate(position)
            expected = self.parser.expected()
            error = (
                self._pasted(position)
                or self.diagnose(position, expected)
                or self.syntax_error(position, expected)
            )
            self.refuse(error)
            if self.stopped:
                return
            self.parser.restore(self._boundary[0])
            start = self.record_start
            if self._mend(error.diagnostic):
                self.move_to(start)
            elif position >= len(self.text):
                self.excuse(self.text[start:])
                return
            else:
                self.resume_at(self.resynchronize(position))
                self.excuse(self.text[start : self.record_start])
                if self.record_start >= len(self.text) and not self.section:
                    return  # nothing in the file was ours, and that has been said

    def refuse(self, error: InputError) -> None:
        """Raise or report an error, and give up on a file that has too many."""
        self.reading.refuse(error)
        if self.reading.errors >= MOST_ERRORS and not self.stopped:
            self.stopped = True
            message = f"the rest of the file is not read, after {MOST_ERRORS:,} errors"
            path, span = self.reading.path, error.diagnostic.span
            self.reading.report(Diagnostic(Code.LIMIT_EXCEEDED, Severity.NOTE, message, path, span))

    def excuse(self, text: str) -> None:
        """Note the names in text that was not read: their absence is no further mistake."""
        text = re.sub(self.comment, "", text)
        self.excused.update(text.split(), re.findall(_NAMES, text))

    def resume_at(self, position: int) -> None:
        """Go on with a new record at this position."""
        self.move_to(position)
        self._boundary = (self._boundary[0], position)

    def assume(self, *terminals: str) -> None:
        """Go on as if the file had these tokens here, between two records."""
        for terminal in terminals:
            self.parser.feed(Token(terminal, ""))
            self.section = terminal if terminal in self.headers else self.section
        self.parser.finished.clear()
        self._boundary = (self.parser.mark(), self.record_start)

    def close_record(self, position: int) -> None:
        """Take a record that has no terminator, if it is complete, and ends before this position."""
        if self.parser.accepts(END_OF_FILE):
            self.parser.finish()
            self._dispatch()
            self.parser.restore(self._boundary[0])
            self._boundary = (self._boundary[0], position)

    @property
    def record_start(self) -> int:
        """Where the text that is not yet part of a finished record starts."""
        return self._boundary[1]

    def stand_in(self, diagnostic: Diagnostic) -> str:
        """What the span of an error was meant to say, if that is known and no longer."""
        # The record is read again after each slip, so a long one is skipped instead.
        short = self._place.char_pos - self.record_start < _LONGEST_REREAD
        if (
            short
            and diagnostic.fix
            and diagnostic.code in (Code.PASTED_CHARACTER, Code.DECIMAL_COMMA)
        ):
            return diagnostic.fix.edits[0].text.rstrip("=") or " "
        return ""

    def _pasted(self, position: int) -> InputError | None:
        error = pasted_character(self.reading, self.found_at(position)[0])
        return None if error and error.diagnostic.span in self._mended else error

    def _mend(self, diagnostic: Diagnostic) -> bool:
        """Let the lexer see what was meant, in the same room, so that the record is not lost."""
        span, meant, text = diagnostic.span, self.stand_in(diagnostic), self._lexer.state.text.text
        if span is None or not 0 < len(meant) <= span.end_column - span.column:
            return False
        start = self._line_starts[span.line - 1] + span.column - 1
        end = start + span.end_column - span.column
        mended = text[:start] + meant.ljust(end - start) + text[end:]
        self._mended.add(span)
        self._lexer.state.text = TextSlice.cast_from(mended)
        return bool(mended != text)

    @property
    def lexed_text(self) -> str:
        """The text with the slips mended that have been reported so far."""
        return str(self._lexer.state.text.text)

    @cached_property
    def _line_starts(self) -> array[int]:
        return line_starts(self.text)

    def line_start(self, position: int) -> int:
        """Where the line that has this position starts."""
        return self._line_starts[bisect_right(self._line_starts, position) - 1]

    def line_span(self, line: int) -> Span:
        """The span of a line, without the blanks around it."""
        start, end = self._line_starts[line - 1 : line + 1]
        text = self.text[start : min(end, start + 2 * _CONTEXT)]
        return self.span_at(start + len(text) - len(text.lstrip(" \t")), start + len(text.rstrip()))

    def move_to(self, position: int) -> None:
        """Make the lexer go on from another position."""
        place, text = self._place, self.text
        if position < place.char_pos:
            passed = -text.count("\n", position, place.char_pos)
        else:
            passed = text.count("\n", place.char_pos, position)
        if passed:
            place.line += passed
            place.line_start_pos = text.rfind("\n", 0, position) + 1
        place.char_pos = position
        place.column = position - place.line_start_pos + 1

    def accept(self, token: Token) -> None:
        """Feed the parser a token, and hand on the records that it completes."""
        parser = self.parser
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
        scanning = self.reading.scan and not self.stopped
        if scanning and (reached := self.scan(position, line)) > position:
            parser.restore(self._boundary[0])
            self.resume_at(reached)

    def _parse(self) -> int | None:
        """Go on until the end or a syntax error, whose position is returned."""
        try:
            for token in self._lexer.lex(self.parser.state):
                self.accept(token)
                if self.stopped:
                    return None
        except UnexpectedCharacters as error:
            return error.pos_in_stream or 0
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
                self.refuse(error)
                self.excused.update(token.value for token in tokens_of(record))

    def syntax_error(self, position: int, expected: set[str]) -> InputError:
        """The error that says what could have come at a position, and what did."""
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
        """The span of a stretch of the text, cut at the end of its first line."""
        line = bisect_right(self._line_starts, start)
        return _span(self.text, start, end, line, self._line_starts[line - 1])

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
            span = self.span(token)
            slip = pasted_character(self.reading, span)
            raise slip or self.reading.bad_number(token.strip(), span, error) from None

    def side(self, token: Token, text: str) -> tuple[mpq | None, int]:
        """A bound or a right side: its value, which is `None` if it is infinite, and its sign."""
        sign = -1 if text[0] == "-" else 1
        if text.lstrip("+-")[0] in "iI":
            return None, sign
        value = self.number(token, text)
        if abs(value) >= INFINITY:
            point = Point.HUGE_BOUND if abs(value) < 10**30 else Point.HUGER_BOUND
            if self.reading.settle(point, self.span(token)) == "inf":
                return None, sign
        return value, sign

    def end(self, token: Token, text: str, direction: int) -> mpq | None:
        """A lower (-1) or an upper (1) bound or side, or one that is both (0)."""
        value, sign = self.side(token, text)
        if value is None and sign != direction:
            raise self.reading.error(
                Code.BAD_NUMBER,
                self.span(token),
                f"{quoted(text)} is infinite, so no value can meet this bound or side",
                help="from 1e20 on a number means infinity: check the sign, or rescale",
            )
        return value

    def warn_of_text_after(self, token: Token, blank: str) -> None:
        """Warn if anything but `blank`, a pattern, follows the word that ends the model."""
        # DOS ended a text file with Control-Z.
        rest = re.compile(f"(?:{blank}|\x1a)*+").match(self.lexed_text, offset(token) + len(token))
        if rest and rest.end() < len(self.text):
            span, word = self.found_at(rest.end())[0], token.strip()
            help = f"move it before `{word}`, make it a comment, or remove it"
            self.reading.warn(
                Code.TEXT_AFTER_END, span, f"the text after `{word}` is not read", help=help
            )
            if self.reading.observer and word.upper() != "ENDATA":
                self.reading.observer.contested(Point.AFTER_END, span)

    def refuse_section(self, error: InputError, headers: str) -> None:
        """Refuse the section that has just begun, and skip to a line that matches `headers`."""
        self.refuse(error)
        found = re.compile(f"\n(?={headers})").search(self.text, self.record_start)
        end = found.end() if found else len(self.text)
        self.excuse(self.text[self.record_start : end])
        self.section = "UNSUPPORTED"
        self.resume_at(end)

    def warn_unused(self, name: str, span: Span, section: str, lacking: str) -> None:
        """Warn of a variable that only a bounds or a type section mentions."""
        if name in self.excused:
            return
        message = f"{quoted(name)} is in {section}, but not in {lacking}"
        help = "check its spelling, or remove it"
        self.reading.warn(Code.UNUSED_VARIABLE, span, message, help=help)
