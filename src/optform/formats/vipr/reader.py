"""Read a certificate section by section, holding each count against what follows it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lark import Token

from optform.diagnostics import Code, InputError, Span, quoted
from optform.formats.parsing import Record, leaves, tokens_of
from optform.formats.reading import Reading
from optform.formats.slips import natural, wrong_count
from optform.formats.streams import Input
from optform.formats.vipr.models import model_of
from optform.formats.vipr.scanner import Scanner
from optform.formats.vipr.syntax import RecordParser, is_natural
from optform.formats.vipr.transformer import Transformer
from optform.formats.vipr.words import Words
from optform.ir.certificate import Certificate, Derivation, Problem
from optform.ir.model import Model

# What follows each list: a keyword, and what the word after that looks like.
_NEXT_SECTION = {
    "variable": ("INT", is_natural),
    "integer": ("OBJ", ("min", "max").__contains__),
    "constraint": ("RTP", ("infeas", "range").__contains__),
    "solution": ("DER", is_natural),
    "derivation": ("", "".__eq__),
}


def read(source: Input, reading: Reading) -> Model:
    """The certificate's problem. The proof is not read."""
    return model_of(read_certificate(source, reading).problem)


def read_certificate(source: Input, reading: Reading) -> Certificate:
    """Everything before the derivations, which are read as they are asked for."""
    return CertificateReader(source, reading).certificate()


