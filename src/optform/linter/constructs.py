"""Constructs that have one plain meaning, which the readers pass, but which not everyone reads."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, pairwise

from lark import Token

from optform.formats import names
from optform.formats.dialects import SIZES, Point
from optform.formats.parsing import Record, leaves
from optform.ir.numbers import parse_number
from optform.linter.source import Source
from optform.linter.terms import NUMBERS, terms_of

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


def note_constructs(source: Source, record: Record, thorough: bool) -> None:
    """Add the record's contested constructs to the source. Few are needed unless `thorough`."""
    found = _in_lp(source, record) if source.format == "lp" else _in_mps(source, record)
    for point, token in _silently_contested(source, record):
        source.contested(point, source.span(token))
    for point, token in chain(found, _in_numbers(source)) if thorough else ():
        source.contested(point, source.span(token))


def _silently_contested(source: Source, record: Record) -> Iterator[tuple[Point, Token]]:
    tokens = source.tokens
    if record.data == "bound" and tokens[0].type == "FIRST_SIDE" and ">" in tokens[1]:
        yield Point.REVERSED_BOUND, tokens[1]
    if source.format == "mps" and record.data == "row" and tokens[0] in "Nn":
        source.earlier_line("N", tokens[1].value, tokens[1])
    if tokens[0].type == "BOUND_TYPE" and tokens[0].upper() in ("FR", "MI", "PL", "BV"):
        return  # what looks like its value may be the column's name
    for place, token in enumerate(tokens):
        # A short number without an exponent is neither tiny nor huge.
        if token.type not in ("NUMBER", "VALUE") or (len(token) < 10 and _is_plain(token)):
            continue
        if "d" in token or "D" in token:
            yield Point.FORTRAN_EXPONENT, token
        if source.format == "lp":
            point = _by_size(token, in_row=source.section != "OBJECTIVE")
        elif record.data == "column":
            point = _by_size(token, in_row=tokens[place - 1].value not in source.memory["N"])
        else:
            point = None
        if point:
            yield point, token


def _is_plain(number: str) -> bool:
    return not number.strip("+-.0123456789")


def _by_size(coefficient: Token, in_row: bool) -> Point | None:
    with suppress(ValueError):  # the reader reports it
        size, sizes = abs(parse_number(coefficient)), SIZES["scip"]
        if in_row and 0 < size <= sizes.dropped_from_row:
            return Point.TINY_COEFFICIENT
        if size >= sizes.too_large:
            return Point.HUGE_COEFFICIENT
    return None


def _in_numbers(source: Source) -> Iterator[tuple[Point, Token]]:
    for token in source.tokens:
        if token.type in NUMBERS and "e" in token.lower():
            yield Point.EXPONENT, token


def _in_mps(source: Source, record: Record) -> Iterator[tuple[Point, Token]]:
    first = source.tokens[0]
    if first.type in _HEADER_POINTS["mps"]:
        yield _HEADER_POINTS["mps"][first.type], first
    if first.type == "TITLE":
        yield from ((Point.SENSE_BEFORE_NAME, h) for h in source.headers if h.type == "OBJSENSE")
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
    yield from (
        (Point.REPEATED_TERM, factors[0]) for factors in source.repeats if len(factors) == 1
    )
    yield from _in_lp_constants(source, record)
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
                Point.LP_QUADRATIC if source.section == "OBJECTIVE" else Point.LP_QUADRATIC_ROW,
                token,
            )
    for first, second in pairwise(tokens):
        if point := _in_lp_pair(first, second, touching=not source.gap(first, second)):
            yield point, second


def _in_lp_constants(source: Source, record: Record) -> Iterator[tuple[Point, Token]]:
    ends = [leaves(term)[-1] for term in terms_of(record)]
    constants = [last for last in ends if last.type == "NUMBER" and last.strip("0.")]
    in_objective = source.section == "OBJECTIVE"
    if constants:
        yield Point.CONSTANT if in_objective else Point.LEFT_CONSTANT, constants[0]
    if constants and in_objective and constants[0] is not ends[-1]:
        yield Point.LEADING_CONSTANT, constants[0]


def _in_lp_row(source: Source) -> Iterator[tuple[Point, Token]]:
    first = source.tokens[0]
    if source.section == "LAZY":
        yield Point.LAZY_ROWS, first
    if first.type == "LABEL" and source.earlier_line("rows", first[:-1].rstrip(), first):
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
