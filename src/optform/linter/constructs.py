"""Constructs that have one plain meaning, which the readers pass, but which not everyone reads."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from lark import Token

from optform.formats import names
from optform.formats.dialects import SIZES, Point
from optform.formats.parsing import Record, leaves
from optform.ir.numbers import parse_number
from optform.linter.source import Source
from optform.linter.terms import repeated_terms, terms_of

_SMALL = re.compile(r"[eEdD]-|\.0{8}|/[0-9]{10}")
_HEADER_POINTS = {
    "lp": {"SEMI": Point.LP_SEMICONTINUOUS, "SOS": Point.LP_SOS, "LAZY": Point.LAZY_ROWS},
    "mps": {
        "QUADOBJ": Point.QUADOBJ,
        "QMATRIX": Point.QMATRIX,
        "QCMATRIX": Point.QCMATRIX,
        "SOS": Point.MPS_SOS,
        "INDICATORS": Point.MPS_INDICATOR,
    },
}
_PIP_NAME = re.compile(r"[A-Za-z!#$%&;?@_][A-Za-z0-9!#$%&;?@_]{0,254}")
_PIP_KEYWORDS = (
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
_PIP_ORDER = ("OBJECTIVE", "ROWS", "BOUNDS", "GENERAL", "BINARY", "END")


def note_constructs(source: Source, record: Record, thorough: bool) -> None:
    """Add the record's contested constructs to the source. Few are needed unless `thorough`."""
    found = _in_lp(source, record) if source.format == "lp" else _in_mps(source, record)
    for point, token in _silently_contested(source, record):
        source.contested(point, source.span(token))
    for point, token in found if thorough else ():
        source.contested(point, source.span(token))


def _silently_contested(source: Source, record: Record) -> Iterator[tuple[Point, Token]]:
    tokens = source.tokens
    if record.data == "bound" and tokens[0].type == "FIRST_SIDE" and ">" in tokens[1]:
        yield Point.REVERSED_BOUND, tokens[1]
    in_matrix = record.data == ("row" if source.format == "lp" else "column")
    for place, token in enumerate(tokens):
        if token.type not in ("NUMBER", "VALUE"):
            continue
        if "d" in token or "D" in token:
            yield Point.FORTRAN_EXPONENT, token
        if in_matrix and _SMALL.search(token):
            is_cost = source.format == "mps" and tokens[place - 1].value in source.memory["N"]
            with suppress(ValueError):  # the reader reports it
                if not is_cost and 0 < abs(parse_number(token)) <= SIZES["scip"].dropped_from_row:
                    yield Point.TINY_COEFFICIENT, token
    if source.format == "mps" and record.data == "row" and tokens[0] in "Nn":
        source.memory["N"][tokens[1].value] = tokens[1]


def _in_mps(source: Source, record: Record) -> Iterator[tuple[Point, Token]]:
    first = source.tokens[0]
    if first.type in _HEADER_POINTS["mps"]:
        yield _HEADER_POINTS["mps"][first.type], first
    if first.type == "OBJSENSE":
        source.memory["sense"][None] = first
    elif first.type == "TITLE" and source.memory["sense"]:
        yield Point.SENSE_BEFORE_NAME, source.memory["sense"][None]
    elif first.type == "BOUND_TYPE" and first.upper() in ("SC", "SI"):
        yield Point.MPS_SEMICONTINUOUS, first
    for token in source.tokens:
        if token.type == "REMARK":
            yield Point.REMARK, token
        elif "/" in token and (token.type == "VALUE" or re.fullmatch(r"[-+]?\d+/\d+", token)):
            yield Point.MPS_FRACTION, token


def _in_lp(source: Source, record: Record) -> Iterator[tuple[Point, Token]]:
    tokens = source.tokens
    if record.data in ("listed", "sos_set") and source.section in _HEADER_POINTS["lp"]:
        yield _HEADER_POINTS["lp"][source.section], tokens[0]
    if record.data == "row":
        yield from _in_lp_row(source)
    yield from ((Point.REPEATED_TERM, f[0]) for f in repeated_terms(source, record) if len(f) == 1)
    if record.data == "objective":
        for term in list(terms_of(record))[:-1]:
            if (last := leaves(term)[-1]).type == "NUMBER":
                yield Point.LEADING_CONSTANT, last
    for token in tokens:
        if token.type in ("NAME", "LABEL") and "[" in token:
            yield Point.BRACKET_NAME, token
        if token.type == "NAME" and re.match(names.LP.reserved, token):
            yield (
                Point.EXPONENT_NAME if re.match(r"[eE](?![nN])", token) else Point.KEYWORD_NAME,
                token,
            )
        elif token.type in ("NUMBER", "SIDE", "FIRST_SIDE") and "/" in token:
            yield Point.LP_FRACTION, token
        elif token == "==":
            yield Point.DOUBLE_EQUALS, token
        elif token == "[":
            yield (
                Point.LP_QUADRATIC if record.data == "objective" else Point.LP_QUADRATIC_ROW,
                token,
            )
    for first, second in pairwise(tokens):
        if point := _in_lp_pair(first, second, touching=not source.gap(first, second)):
            yield point, second


def _in_lp_row(source: Source) -> Iterator[tuple[Point, Token]]:
    first = source.tokens[0]
    if source.section == "LAZY":
        yield Point.LAZY_ROWS, first
    if first.type == "LABEL" and source.memory["rows"].setdefault(first.value, first) is not first:
        yield Point.LP_REPEATED_ROW, first
    for token in source.tokens:
        if token.type in ("FIRST_SIDE", "ARROW"):
            yield Point.LP_INDICATOR if token.type == "ARROW" else Point.RANGED_ROW, token


def _in_lp_pair(first: Token, second: Token, touching: bool) -> Point | None:
    if first.type == "NUMBER" and second == "*":
        return Point.STAR
    if first == "-" and second == "[":
        return Point.NEGATED_BRACKET
    if first == "^" and not touching:
        return Point.SPACED_CARET
    if touching and first.type == "NUMBER" and second.type == "NAME":
        return Point.JOINED_NUMBER
    if touching and first.type == "NAME" and second.type in ("SIGN", "SENSE"):
        return Point.NO_SPACES
    return None


def beyond_pip(source: Source, record: Record) -> Iterator[tuple[Token, str]]:
    """What POLIP's own definition of PIP would refuse in a record."""
    tokens = source.tokens
    if record.data == "header":
        yield from _beyond_pip_header(source, tokens[0])
        return
    for token in tokens:
        if token.type in ("NAME", "LABEL") and not _PIP_NAME.fullmatch(token.rstrip(": \t")):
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
    if (word := " ".join(token.split())).lower() not in _PIP_KEYWORDS:
        yield token, f"the keyword `{word}`"
    if token.type in _PIP_ORDER:
        place, seen = _PIP_ORDER.index(token.type), source.memory["sections"]
        if any(later in seen for later in _PIP_ORDER[place:]):
            yield token, "this order of sections: it has Bounds, General and Binary, once each"
        seen[token.type] = token