class CertificateReader:
    """`spans` has the place of each record that there is only one of, by its rule's name."""

    def __init__(self, source: Input, reading: Reading) -> None:
        self.reading = reading
        self.words = Words(source.chunks(), reading.observer)
        self.parser = RecordParser(self.words, reading)
        self.transformer = Transformer(self.parser)
        self.scanner = Scanner(self.words, self.transformer, reading.limits)
        self.spans: dict[str, Span] = {}
        self._start = 0
        self._last_count: int | None = None

    def certificate(self) -> Certificate:
        """Read up to the first derivation."""
        context = self.transformer
        version = str(self._header("version")[1])
        variables = list(self._list("variable", self._header("variable_count")[1]))
        context.variable_count = len(variables)
        integers = self._integers()
        maximize = self._header("direction")[1] == "max"
        context.objective = self._item("costs")
        _, count, bounds = self._header("constraint_count")
        self.spans["bound_count"] = self.parser.span(bounds)
        constraints = list(self._list("constraint", count))
        problem = Problem(
            variables, integers, maximize, context.objective, constraints, natural(bounds)
        )
        claim = context.claim(self._record("claim"))
        self.spans["claim"] = self.current_span(whole_line=True)
        solutions = list(self._list("solution", self._header("solution_count")[1]))
        count = self._header("derivation_count")[1]
        derivations: Iterator[Derivation] = self._list("derivation", count)
        return Certificate(problem, claim, solutions, natural(count), derivations, version)

    def current_span(self, whole_line: bool = False) -> Span:
        """The first word of the latest record, or its first line."""
        span = self.words.span(self._start)
        last = min(self.words.line_end(self._start), self.words.at) - 1
        return span._replace(end_column=self.words.span(last).end_column) if whole_line else span

    def _integers(self) -> frozenset[int]:
        integers: set[int] = set()
        for index in self._list("integer", self._header("integer_count")[1]):
            if index in integers:
                message, help = (
                    f"variable {index} is listed twice",
                    "remove it, and lower the count",
                )
                span = self.current_span()
                self.reading.refuse(self.reading.error(Code.BAD_INDEX, span, message, help=help))
            integers.add(index)
        return frozenset(integers)

    def _header(self, kind: str) -> list[Token]:
        tokens = leaves(self._record(kind))
        self.spans[kind] = self.parser.span(tokens[1])
        return tokens

    def _record(self, kind: str) -> Record:
        self._start = self.words.at
        try:
            record = self.parser.record(kind)
        except InputError as error:
            # Words left over from a list whose count was too small are no record either.
            earlier = self._last_count is not None and self.parser.miscount_at(self._last_count)
            self._last_count = None
            raise (earlier or error) from None
        ends_in_list = kind in ("costs", "constraint", "solution")
        counts = (
            [t.start_pos for t in tokens_of(record) if t.type == "COUNT"] if ends_in_list else []
        )
        line_goes_on = self.words.at < self.words.line_end(self.words.at - 1)
        self._last_count = counts[-1] if counts and line_goes_on else None
        if self.reading.observer:
            self.reading.observer.record(record)
        return record

    def _item(self, kind: str) -> Any:
        """The next record's IR, from the scanner if it will have it."""
        if self._last_count is None:
            self.words.release()
        self._start = self.words.at
        if (
            self.reading.scan
            and (item := self.scanner.take(getattr(self.scanner, kind))) is not None
        ):
            self._last_count = None
            if kind == "costs":
                self.parser.pass_costs()
            return item
        return getattr(self.transformer, kind)(self._record(kind))

    def _list(self, kind: str, count: Token) -> Iterator[Any]:
        return self._items(kind, natural(count), self.parser.span(count))

    def _items(self, kind: str, stated: int, count: Span) -> Iterator[Any]:
        """A section's records. The count decides where it ends, unless that makes no sense."""
        actual = 0
        while self._has_item(kind, stated - actual):
            try:
                item = self._item(kind)
            except InputError as error:
                if actual < stated and self._section_ends(kind, self._start - self.words.at):
                    self.words.at = self._start
                    break
                if actual == stated and error.diagnostic.code is Code.SYNTAX_ERROR:
                    self.words.at = self._start
                    raise self._trailing_text(kind) from None
                self.reading.refuse(error)
                self._skip_record(kind, error)
            else:
                if actual < stated or self.reading.recover:
                    yield item
            actual += 1
        if actual != stated:
            self.reading.refuse(wrong_count(self.reading, count, stated, actual, kind))
        self.parser.end_list()

    def _has_item(self, kind: str, remaining: int) -> bool:
        words, keyword = self.words, _NEXT_SECTION[kind][0]
        if not words.peek():
            return False
        if remaining <= 0:
            return words.peek() != keyword and not (kind == "variable" and self._keyword_is_amiss())
        # A variable may be named INT, so that only ends the list if the count cannot be right.
        return not (
            kind == "variable"
            and self._section_ends(kind, 0)
            and (remaining > 1 << 20 or words.peek(remaining) != keyword)
        )

    def _keyword_is_amiss(self) -> bool:
        """Whether the word after the variables is a faulty INT, and not one more variable."""
        return is_natural(self.words.peek(1)) or self.words.peek() == "OBJ"

    def _section_ends(self, kind: str, ahead: int) -> bool:
        keyword, fits = _NEXT_SECTION[kind]
        return self.words.peek(ahead) == keyword and fits(self.words.peek(ahead + 1))

    def _trailing_text(self, kind: str) -> InputError:
        keyword = _NEXT_SECTION[kind][0]
        wanted = f"`{keyword}`" if keyword else "the end of the file"
        message = f"expected {wanted} after the last {kind}, found {quoted(self.words.peek())}"
        help = "keywords are case-sensitive, and a comment starts with `%`"
        return self.reading.error(
            Code.SYNTAX_ERROR, self.words.span(self.words.at), message, help=help
        )

    def _skip_record(self, kind: str, error: InputError) -> None:
        """After an error, go on at the next line that can start a record."""
        words = self.words
        if error.diagnostic.code in (Code.BAD_INDEX, Code.BAD_NUMBER):
            return
        if kind == "integer":
            words.at = self._start + 1
            return
        words.at = words.line_end(self._start)
        while words.peek() and not self._section_ends(kind, 0):
            if (
                is_natural(words.peek(1))
                if kind == "solution"
                else words.peek(1) in ("L", "G", "E")
            ):
                break
            if words.peek()[0].isalpha():
                break
            words.at = words.line_end(words.at)
