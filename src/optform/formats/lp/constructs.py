"""What has one plain meaning in LP, so that the reader passes it, but which not every solver reads."""

from __future__ import annotations

import re
from collections.abc import Iterator

from optform.formats.dialects import Point
from optform.formats.lp.writer import NAMES
from optform.formats.source import Source
from optform.syntax.parsed import ParsedFile

_SECTIONS = {"SEMI": Point.LP_SEMICONTINUOUS, "SOS": Point.LP_SOS, "LAZY": Point.LAZY_ROWS}


def contested(source: Source) -> Iterator[tuple[Point, int]]:
    parsed, select = source.parsed, source.parsed.select
    yield from _in_records(parsed)
    yield from ((Point.REPEATED_TERM, term[0]) for term in source.built.repeats if len(term) == 1)
    yield from ((Point.LP_FRACTION, token) for token in source.numbers("/"))
    yield from ((Point.BRACKET_NAME, token) for token in select(("NAME", "LABEL"), "["))
    reserved = set(filter(re.compile(NAMES.reserved).match, parsed.lexer.words[1:]))
    for token in select(("NAME",)) if reserved else ():
        if (name := parsed.text(token)) in reserved:
            like_exponent = re.match(r"[eE](?![nN])", name)
            yield Point.EXPONENT_NAME if like_exponent else Point.KEYWORD_NAME, token
    for token in select(("SENSE", "ARROW", "STAR", "CIRCUMFLEX")):
        kind = parsed.kind(token)
        if kind == "CIRCUMFLEX" and parsed.end(token) < parsed.start(token + 1):
            yield Point.SPACED_CARET, token + 1
        elif kind == "STAR" and parsed.kind(token - 1) == "NUMBER":
            yield Point.STAR, token
        elif kind == "ARROW" or parsed.text(token) == "==":
            yield Point.LP_INDICATOR if kind == "ARROW" else Point.DOUBLE_EQUALS, token
    yield from ((Point.JOINED_NUMBER, token) for token in select(("NAME",), touching="NUMBER"))
    yield from ((Point.NO_SPACES, token) for token in select(("SIGN", "SENSE"), touching="NAME"))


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
