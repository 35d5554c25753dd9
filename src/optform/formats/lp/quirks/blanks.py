"""Where solvers need a blank or a line break in LP, or take none."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from optform.formats.dialects import Point
from optform.formats.lp.quirks.scan import QUIRKS, Scan
from optform.formats.quirks import Place

_TERM_ENDS = "NAME NUMBER SQUARE RSQB HALF"


@QUIRKS("a sign that touches the term before it; fails: gurobi cbc")
def _joined_sign(scan: Scan) -> Iterable[Place]:
    return scan.joints(_TERM_ENDS, "SIGN")


@QUIRKS("a sense without blanks round it; fails: gurobi cbc")
def _joined_sense(scan: Scan) -> Iterator[Place]:
    yield from scan.joints(f"{_TERM_ENDS} FIRST_SIDE", "SENSE")
    yield from (token - 1 for token in scan.joints("SENSE", "SIDE NAME NUMBER SIGN"))


@QUIRKS(Point.JOINED_NUMBER)
def _joined_number(scan: Scan) -> Iterable[Place]:
    return scan.joints("NUMBER", "NAME")


@QUIRKS("a number joined to a name that starts with `e`; refuses: glpk")
def _joined_to_e(scan: Scan) -> Iterable[Place]:
    return (token for token in scan.joints("NUMBER", "NAME") if scan.text(token)[0] in "eE")


@QUIRKS("no blank after a colon; fails: cbc")
def _joined_label(scan: Scan) -> Iterator[Place]:
    yield from scan.joints("LABEL", "NAME NUMBER SIGN SENSE LSQB FIRST_SIDE")
    yield from scan.joints("SOS_KIND", "LABEL")


@QUIRKS("no blank before a comment; fails: cbc")
def _joined_comment(scan: Scan) -> Iterator[Place]:
    text = scan.parsed.written
    for comment in scan.parsed.comments():
        if text[comment.start - 1 : comment.start].strip():
            yield scan.parsed.span(comment)


@QUIRKS("a bracket, a `*` or an arrow without blanks round it; fails: gurobi")
def _joined_operator(scan: Scan) -> Iterator[Place]:
    yield from scan.joints("SIGN", "LSQB")
    yield from scan.joints("LSQB STAR ARROW", "NAME NUMBER SIGN RSQB")
    yield from scan.joints("NAME SQUARE SIDE", "RSQB STAR ARROW")


@QUIRKS("a blank after `^`; refuses: scip")
def _spaced_caret(scan: Scan) -> Iterable[Place]:
    return (token for token in scan.select(("SQUARE",)) if not scan.touches(token))


@QUIRKS("a blank after the sign of a right side; fails: cbc")
def _spaced_side(scan: Scan) -> Iterable[Place]:
    return (t for t in scan.sides(in_bounds=False) if len(scan.text(t).split()) > 1)


@QUIRKS("a blank after the sign of a bound; refuses: gurobi")
def _spaced_bound(scan: Scan) -> Iterable[Place]:
    return (t for t in scan.sides(in_bounds=True) if len(scan.text(t).split()) > 1)


@QUIRKS("a tab after a blank or another tab; may_fail: cbc")
def _second_tab(scan: Scan) -> Iterable[Place]:
    found = re.finditer(r"[ \t]\t(?=[^\S\n]*+[^\s\\])", scan.parsed.written)
    return (scan.parsed.lines.span(*gap.span()) for gap in found)


@QUIRKS("a comment after a right side; refuses: glpk")
def _comment_after_side(scan: Scan) -> Iterable[Place]:
    follows, text = re.compile(r"[^\S\n]*+\\").match, scan.parsed.written
    return (row[-1] for row in scan.records("row") if follows(text, scan.parsed.end(row[-1])))


def _sharing_a_line(scan: Scan, rule: str) -> Iterator[int]:
    for above, record in pairwise(scan.records(rule)):
        if scan.parsed.lines.line_at(scan.parsed.end(above[-1]) - 1) == scan.parsed.line(record[0]):
            yield record[0]


@QUIRKS("a second row on a line; refuses: gurobi highs glpk; fails: cplex")
def _second_row(scan: Scan) -> Iterable[Place]:
    return _sharing_a_line(scan, "row")


@QUIRKS("a second bound on a line; refuses: gurobi highs; fails: cplex")
def _second_bound(scan: Scan) -> Iterable[Place]:
    return _sharing_a_line(scan, "bound")


@QUIRKS("a bound on two lines; fails: gurobi cplex")
def _broken_bound(scan: Scan) -> Iterable[Place]:
    line = scan.parsed.line
    return (bound[0] for bound in scan.records("bound") if line(bound[0]) != line(bound[-1]))


@QUIRKS("a byte order mark before a keyword; fails: cplex scip cbc")
def _mark_before_keyword(scan: Scan) -> Iterable[Place]:
    return scan.first_line() if scan.has_mark() and scan.parsed.written[0] not in "\\\n" else ()


@QUIRKS("a byte order mark; refuses: gurobi highs glpk")
def _mark(scan: Scan) -> Iterable[Place]:
    return scan.first_line() if scan.has_mark() else ()
