"""Fixed MPS, whose names may contain blanks."""

from __future__ import annotations

import re

SHIELD = "\ue000"
"""Stands for a blank inside a name, so that blanks can separate fields. It is a private character."""

_NAME_FIELDS = (slice(4, 12), slice(14, 22), slice(39, 47))
# Columns 1, 4, 13-14, 23-24, 37-39 and 48-49 are blank.
_LAYOUT = re.compile(r" (.{2}) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_ENTRY = re.compile(r"(?m)^ .*\S.*|^[A-Za-z]+")


def shielded(text: str) -> str:
    """The text with the blanks inside names shielded, if it is fixed MPS and has any."""
    if not _has_spaced_names(text):
        return text
    return _ENTRY.sub(lambda entry: _shield(entry[0]), text)


def unshielded(name: str) -> str:
    """A name as the file has it."""
    return name.replace(SHIELD, " ")


def _has_spaced_names(text: str) -> bool:
    """Whether every entry keeps to the columns, and some name has a blank that is no separator."""
    section, spaced = "", False
    for entry in _ENTRY.finditer(text):
        line = entry[0]
        if line[0] != " ":
            section = line.upper()
            if section == "ENDATA":
                break
        elif section in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS") and "'MARKER'" not in line:
            fields = _LAYOUT.fullmatch(line.partition(" $")[0].ljust(61))
            if fields is None:
                return False
            kind, first, second, value, third, other = map(str.strip, fields.groups())
            needed = (
                [first]
                if section == "ROWS"
                else [second]
                if section == "BOUNDS"
                else [second, value]
            )
            if (
                not all(needed)
                or " " in value + other
                or bool(kind) != (section in ("ROWS", "BOUNDS"))
            ):
                return False
            if section == "BOUNDS" and not value and kind.upper() not in ("FR", "MI", "PL", "BV"):
                return False
            spaced = spaced or " " in first or " " in second or " " in third
    return spaced


def _shield(line: str) -> str:
    if line[0] != " " or not _LAYOUT.fullmatch(line.partition(" $")[0].ljust(61)):
        return line
    end = len(line.partition(" $")[0])
    for field in _NAME_FIELDS:
        name = line[:end][field].strip()
        line = (
            line[: field.start]
            + line[field].replace(name, name.replace(" ", SHIELD))
            + line[field.stop :]
        )
    return line
