"""Fixed MPS, whose names may contain blanks."""

from __future__ import annotations

import re

from optform.formats.mps.syntax import WITHOUT_VALUE
from optform.syntax.parsed import ParsedFile

SHIELD = "\ue000"
"""Stands for a blank inside a name, so that blanks can separate fields. It is a private character."""

_NAME_FIELDS = (slice(4, 12), slice(14, 22), slice(39, 47))
_MOST_CANDIDATES = 50
# Columns 1, 4, 13-14, 23-24, 37-39 and 48-49 are blank.
_LAYOUT = r" (.{2}) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *"
_ENTRY = r"(?m)^ [^\S\n]*+\S.*|^[A-Za-z].*"
_ROW_HEADER = r"(?i)(QCMATRIX|QSECTION)( ++)(\S.*)"


def shielded(parsed: ParsedFile) -> str | None:
    """The text with the blanks inside names shielded, if it is fixed MPS and has any."""
    text, start = parsed.written, -1
    for _ in range(_MOST_CANDIDATES):
        if (start := parsed.find_line("SPACED_NAME", start + 1, len(text))) == len(text):
            break
        # A no-break space fills a column too.
        if _is_entry(parsed.match("SPACED_NAME", start).replace("\xa0", " ")):
            plain = text.replace("\xa0", " ")
            spaced = _has_spaced_names(plain)
            return re.sub(_ENTRY, lambda entry: _shield(entry[0]), plain) if spaced else None
    return None


def unshielded(name: str) -> str:
    """A name as the file has it."""
    return name.replace(SHIELD, " ")


def _fields(line: str) -> list[str] | None:
    """The six fields of a line that keeps to the columns."""
    found = re.fullmatch(_LAYOUT, line.partition(" $")[0].rstrip().ljust(61))
    return [field.strip() for field in found.groups()] if found else None


def _is_entry(line: str) -> bool:
    return any(_fits(_fields(line), section) for section in ("ROWS", "COLUMNS", "BOUNDS"))


def _fits(fields: list[str] | None, section: str) -> bool:
    """Whether these are the fields that an entry of the section needs."""
    if fields is None:
        return False
    kind, first, second, value, _, other = fields
    if " " in value + other or bool(kind) != (section in ("ROWS", "BOUNDS")):
        return False
    if section == "ROWS":
        return bool(first) and not second
    return bool(second and (value or kind.upper() in WITHOUT_VALUE))


def _has_spaced_names(text: str) -> bool:
    """Whether every entry keeps to the columns, and some name has a blank that is no separator.

    A few entries may be out of line, if more of them make no sense in free MPS.
    """
    section, spaced, not_free, not_fixed = "", False, 0, 0
    most_in_line = len(re.findall(r"\n .. ", text))  # only these can count as `not_free`
    for entry in re.finditer(_ENTRY, text):
        if not_fixed > most_in_line:
            return False
        line = entry[0]
        if line[0] != " ":
            section = line.split()[0].upper()
            if section == "ENDATA":
                break
        elif section in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS") and "'MARKER'" not in line:
            fields = _fields(line)
            if not fields or not _fits(fields, section):
                not_fixed += 1
            elif " " in fields[1] + fields[2] + fields[4]:
                count = len(line.partition(" $")[0].split())
                not_free += section == "ROWS" or (section == "COLUMNS" and count not in (3, 5))
                spaced = True
    return not_free > not_fixed or (spaced and not not_fixed)


def _shield(line: str) -> str:
    if header := re.fullmatch(_ROW_HEADER, line.rstrip()):
        return header[1] + header[2] + header[3].replace(" ", SHIELD) + line[header.end() :]
    # A short entry that is out of line may lie within the first field, and is no name.
    fields = _fields(line)
    if not fields or not (fields[2] or fields[3] or fields[0].upper() in ("N", "L", "G", "E")):
        return line
    end = len(line.partition(" $")[0])
    for field in _NAME_FIELDS:
        name = line[:end][field].strip()
        protected = line[field].replace(name, name.replace(" ", SHIELD))
        line = line[: field.start] + protected + line[field.stop :]
    return line
