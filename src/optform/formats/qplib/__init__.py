"""QPLIB, the format of the library of quadratic programs."""

import re

from optform.formats.format import Format
from optform.syntax.grammar import Grammar

_WORDING = {
    "NUMBER": "a number",
    "TITLE": "the problem's name",
    "KINDS": "three letters such as `QCL`",
    "DIRECTION": "`minimize`, `maximize`",
    "LINE_END": "the end of the line",
    **dict.fromkeys(["WORD", "REMARK", "$END"], ""),
}
QPLIB = Grammar(
    "qplib", "title kinds direction entry", _WORDING, "", "", "COMMENT REMARK", "LINE_END"
)


def _starts_like(head: str) -> bool:
    lines = re.findall(r"(?m)^[ \t]*+([^\s#!%]++)", head[:4096])[:3]
    if len(lines) < 3 or not QPLIB.match("KINDS", lines[1]):
        return False
    return lines[2].isdigit() or bool(QPLIB.match("DIRECTION", lines[2]))


FORMAT = Format(
    "qplib",
    "QPLIB",
    (".qplib",),
    QPLIB,
    rank=9,
    starts_like=_starts_like,
    names_make_variables=False,
)
