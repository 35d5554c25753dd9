"""Faults of the solvers themselves. docs/dialects.md lists them."""

from __future__ import annotations

import re
from pathlib import Path

_KEYWORD = r"(?i)[-+0-9] (?:bin|gen|int|end|min|st|bounds|subject)\s"
KNOWN_BUGS = [
    (
        "own file",
        "lp",
        _KEYWORD,
        "Each solver may write a variable that is named as a keyword, and then take it for one",
    ),
    (
        "own file",
        "lp",
        r"(?m)^ \w+-\w+:",
        "SCIP may write a row's name with a `-` in it, and then take that for a sum",
    ),
    (
        "cbc",
        "lp",
        r"[\x80-\xff]",
        "CBC may make two variables of a name that is not ASCII, depending on the other names",
    ),
    (
        "cbc",
        "mps",
        r"(?m)^RHS\s*\n(?: .*\n)*? {12}",
        "After a second RHS set, CBC also skips the next section",
    ),
]
"""The solver or the comparison, the format, what shows in a file, and what goes wrong."""


def known_bug(what: str, solver: str, path: Path) -> str:
    text = path.read_bytes().decode("latin-1")
    for culprit, format, sign, bug in KNOWN_BUGS:
        if culprit in (what, solver) and f".{format}" == path.suffix and re.search(sign, text):
            return bug
    return ""
