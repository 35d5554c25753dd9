"""AMPL's NL, in its text form."""

import re

from optform.formats.format import Format
from optform.syntax.grammar import Grammar

_WORDING = {
    "NUMBER": "a number",
    "FORM": "`g`",
    "SEGMENT": "a segment's letter",
    "NODE": "a node such as `o2`",
    "LINE_END": "the end of the line",
    **dict.fromkeys(["STRING", "WORD", "$END"], ""),
}


def _starts_like(head: str) -> bool:
    return (
        re.match(r"\s*+[gb][0-9]*+[^\S\n]++[0-9][^\n]*+\s++[0-9]++[^\S\n]++[0-9]", head) is not None
    )


FORMAT = Format(
    "nl",
    "NL",
    (".nl",),
    Grammar("nl", "opening numbers segment node", _WORDING, names="", terminator="LINE_END"),
    rank=10,
    starts_like=_starts_like,
    has_keyword=lambda head: re.match(r"\s*+g[0-9]", head),  # Dutch texts have this suffix too
    has_layout=False,
    names_make_variables=False,
)
