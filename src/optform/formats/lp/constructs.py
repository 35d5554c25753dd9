"""What has one plain meaning in LP, so that the reader passes it, but which not every solver reads."""

from __future__ import annotations

import re
from collections.abc import Iterator

from optform.formats.dialects import Point
from optform.formats.lp.writer import NAMES
from optform.formats.source import Source
from optform.syntax.parsed import ParsedFile
from optform.syntax.token import Token

_SECTIONS = {"SEMI": Point.LP_SEMICONTINUOUS, "SOS": Point.LP_SOS, "LAZY": Point.LAZY_ROWS}


def contested(source: Source) -> Iterator[tuple[Point, Token]]:
    parsed = source.parsed
    yield from ((point, parsed.token(token)) for point, token in _in_records(parsed))
    yield from (
        (Point.REPEATED_TERM, parsed.token(r[0])) for r in source.built.repeats if len(r) == 1
    )
    yield from ((Point.LP_FRACTION, token) for token in source.numbers("/"))
    yield from (
        (Point.BRACKET_NAME, parsed.token(t)) for t in parsed.select(("NAME", "LABEL"), "[")
    )
    reserved = set(filter(re.compile(NAMES.reserved).match, parsed.lexer.words[1:]))
    for token in parsed.select(("NAME",)) if reserved else ():
        if (name := parsed.text(token)) in reserved:
            yield (
                Point.EXPONENT_NAME if re.match(r"[eE](?![nN])", name) else Point.KEYWORD_NAME,
                parsed.token(token),
            )
    for token in parsed.select(("SENSE", "ARROW", "STAR", "CIRCUMFLEX")):
        kind = parsed.kind(token)
        if kind == "CIRCUMFLEX" and parsed.end(token) < parsed.start(token + 1):
            yield Point.SPACED_CARET, parsed.token(token + 1)
        elif kind == "STAR" and parsed.kind(token - 1) == "NUMBER":
            yield Point.STAR, parsed.token(token)
        elif kind == "ARROW" or parsed.text(token) == "==":
            yield (
                Point.LP_INDICATOR if kind == "ARROW" else Point.DOUBLE_EQUALS,
                parsed.token(token),
            )
    yield from (
        (Point.JOINED_NUMBER, parsed.token(t)) for t in parsed.select(("NAME",), touching="NUMBER")
    )
    yield from (
        (Point.NO_SPACES, parsed.token(t))
        for t in parsed.select(("SIGN", "SENSE"), touching="NAME")
    )


def _in_records(parsed: ParsedFile) -> Iterator[tuple[Point, int]]:
    section, labels, objective = "", set(), range(0)
    for record in range(parsed.record_count()):
        rule, first, stop = parsed.rule(record), parsed.first(record), parsed.stop(record)
        section = parsed.kind(first) if rule == "header" else section
        if rule in ("listed", "sos_set", "row") and section in _SECTIONS:
            yield _SECTIONS[section], first
        if rule == "row" and parsed.kind(first) == "LABEL":
            if (name := parsed.text(first)[:-1].rstrip()) in labels:
                yield Point.LP_REPEATED_ROW, first
            labels.add(name)
            first += 1
        if rule == "row" and parsed.kind(first) == "FIRST_SIDE":
            yield Point.RANGED_ROW, first
        objective = range(first, stop) if rule == "objective" else objective
    for token in parsed.select(("LSQB",)):
        yield Point.LP_QUADRATIC if token in objective else Point.LP_QUADRATIC_ROW, token
        if parsed.text(token - 1) == "-":
            yield Point.NEGATED_BRACKET, token
