"""Which format a file is in: by its suffix, else by its content."""

from __future__ import annotations

import os
import re

from optform.diagnostics import Code, Diagnostic, InputError, Severity, listed
from optform.formats.streams import COMPRESSORS, Input
from optform.formats.table import FORMATS, Format, format_named

_SIQP = r"\s*+(?:[0-9]++\s++){%d}[uUlLℓ]\s"
_SIGNATURES = {
    "vipr": r"(?:\s|%[^\n]*+)*+(?i:VER)\s++[0-9]",
    "siqp": _SIQP % 4,
    "smiqp": _SIQP % 6,
    "mof": r'(?s)\s*+\{(?=.*"(?:variables|major|constraints)")',
    "mps": r"(?i)(?:\s|\*[^\n]*+)*+(?=NAME\b|ROWS\b|OBJSENSE\b|OBJNAME\b)(?s:.*?)(?m:^)\s*ROWS\s",
    "lp": r"(?i)(?:\s|\\[^\n]*+)*+(?:m(?:in|ax)(?:imi[sz]e|imum)?|subject\s+to|s\.t\.|st)(?![^\s\\])(?!\s*:)",
}
# An LP file with a slip in its first word is still one, although `c1:-x` or `st.` may look foreign.
_LP_SECTION = r"(?im)^[ \t]*(?:subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?|bounds|end)[ \t]*$"
_STRANGERS = {
    "an lp_solve model": r"(?im)^[ \t]*(?:m(?:in|ax)(?:imi[sz]e)?[ \t]*:[^;]*;|/\*)",
    "an Answer Set Programming file": r"(?m):-|^[ \t]*#(?:show|const|include)\b|^%|(?:\)|^[a-z]\w*)\.[ \t]*$",
    "AMPL or MathProg data": r"(?m)^[ \t]*(?:param|set|data)\b[^\n]*(?::=|;)",
    "a table of numbers": r"\A[-+.,;0-9eE\s]*[0-9][-+.,;0-9eE\s]*\Z",
    "a Git LFS pointer": r"\Aversion \S*git-lfs",
}
_ALGEBRAIC = r"(?im)^[ \t]*(?:m(?:in|ax)(?:imi[sz]e|imum)?|subject\s+to|s\.?t\.?|bounds|end)(?![^\s\\])|\A\s*\\"
# Logic programs, pip's requirements, MetaPost's pictures and WMI's classes have these suffixes too.
# A file of ours shows one of its keywords, whatever slips it has.
SHARED_SUFFIXES = {
    "lp": _ALGEBRAIC,
    "pip": _ALGEBRAIC,
    "mps": r"(?im)^[ \t]*(?:NAME|ROWS|COLUMNS|ENDATA)(?!\S)|\A\s*\*",
    "mof": r"\A\s*\{",
}


def by_suffix(path: str) -> Format | None:
    """The format that a file's name says, with or without a compressor's suffix."""
    stem, suffix = os.path.splitext(path.lower())
    name = stem if suffix in COMPRESSORS else path.lower()
    return next((entry for entry in FORMATS.values() if name.endswith(entry.suffixes)), None)


def by_content(head: str) -> Format | None:
    """The format that a text starts like. PIP starts like LP; `identify` tells them apart."""
    return next((FORMATS[n] for n, pattern in _SIGNATURES.items() if re.match(pattern, head)), None)


def stranger(head: str) -> str | None:
    """What a file that is in none of our formats looks like."""
    if by_content(head):
        return None
    text = re.sub(r"\\[^\n]*", "", head[:8192])
    if re.search(_LP_SECTION, text):
        return None
    return next((what for what, pattern in _STRANGERS.items() if re.search(pattern, text)), None)


def shows_a_keyword(format: Format, head: str) -> bool:
    """Whether a file that nobody has asked for by name can be taken to be in its suffix's format."""
    return re.search(SHARED_SUFFIXES.get(format.name, ""), head) is not None


def recognise(source: Input) -> Format | None:
    """The format of a file, or `None` if it is something else."""
    named = by_suffix(source.name)
    if named is None:
        return by_content(source.head)
    # Other tools have files named `.lp` too.
    return None if named.name == "lp" and stranger(source.head) else named


def detect(source: Input, name: str | None = None) -> Format:
    """The format with the given name, else that of the file."""
    found = format_named(name) if name else recognise(source)
    if not source.head.strip():
        message, help = "the file is empty", "check the step that was to write it"
    elif found:
        return found
    elif what := stranger(source.head):
        message = f"this looks like {what}, which optform does not read"
        help = "lp_solve can write MPS, with -wfmps" if "lp_solve" in what else "check the path"
    else:
        message = "neither the file's name nor its content shows its format"
        help = f"optform reads {listed(FORMATS)}; name one with --from"
    raise InputError(
        Diagnostic(Code.UNKNOWN_FORMAT, Severity.ERROR, message, source.name, help=help)
    )
