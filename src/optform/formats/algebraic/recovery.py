"""Where the records of LP and PIP start and end, in text that does not parse."""

from __future__ import annotations

import re
from collections.abc import Iterator

from optform.formats.algebraic.syntax import HEADER, LABEL
from optform.formats.document import DocumentReader

# Few files need these patterns, so they are compiled when first used.
_HEADER_LINE = rf"[^\S\n]*+{HEADER}"
_RECORD_LINE = rf"[^\S\n]*+(?:{HEADER}|{LABEL})"
_CONTINUATION = r"(?i)\s*+(?:[<>=*^]|[+-](?!\s*+(?:[0-9.]|inf)[\w.+-]*+\s*+[<>=]))"


def is_header(line: str) -> bool:
    """Whether these words are a keyword and nothing else."""
    return re.fullmatch(HEADER, line) is not None


def continues_sum(text: str, position: int) -> bool:
    """Whether an operator comes next, other than the sign of a lower bound."""
    return re.compile(_CONTINUATION).match(text, position) is not None


def has_sense(code: str) -> bool:
    """Whether the text compares anything, if only with a typographic sign."""
    return any(sign in code for sign in "<>=≤≥")


def starts_line(reader: DocumentReader, position: int) -> bool:
    """Whether only blanks precede the position on its line."""
    return not reader.text[reader.line_start(position) : position].strip()


def code_of(reader: DocumentReader, position: int) -> str:
    """The line that has this position, without its comment."""
    return next(_lines(reader.text, reader.line_start(position)), (0, ""))[1]


def label_start(reader: DocumentReader, position: int) -> int:
    """Where a label starts, if an open record has taken it for a variable, up to this colon."""
    start = reader.line_start(position)
    label = re.compile(rf"[^\S\n]*+({LABEL})(?!:)").match(reader.text, start)
    taken = label and label.start(1) < position < label.end() and last_code(reader, start)
    return label.start(1) if label and taken else position


def last_code(reader: DocumentReader, line_start: int, floor: int | None = None) -> str:
    """The open record's last line before this one, without the comment."""
    return _last_line(reader, line_start, reader.record_start if floor is None else floor)[1]


def record_end(reader: DocumentReader, position: int) -> int:
    """Where the open record's text ends, before the line with this position."""
    start, code = _last_line(reader, reader.line_start(position), reader.record_start)
    return start + len(code)


def breaks_off(reader: DocumentReader, position: int) -> bool:
    """Whether a new record starts the line here, while the one before it is still open."""
    start = reader.line_start(position)
    if not starts_line(reader, position) or not (last := last_code(reader, start)):
        return False
    return (
        position >= len(reader.text)
        or re.compile(_RECORD_LINE).match(reader.text, start) is not None
        or (reader.section != "OBJECTIVE" and last[-1] in "<>=")
        or reader.section == "BOUNDS"
    )


def lacks_rows_header(reader: DocumentReader, position: int) -> bool:
    """Whether the line here is a row, though the objective's section has not been closed."""
    if reader.section != "OBJECTIVE":
        return False
    start, code = reader.line_start(position), code_of(reader, position)
    if re.match(_HEADER_LINE, code) or last_code(reader, start).endswith(tuple("+-*^[")):
        return False
    above = last_code(reader, start, floor=0).strip()
    is_row = has_sense(code) or (starts_line(reader, position) and re.match(LABEL, code.lstrip()))
    return bool(is_row and above and not is_header(above))


def lacks_sos_header(reader: DocumentReader, position: int) -> bool:
    """Whether the line here starts a set, in another section of an LP file."""
    if reader.section in ("", "OBJECTIVE", "SOS") or reader.grammar.name != "lp":
        return False
    return re.match(rf"(?i)\s*+(?:{LABEL})?\s*+s[12]\s*+::", code_of(reader, position)) is not None


def next_record(reader: DocumentReader, position: int) -> int:
    """Where to go on after an error. The rest of a long sum will pass for a new one."""
    text, start = reader.text, reader.line_start(position)
    if breaks_off(reader, position):
        return start
    lines = _lines(text, start)
    last = next(lines)[1]
    if not reader.section:
        return next((at for at, code in lines if re.match(_HEADER_LINE, code)), len(text))
    record = re.sub(r"\\.*", "", text[min(reader.record_start, start) : start]) + last
    depth, compared = record.count("[") - record.count("]"), has_sense(record)
    in_sum = reader.section in ("OBJECTIVE", "ROWS", "LAZY")
    for at, code in lines:
        if not code:
            continue
        dangling = compared and last.endswith(tuple("+-*^<>="))
        bracketed = depth > 0 and not compared
        unfinished = in_sum and (dangling or bracketed or code.lstrip()[0] in "*^/]")
        if not unfinished or re.match(_RECORD_LINE, code):
            return at
        depth += code.count("[") - code.count("]")
        last, compared = code, compared or has_sense(code)
    return len(text)


def _lines(text: str, start: int) -> Iterator[tuple[int, str]]:
    """Each line from here on: where it starts, and its text without the comment."""
    while (end := text.find("\n", start)) >= 0:
        yield start, text[start:end].partition("\\")[0].rstrip()
        start = end + 1


def _last_line(reader: DocumentReader, end: int, floor: int) -> tuple[int, str]:
    while end > floor:
        start = max(floor, reader.line_start(end - 1))
        if code := reader.text[start:end].partition("\\")[0].rstrip():
            return start, code
        end = start
    return floor, ""
