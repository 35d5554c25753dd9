"""The terms of an LP or a PIP record, as they are written."""

from __future__ import annotations

from collections.abc import Iterator

from lark import Token

from optform.formats.parsing import Record, leaves
from optform.linter.source import Source


def terms_of(record: Record) -> Iterator[Record]:
    """Every term of the record's sum, those in brackets included."""
    for child in record.children:
        if isinstance(child, Token) or child.data == "condition":
            continue
        if child.data == "term":
            yield child
        else:
            yield from terms_of(child)


def repeated_terms(source: Source, record: Record) -> Iterator[list[Token]]:
    """The factors, with their exponents, of each term that has the same ones as an earlier term."""
    names = [token.value for token in source.tokens if token.type == "NAME"]
    if len(set(names)) == len(names):
        return
    seen = set()
    for term in terms_of(record):
        factors = [token for token in leaves(term) if token.type in ("NAME", "EXPONENT", "SQUARE")]
        powers: list[tuple[str, str]] = []
        for token in factors:
            powers.append(
                (token.value, "1") if token.type == "NAME" else (powers.pop()[0], token.value)
            )
        if (key := tuple(sorted(powers))) in seen and key:
            yield factors
        seen.add(key)
