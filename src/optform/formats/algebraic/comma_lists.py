"""A line such as `x, y >= 0`, which is how bounds are written on paper."""

from __future__ import annotations

import re

from optform.diagnostics import Code, Fix, InputError
from optform.formats.reading import Reading
from optform.syntax.parsed import ParsedFile

_NAME = r"[^\W\d][^\s,<>=:+*^-]*+"
_SIDE = r"[+-]?\s*+(?:[0-9.][\w.]*+|inf\w*+)"
_LINE = (
    rf"(?i)(\s*+(?:{_SIDE}\s*+[<>=]++\s*+)?)({_NAME}(?>(?:\s*+,\s*+{_NAME})+))"
    rf"(\s*+[<>=]++\s*+{_SIDE}|\s++free)\s*+"
)


def comma_list(parsed: ParsedFile, reading: Reading, position: int) -> InputError | None:
    """The error for the line at a position, if it limits a list of variables."""
    start = parsed.lines.line_start(position)
    if not (found := re.fullmatch(_LINE, parsed.code(start, parsed.lines.line_end(position)))):
        return None
    span = parsed.lines.span(start + found.start(2), start + found.end(2))
    text = f"{found[3]}\n{found[1]}".join(name.strip() for name in found[2].split(","))
    fix = Fix.replacing(span, text, safe=False)._replace(title="give each a line of its own")
    message, help = "a comma does not make a list", "state each variable by itself"
    return reading.error(Code.COMMA_LIST, span, message, help=help, fix=fix)
