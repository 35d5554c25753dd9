"""What every transformer shares: it takes a parsed file's records in turn, and builds a model."""

from __future__ import annotations

import re
from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, Any

from optform.buffers import Integers
from optform.diagnostics import Code, Diagnostic, InputError, Severity, Span, quoted
from optform.dialects.constructs import Action
from optform.dialects.points import huge_point
from optform.dialects.solvers import INFINITY
from optform.ir.flat import Terms
from optform.ir.model import Constraint, Model, Variable
from optform.ir.numbers import ZERO
from optform.ir.packed import NO_CODE
from optform.reading.context import Reading
from optform.reading.hints import pasted_character
from optform.syntax.grammar import HEADER, SYMBOLS, codes
from optform.syntax.parsed import ParsedFile

if TYPE_CHECKING:
    from collections.abc import Callable

    from gmpy2 import mpq

    from optform.syntax.token import Token

(_HEADER,) = codes(HEADER)
_NO_CODE = NO_CODE  # the same in C


class BaseTransformer:
    """Each record goes to `on_<rule>(first, stop)`, with the range of its tokens.

    Tokens are known by number, and those of earlier records are gone unless the reading keeps them.
    """

    sections_without_bounds = ()  # type: tuple[str, ...]
    largest_for_cbc = 10**27  # a larger bound or side is infinite to CBC

    def __init__(self, parsed: ParsedFile, reading: Reading) -> None:
        self.parsed, self.reading, self.for_rules = parsed, reading, reading.options.for_rules
        self.model, self.section, self.stopped, self.taken = Model(), "", False, 0
        self.headers: list[Token] = []
        self.repeats: list[range] = []  # for the rules: the factors of each term that a sum had
        self.unread_words: set[str] = set()  # the words of the records that errors have cost
        self.lost_names: set[str] = set()  # those, and all others on a line with an error
        self.lost_bounds: set[str] = set()  # those of them that may lack a bound or a type
        self.terms = Terms()  # for the sums of a format that keeps them flat
        self.before_checks: list[Callable[[], None]] = []  # once every bound and type is known
        self._takes_ordinary = reading.numbers.roomy
        self._handlers: dict[int, Any] = {}
        self._boxed: list[int] = []  # every sum shares these, so they are kept close together
        # By word: one more than a variable's index, how often it is named, and where first.
        self._indices, self._mentions, self._first_mentions = Integers(), Integers(), Integers()
        self.tables_by_word = [self._indices, self._mentions]

    def take(self) -> None:
        """Take the records that have been parsed since the last time."""
        parsed, skim = self.parsed, self.reading.options.skim
        if self.taken < parsed.rules.count and not skim:
            for table in self.tables_by_word:
                parsed.words.prefetch(table, parsed.firsts.at(self.taken), parsed.words.count)
        while self.taken < parsed.rules.count and not self.stopped:
            first, stop = parsed.firsts.at(self.taken), parsed.stops.at(self.taken)
            rule, self.taken = parsed.rules.at(self.taken), self.taken + 1
            if rule == _HEADER:
                self.section = parsed.kind(first)
                self.headers.append(parsed.token(first).stripped())
            try:
                if not skim:
                    self._dispatch(rule, first, stop)
            except InputError as error:
                self.refuse(error)
                self.note_unread(" ".join(parsed.tokens(first, stop)))

    def _dispatch(self, rule: int, first: int, stop: int) -> None:
        if rule not in self._handlers:
            self._handlers[rule] = getattr(type(self), f"on_{SYMBOLS[rule]}")
        self._handlers[rule](self, first, stop)

    def hand_over(self, rules: str, take: Callable[[str, int, int], None]) -> None:
        """Have a part of the reader that few files need take the records of some rules."""
        for rule, code in zip(rules.split(), codes(rules), strict=True):
            self._handlers[code] = partial(_handed_over, take, rule)

    def take_back(self) -> None:
        """Once all is read. Those parts refer to this, and the cycle would keep the text in memory."""
        self._handlers.clear()

    def on_header(self, first: int, stop: int) -> None:
        """A section starts."""

    def on_unread(self, first: int, stop: int) -> None:
        """The text of a section that is passed over may use, bound or declare any of its names."""
        self.note_unread(self.parsed.text(first))

    def finish(self) -> None:
        """Work out what depends on the whole file."""

    def has_whole(self, row: Constraint) -> bool:
        """Whether all of a row was read, despite an error. It was, if a row is one record."""
        return True

    def refuse(self, error: InputError) -> None:
        """Raise or report an error, and give up on a file that has too many."""
        self.reading.log.refuse(error)
        if error.diagnostic.span and not error.diagnostic.fix:  # else it is read as it was meant
            self._lose(error.diagnostic.span.text)
        if self.reading.log.is_full and not self.stopped:
            self.stopped = True
            message = f"the rest of the file is not read, after {self.reading.options.most_errors:,} errors"
            path, span = self.reading.path, error.diagnostic.span
            self.reading.log.report(
                Diagnostic(Code.LIMIT_EXCEEDED, Severity.NOTE, message, path, span)
            )

    def note_unread(self, text: str) -> None:
        """Note the names in text that was not read: their absence is no further mistake."""
        self.unread_words.update(self._lose(text))

    def _lose(self, text: str) -> list[str]:
        words = [*text.split(), *re.findall(r"[^\W\d][^\s+\-*^<>=:;]*", text)]
        self.lost_names.update(words)
        if self.section not in self.sections_without_bounds:
            self.lost_bounds.update(words)
        return words

    def span(self, first: int, last: int = -1) -> Span:
        """The span of a token, or from it to another."""
        return self.parsed.span(self.parsed.token(first), self.parsed.token(max(first, last)))

    def error(self, code: Code, token: int, message: str, help: str) -> InputError:
        return self.reading.log.error(code, self.span(token), message, help=help)

    def warn_unused(self, name: str, span: Span, section: str, lacking: str) -> None:
        """Warn of a variable that only a bounds or a type section mentions."""
        if name not in self.unread_words:
            message = f"{quoted(name)} is in {section}, but not in {lacking}"
            help = "check its spelling, or remove it"
            self.reading.log.warn(Code.UNUSED_VARIABLE, span, message, help=help)

    def name_of(self, word: int) -> str:
        return self.parsed.lexer.words[word]

    def word_of(self, name: str) -> int:
        return self.parsed.lexer.find(name)

    def index_of(self, word: int) -> int | None:
        """The index of the variable that a word names, if there is one."""
        index = self.find_variable(word)
        return self._boxed[index] if index >= 0 else None

    def find_variable(self, word: int) -> int:
        """The same, or -1."""
        return self._indices.at(word) - 1 if word < self._indices.count else -1

    def has_variable(self, name: str) -> bool:
        return self.index_of(self.word_of(name)) is not None

    def is_declared(self, name: str) -> bool:
        """Whether the file has something of this name, which an entry may refer to."""
        return self.has_variable(name)

    def add_variable(self, word: int, integer: bool = False) -> int:
        self._indices.pad_to(word + 1)
        count = len(self.model.variables)
        if count == len(self._boxed):
            self._boxed.extend(range(count, count + 1024))
        self._indices.put(word, count + 1)
        self.model.variables.append(Variable(self.name_of(word), ZERO, None, integer))
        return self._boxed[count]

    def variable(self, token: int) -> int:
        """The index of the variable that a token names, which is made when it is first seen."""
        word = self.parsed.words.at(token) or self.parsed.word(token)
        if self.for_rules:
            self.mention(word, token)
        index = self.index_of(word)
        return self.add_variable(word) if index is None else index

    def mention(self, word: int, token: int) -> None:
        """Count a use of a variable's name, for the rules."""
        if self.for_rules:
            if self._mentions.count <= word:
                self._mentions.pad_to(word + 1)
                self._first_mentions.pad_to(word + 1)
            if not self._mentions.at(word):
                self._first_mentions.put(word, self.parsed.start(token))
            self._mentions.put(word, self._mentions.at(word) + 1)

    def mentions(self) -> Counter[str]:
        """How often each variable is named, in the order of the file."""
        words = [word for word in range(self._mentions.count) if self._mentions.at(word)]
        return Counter({self.name_of(word): self._mentions.at(word) for word in words})

    def first_mention(self, name: str) -> Span | None:
        word = self.word_of(name)
        if word >= self._mentions.count or not self._mentions.at(word):
            return None
        start = self._first_mentions.at(word)
        return self.parsed.lines.span(start, start + len(name))

    def number(self, token: int, negative: bool = False) -> mpq:
        """The value of a token, or its negative."""
        value = self._ordinary(token, negative)
        if value is None:
            value = self.odd_number(token, with_one_sign(self.parsed.text(token)))
            return -value if negative else value
        return value

    def code(self, token: int, negative: bool) -> int:
        """The same as a code for `terms`."""
        code = self._ordinary_code(token, negative)
        return self.terms.packing.code(self.number(token, negative)) if code == _NO_CODE else code

    def whole_number(self, token: int) -> int:
        """The value of an index; -1 unless it is up to nine digits."""
        text, start, end = (
            self.parsed.lexer.text,
            self.parsed.starts.at(token),
            self.parsed.ends.at(token),
        )
        value = 0
        for place in range(start, end):
            digit = ord(text[place]) - 48
            if not 0 <= digit <= 9 or end - start > 9:
                return -1
            value = 10 * value + digit
        return value

    def _ordinary(self, token: int, negative: bool) -> mpq | None:
        code = self._ordinary_code(token, negative)
        return None if code == _NO_CODE else self.terms.packing.value(code)

    def _ordinary_code(self, token: int, negative: bool) -> int:
        if not self._takes_ordinary:
            return _NO_CODE
        start, end = self.parsed.starts.at(token), self.parsed.ends.at(token)
        return self.terms.packing.spelt_at(self.parsed.lexer.text, start, end, negative)

    def odd_number(self, token: int, text: str) -> mpq:
        """The value of a number that is not ordinary. A format may have remarks on it."""
        try:
            return self.reading.numbers[text]
        except ValueError as error:
            span, word = self.span(token), self.parsed.text(token).strip()
            slip = pasted_character(self.reading, span)
            raise slip or self.reading.log.bad_number(word, span, error) from None

    def side(self, token: int) -> mpq | None:
        """A bound or a right side, which is `None` if it is infinite."""
        value = self._ordinary(token, False)
        if value is not None:
            return value
        text = with_one_sign(self.parsed.text(token))
        if text.lstrip("-")[0] in "iI":
            return None
        value = self.odd_number(token, text)
        if abs(value) < INFINITY:
            return value
        point = huge_point(abs(value), self.largest_for_cbc)
        return (
            None if self.reading.judge.settle(point, self.span(token)) is Action.INFINITE else value
        )

    def sign_of(self, token: int) -> int:
        return -1 if with_one_sign(self.parsed.text(token)).startswith("-") else 1

    def end(self, token: int, direction: int) -> mpq | None:
        """A lower (-1) or an upper (1) bound or side, or one that is both (0)."""
        value = self.side(token)
        if value is None and self.sign_of(token) != direction:
            text = quoted(self.parsed.text(token))
            message = f"{text} is infinite, so no value can meet this bound or side"
            help = "from 1e20 on a number means infinity: check the sign, or rescale"
            raise self.error(Code.BAD_NUMBER, token, message, help)
        return value


def _handed_over(
    take: Callable[[str, int, int], None], rule: str, _: object, first: int, stop: int
) -> None:
    take(rule, first, stop)


def with_one_sign(number: str) -> str:
    """A number with its signs multiplied out: `+ -3` is `-3`."""
    number = "".join(number.split())
    bare = number.lstrip("+-")
    return f"-{bare}" if number.count("-", 0, len(number) - len(bare)) % 2 else bare
