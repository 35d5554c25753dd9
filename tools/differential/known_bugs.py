"""Faults of the solvers themselves. docs/dialects.md lists them."""

from __future__ import annotations

import re
from pathlib import Path

KNOWN_BUGS = [
    (
        "highs",
        "lp",
        r"(?m)^ (?:bin|gen|end|min|st|bounds)$",
        "HiGHS writes a variable that is named as a keyword, and then takes it for one",
    ),
    ("cbc", "lp", r"(?m)^OBJROW.* (?:st|subject)\b", "CBC does the same with `st` and `subject`"),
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
"""The solver, the format, what shows in a file, and what goes wrong."""


def known_bug(solver: str, path: Path) -> str:
    text = path.read_bytes().decode("latin-1")
    for culprit, format, sign, bug in KNOWN_BUGS:
        if (culprit, f".{format}") == (solver, path.suffix) and re.search(sign, text):
            return bug
    return ""
