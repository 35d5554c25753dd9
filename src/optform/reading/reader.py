"""Read a text with a format's grammar and transformer, and go on after errors if asked to."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Generic, TypeVar

from optform.diagnostics import Code, Diagnostic, InputError, Span, quoted
from optform.ir.model import Model
from optform.reading.context import Reading
from optform.reading.document import Document
from optform.reading.hints import SLIP, SLIPS, pasted_character
from optform.reading.transformer import BaseTransformer
from optform.syntax.grammar import END_OF_FILE
from optform.syntax.lines import CONTEXT
from optform.syntax.parsed import ParsedFile
from optform.syntax.parser import Parser

if TYPE_CHECKING:
    from optform.files.input import Input
    from optform.formats.format import Format
    from optform.syntax.token import Token

_STRETCH = 1 << 15
_LONGEST_REREAD = 1000
_Transformer = TypeVar("_Transformer", bound=BaseTransformer)


class Reader(Generic[_Transformer]):
    """The parser runs ahead by a stretch, or up to a header or an error. The transformer follows.

    This serves a format as it is. A subclass can name the causes of errors, and say where to go on.
    """

    def __init__(
        self, format: Format, file: Input, reading: Reading, transformer: type[_Transformer]
    ) -> None:
        assert format.grammar
        text = file.text()
        self.format, self.grammar, self.reading, self.input = format, format.grammar, reading, file
        reading.judge.follow(format.written_by(text))
        self.parsed = self.prepared(text if file.ends_line else text + "\n")
        self.parser, self.lines = Parser(self.parsed), self.parsed.lines
        self.text = self.lines.text
        self.transformer = transformer(self.parsed, reading)
        self._mended: set[Span] = set()
        self._skipped_to, self._escaped = -1, file.escaped
        self._unterminated_from = len(self.text)  # so that the rest is searched in vain only once

    def prepared(self, text: str) -> ParsedFile:
        return ParsedFile(self.grammar, text)

    @property
    def section(self) -> str:
        return self.transformer.section

    def read(self) -> Document:
        """The file with its model, after every check."""
        self.run()
        if self.reading.log.is_full:
            self.transformer.model = Model()
        else:
            self.check_text()
            self._check_encodings()
            if not self.reading.options.skim:
                self.transformer.finish()
        self.transformer.take_back()
        parts = self.format, self.reading, self.transformer.model, self.parsed, self.transformer
        return Document(*parts, file=self.input)

    def run(self) -> None:
        """Read up to the end of the text, or until the transformer has `stopped`."""
        parser, transformer = self.parser, self.transformer
        while not transformer.stopped:
            token = parser.advance(self.next_stop(parser.position + _STRETCH))
            transformer.take()
            if not (transformer.stopped or self.accept(token) or self._recover(token.start)):
                return
            if not self.reading.options.keep:
                parser.forget()
                transformer.taken = 0
            self.reading.options.pause()

    def next_stop(self, latest: int) -> int:
        """The position from which `accept` is to see the next token."""
        return latest

    def accept(self, token: Token) -> bool:
        """Take a token that the parser has stopped at, unless it cannot come here."""
        taken = self.parser.feed(token.kind, token.start, token.end)
        self.transformer.take()
        if taken and token.kind == END_OF_FILE:
            self.transformer.stopped = True
        elif taken and token.kind in self.grammar.headers and not self.transformer.stopped:
            self.after_header(token.stripped())
        return taken

    def after_header(self, token: Token) -> None:
        """A section has begun."""

    def check_text(self) -> None:
        """Report what only the whole text shows."""

    def _check_encodings(self) -> None:
        """Refuse two words that only their bytes tell apart. To a solver they are two names."""
        code, spellings = self.parsed.code(0, len(self._escaped)), dict[str, str]()
        for word in re.finditer(r"[^\s0-9.+\-*^<>=:][^\s+\-*^<>=:]*", code):
            written = self._escaped[word.start() : word.end()]
            if not word[0].isascii() and spellings.setdefault(word[0], written) != written:
                message = f"{quoted(word[0])} is written both in UTF-8 and in another encoding"
                help = "solvers take those for two names: save it in one encoding, or rename one"
                span = self.lines.span(*word.span())
                self.transformer.refuse(
                    self.reading.log.error(Code.AMBIGUOUS_INPUT, span, message, help=help)
                )
                return

    def locate(self, position: int) -> int:
        """Where the fault is, when the grammar cannot go on at this position."""
        starts_line = not self.text[self.lines.line_start(position) : position].strip()
        if starts_line and not (self.grammar.terminator or self.grammar.headers):
            self.close_record(position)
        return position

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        """The error at this position, if its cause is a known slip."""
        return None

    def shape(self) -> str:
        """What a record of the current section looks like."""
        return ""

    def resynchronize(self, position: int) -> int:
        """Where the first record after a syntax error starts."""
        if self.grammar.terminator:
            for place in range(position, self._unterminated_from):
                if mark := self.parsed.match(self.grammar.terminator, place):
                    return place + len(mark)
            self._unterminated_from = min(position, self._unterminated_from)
        return self.lines.line_end(position)

    def follows_from_last_error(self, position: int) -> bool:
        """Without headers to go on at, a file that has lost a record that it needs stalls at every other."""
        start = self.parser.record_start
        if self.grammar.headers or start != self._skipped_to:
            return False
        return not self.parsed.code(start, position).strip()

    def stand_in(self, diagnostic: Diagnostic) -> str:
        """What the span of an error was meant to say, if that is known."""
        # The record is read again after each slip, so a long one is skipped instead.
        short = self.parser.position - self.parser.record_start < _LONGEST_REREAD
        if short and diagnostic.fix and diagnostic.code in SLIPS:
            return diagnostic.fix.edits[0].text.rstrip("=") or " "
        return ""

    def _recover(self, position: int) -> bool:
        """Report a syntax error, and say whether there is anything to go on with."""
        position, parser = self.locate(position), self.parser
        expected = parser.expected()
        error = pasted_character(self.reading, self.found_at(position)[0], "SENSE" in expected)
        if error is None or error.diagnostic.span in self._mended:
            error = self.diagnose(position, expected) or self.syntax_error(position, expected)
        if not self.follows_from_last_error(position):
            self.transformer.refuse(error)
        if self.transformer.stopped:
            return False
        parser.rewind()
        start = parser.record_start
        if self._mend(error.diagnostic):
            parser.move_to(start)
            return True
        end = position if position >= len(self.text) else self.resynchronize(position)
        if error.diagnostic.code in SLIPS and position - start >= _LONGEST_REREAD // 2:
            self._report_slips(position + 1, end)
        self.skip(start, end)
        # If nothing in the file was ours, that has been said.
        in_vain = parser.record_start >= len(self.text) and not self.section
        return position < len(self.text) and not in_vain

    def _report_slips(self, position: int, end: int) -> None:
        """Report the further slips in a record that is too long to be read again after each."""
        for found in re.finditer(SLIP, self.parsed.code(position, end)):
            span = self.lines.span(position + found.start(), position + found.end())
            if not self.transformer.stopped and (slip := pasted_character(self.reading, span)):
                self.transformer.refuse(slip)

    def _mend(self, diagnostic: Diagnostic) -> bool:
        """Let the lexer see what was meant, in the same room, so that the record is not lost."""
        span, meant, lexer = diagnostic.span, self.stand_in(diagnostic), self.parsed.lexer
        if span is None or not 0 < len(meant) <= span.end_column - span.column:
            return False
        start = self.lines.start(span.line) + span.column - 1
        meant = meant.ljust(span.end_column - span.column)
        self._mended.add(span)
        if lexer.text.startswith(meant, start):
            return False
        lexer.mend(start, meant)
        return True

    def skip(self, start: int, end: int) -> None:
        """Leave a stretch unread, and go on after it with a new record."""
        self.transformer.note_unread(self.parsed.code(start, end))
        self.parser.move_to(end)
        self.parser.mark(end)
        self._skipped_to = end

    def assume(self, *terminals: str) -> None:
        """Go on as if the file had these tokens here, between two records."""
        parser, start = self.parser, self.parser.record_start
        for terminal in terminals:
            if parser.feed(terminal, start, start) and terminal in self.grammar.headers:
                self.transformer.section = terminal
        parser.drop_records(self.transformer.taken)
        parser.mark(start)

    def close_record(self, position: int) -> None:
        """Take a record that has no terminator, if it is complete, and ends before this position."""
        if self.parser.accepts(END_OF_FILE):
            self.parser.feed(END_OF_FILE, position, position)
            self.transformer.take()
            self.parser.rewind()
            self.parser.mark(position)

    def refuse_section(self, error: InputError, header_line: str) -> None:
        """Refuse the section that has just begun, and skip to a line with that terminal."""
        self.transformer.refuse(error)
        start, self.transformer.section = self.parser.record_start, "UNSUPPORTED"
        self.skip(start, self.parsed.find_line(header_line, start, len(self.text)))

    def pass_over_section(self, header: Token) -> None:
        """A section has begun that the IR cannot hold. Its text is the next token."""
        words = quoted(" ".join(header.split()))
        message, help = (
            f"the section {words} is not supported",
            "state it with ordinary rows, or remove it",
        )
        try:
            span = self.parsed.span(header)
            self.reading.log.pass_over(
                self.reading.log.error(Code.UNSUPPORTED, span, message, help=help)
            )
        except InputError as error:
            self.transformer.refuse(error)

    def stop_after(self, token: Token) -> Span | None:
        """End the model at a word, and warn of any text after it but comments."""
        self.transformer.stopped = True
        self.parser.move_to(len(self.text))
        # DOS ended a text file with Control-Z.
        start = len(self.text) - len(self.parsed.lexer.text[token.end :].lstrip())
        rest = self.parsed.code(start, len(self.text)).replace("\x1a", " ").lstrip()
        if not rest:
            return None
        span = self.found_at(len(self.text) - len(rest))[0]
        help = f"move it before `{token}`, make it a comment, or remove it"
        message = f"the text after `{token}` is not read"
        self.reading.log.warn(Code.TEXT_AFTER_END, span, message, help=help)
        return span

    def syntax_error(self, position: int, expected: set[str]) -> InputError:
        """The error that says what could have come at a position, and what did."""
        span, found = self.found_at(position)
        message = f"expected {self.grammar.describe(expected)}, found {found}"
        return self.reading.log.error(Code.SYNTAX_ERROR, span, message, help=self.shape())

    def found_at(self, position: int) -> tuple[Span, str]:
        """The word at a position, or the place where a line or the file ends."""
        if position >= len(self.text):
            end = len(self.text.rstrip())
            return self.lines.span(end, end + 1), "the end of the file"
        end = min(self.lines.line_end(position), position + CONTEXT)
        word = re.compile(r"[^\s<>=]+|[<>=]+").search(self.parsed.written, position, end)
        if word is None:
            return self.lines.span(position, position + 1), "the end of the line"
        return self.lines.span(*word.span()), quoted(self.text[word.start() : word.end()])
