"""POLIP's own definition of PIP, which is narrower than what is read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from lark import Token

from optform.formats.parsing import Record
from optform.linter.source import Source

_NAME = re.compile(r"[A-Za-z!#$%&;?@_][A-Za-z0-9!#$%&;?@_]{0,254}")
_KEYWORDS = (
    "max",
    "maximize",
    "min",
    "minimize",
    "subject to",
    "st",
    "s.t.",
    "bounds",
    "general",
    "binary",
    "end",
)
_ORDER = ("OBJECTIVE", "ROWS", "BOUNDS", "GENERAL", "BINARY", "END")


def beyond_pip(source: Source, record: Record) -> Iterator[tuple[Token, str]]:
    """What POLIP's own definition of PIP would refuse in a record."""
    tokens = source.tokens
    if record.data == "header":
        yield from _beyond_pip_header(source, tokens[0])
        return
    for token in tokens:
        if token.type in ("NAME", "LABEL") and not _NAME.fullmatch(token.rstrip(": \t")):
            yield token, "this name: only letters, digits and `!#$%&;?@_`, and at most 255"
        elif token.type == "SENSE" and token not in ("<=", ">=", "=", "=="):
            yield token, f"the sense `{token}`"
        elif token.type in ("NUMBER", "SIDE", "FIRST_SIDE") and re.search(r"(?i)/|infinity", token):
            yield token, "a fraction" if "/" in token else "`Infinity` for `inf`"
        elif token.type == "FREE" or (record.data == "bound" and token in (">=", "=", "==")):
            yield token, f"a bound with `{token}`"
        elif token.type == "FIRST_SIDE" and record.data == "row":
            yield token, "a row with two sides"
        if (token.column or 0) > 65_536:
            yield token, "a line of more than 65,536 characters"
    for first, second in pairwise(tokens):
        if first.type == second.type == "SIGN":
            yield second, "two signs in a row"
        elif (
            not source.gap(first, second)
            and "^" not in (first, second)
            and (first.type, second.type) != ("SIGN", "NUMBER")
        ):
            yield second, "words without a blank between them"
    if record.data == "row" and source.span(tokens[0]).text[: (tokens[0].column or 1) - 1].strip():
        yield tokens[0], "a row that does not start its line"


def _beyond_pip_header(source: Source, token: Token) -> Iterator[tuple[Token, str]]:
    if (word := " ".join(token.split())).lower() not in _KEYWORDS:
        yield token, f"the keyword `{word}`"
    if token.type in _ORDER:
        later = _ORDER[_ORDER.index(token.type) :]
        if any(header.type in later for header in source.headers[:-1]):
            yield token, "this order of sections: it has Bounds, General and Binary, once each"
