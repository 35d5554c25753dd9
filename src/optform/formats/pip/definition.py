"""POLIP's own definition of PIP, which is narrower than what is read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from optform.syntax.parsed import ParsedFile
from optform.syntax.token import Token

_NAME = re.compile(r"[A-Za-z!#$%&;?@_][A-Za-z0-9!#$%&;?@_]{0,254}")
_KEYWORDS = "max|maximize|min|minimize|subject to|st|s.t.|bounds|general|binary|end"
_ORDER = ("OBJECTIVE", "ROWS", "BOUNDS", "GENERAL", "BINARY", "END")


def beyond_pip(parsed: ParsedFile) -> Iterator[tuple[Token, str]]:
    """What POLIP's own definition of PIP would refuse."""
    headers: set[str] = set()
    for rule, tokens in parsed.records():
        if rule == "header":
            yield from _beyond_pip_header(headers, tokens[0])
            headers.add(tokens[0].kind)
        else:
            yield from _beyond_pip_record(parsed, rule, tokens)


def _beyond_pip_record(
    parsed: ParsedFile, rule: str, tokens: list[Token]
) -> Iterator[tuple[Token, str]]:
    for token in tokens:
        if token.kind in ("NAME", "LABEL") and not _NAME.fullmatch(token.rstrip(": \t")):
            yield token, "this name: only letters, digits and `!#$%&;?@_`, and at most 255"
        elif token.kind == "SENSE" and token not in ("<=", ">=", "=", "=="):
            yield token, f"the sense `{token}`"
        elif token.kind in ("NUMBER", "SIDE", "FIRST_SIDE") and re.search(r"(?i)/|infinity", token):
            yield token, "a fraction" if "/" in token else "`Infinity` for `inf`"
        elif token.kind == "FREE" or (rule == "bound" and token in (">=", "=", "==")):
            yield token, f"a bound with `{token}`"
        elif token.kind == "FIRST_SIDE" and rule == "row":
            yield token, "a row with two sides"
        if token.start - parsed.lines.line_start(token.start) >= 65_536:
            yield token, "a line of more than 65,536 characters"
    for first, second in pairwise(tokens):
        if first.kind == second.kind == "SIGN":
            yield second, "two signs in a row"
        elif (
            first.end == second.start
            and "^" not in (first, second)
            and (first.kind, second.kind) != ("SIGN", "NUMBER")
        ):
            yield second, "words without a blank between them"
    start = tokens[0].start
    if rule == "row" and parsed.written[parsed.lines.line_start(start) : start].strip():
        yield tokens[0], "a row that does not start its line"


def _beyond_pip_header(earlier: set[str], token: Token) -> Iterator[tuple[Token, str]]:
    if (word := " ".join(token.split())).lower() not in _KEYWORDS.split("|"):
        yield token, f"the keyword `{word}`"
    if token.kind in _ORDER:
        later = _ORDER[_ORDER.index(token.kind) :]
        if earlier.intersection(later):
            yield token, "this order of sections: it has Bounds, General and Binary, once each"
