"""Which format a file is in: by its suffix, else by its content."""

from __future__ import annotations

import os
import re

from optform.diagnostics import Code, Diagnostic, InputError, Severity, listed
from optform.formats.compression import COMPRESSORS
from optform.formats.format import Format
from optform.formats.streams import Input
from optform.formats.table import FORMATS, format_named

_STRANGERS = {
    "an lp_solve model": r"(?im)^[ \t]*(?:m(?:in|ax)(?:imi[sz]e)?[ \t]*:[^;]*;|/\*)",
    "an Answer Set Programming file": r"(?m):-|^[ \t]*#(?:show|const|include)\b|^%|(?:\)|^[a-z]\w*)\.[ \t]*$",
    "AMPL or MathProg data": r"(?m)^[ \t]*(?:param|set|data)\b[^\n]*(?::=|;)",
    "a table of numbers": r"\A[-+.,;0-9eE\s]*[0-9][-+.,;0-9eE\s]*\Z",
    "a Git LFS pointer": r"\Aversion \S*git-lfs",
}


def by_suffix(path: str) -> Format | None:
    """The format that a file's name says, with or without a compressor's suffix."""
    stem, suffix = os.path.splitext(path.lower())
    name = stem if suffix in COMPRESSORS else path.lower()
    return next((entry for entry in FORMATS.values() if name.endswith(entry.suffixes)), None)


def by_content(head: str) -> Format | None:
    """The format that a text starts like. Where two start alike, `identify` tells them apart."""
    return next((entry for entry in FORMATS.values() if entry.starts_like(head)), None)


def stranger(head: str) -> str | None:
    """What a file that is in none of our formats looks like."""
    # A file with a slip in its first word is still ours, although `c1:-x` or `st.` may look foreign.
    has_header = any(f.has_header and f.has_header(head[:8192]) for f in FORMATS.values())
    if has_header or by_content(head):
        return None
    text = "\n".join(line.partition("\\")[0] for line in head[:8192].split("\n"))
    return next((what for what, pattern in _STRANGERS.items() if re.search(pattern, text)), None)


def shows_a_keyword(format: Format, head: str) -> bool:
    """Whether a file that nobody has asked for by name can be taken to be in its suffix's format."""
    return format.has_keyword is None or bool(format.has_keyword(head))


def recognise(source: Input) -> Format | None:
    """The format of a file, or `None` if it is something else."""
    named = by_suffix(source.name)
    if named is None:
        return by_content(source.head)
    doubtful = named.has_header and not named.starts_like(source.head)
    return None if doubtful and stranger(source.head) else named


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
