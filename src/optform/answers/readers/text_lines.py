"""The lines of a `.sol` file, and the names and numbers on them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from optform.answers.answer import Listing, is_infinite
from optform.diagnostics import Code, InputError, Span, quoted
from optform.formats.hints import pasted_character
from optform.formats.reading import Reading

Entry = re.Match[str]
"""A match on a whole line, with a group `value` and, if the value is a listed one, `name`."""


class Line(NamedTuple):
    """A line that is not blank."""

    number: int
    text: str

    @property
    def words(self) -> str:
        """The text, with single spaces."""
        return " ".join(self.text.split())

    def span(self, match: Entry | None = None, group: str = "") -> Span:
        """Where a group of a match is, or else all that is written."""
        indent = len(self.text) - len(self.text.lstrip())
        start, end = match.span(group) if match else (indent, len(self.text))
        return Span(self.number, start + 1, end + 1, self.text)


def lines_of(text: str) -> list[Line]:
    """The lines that have something on them, without trailing blanks."""
    numbered = enumerate(map(str.rstrip, text.split("\n")), 1)
    return [Line(number, line) for number, line in numbered if line]


def unexpected(line: Line, wanted: str, help: str, reading: Reading) -> InputError:
    """The error for a line that has no place here."""
    message = f"expected {wanted}, found {quoted(line.words)}"
    return reading.error(Code.SYNTAX_ERROR, line.span(), message, help=help)


def value_of(line: Line, entry: Entry, reading: Reading, group: str = "value") -> mpq:
    """The finite number in a group."""
    word = entry[group]
    try:
        return reading.numbers[word]
    except ValueError as error:
        span = line.span(entry, group)
        fault = ValueError("is not a finite number") if is_infinite(word) else error
        raise pasted_character(reading, span) or reading.bad_number(word, span, fault) from None


def listing_of(
    entries: Iterable[tuple[Line, Entry]],
    reading: Reading,
    header: Line | None = None,
    group: str = "value",
) -> Listing:
    """The entries' values by name. With a header, the list is meant to be complete."""
    values: dict[str, mpq] = {}
    places: dict[str, tuple[Line, Entry]] = {}
    for line, entry in entries:
        if (name := entry["name"]) in places:
            message = f"{quoted(name)} already has a value, on line {places[name][0].number}"
            span, help = line.span(entry, "name"), "remove one of the two lines"
            raise reading.error(Code.AMBIGUOUS_INPUT, span, message, help=help)
        values[name], places[name] = value_of(line, entry, reading, group), (line, entry)

    def place(name: str) -> Span:
        line, entry = places[name]
        return line.span(entry, "name")

    return Listing(values, place, header.span() if header else None)
