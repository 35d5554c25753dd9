"""The layout of MPS: the fixed columns, widened for the whole file if a name or a number needs it."""

from __future__ import annotations

import re

from lark import Token

from optform.formats.document import line_of, offset
from optform.formats.mps.fixed import unshielded
from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Observer
from optform.formatter.page import Page, column_width

_KEYWORDS = ("ROW_TYPE", "BOUND_TYPE", "SOS_KIND", "IF", "MARKER", "MARKER_TYPE", "DIRECTION")
_NUMBER = re.compile(r"[-+]?\.?[0-9]")

Entry = tuple[str, str, str, str, str, str, str]
"""The type, two names, a value, another name and value, and the remark."""


class MpsLayout(Observer):
    """Holds the entries until the widths are known."""

    def __init__(self, text: str, format: str) -> None:
        self._text = text
        self._lines: list[str | Entry] = []
        self._position = 0
        self._header_line = 0

    def record(self, record: Record) -> None:
        tokens = tokens_of(record)
        passed = self._text[self._position : offset(tokens[0])].split("\n")
        self._lines += passed[bool(self._position) : -1]
        self._position = offset(tokens[-1]) + len(tokens[-1])
        words = [token.upper() if token.type in _KEYWORDS else token.value for token in tokens]
        if record.data == "header":
            word, *rest = tokens[0].split(None, 1)
            self._lines.append(f"{word.upper():13} {''.join(rest)}")
            self._header_line = line_of(tokens[0])
        # CPLEX reads `OBJSENSE MAX` differently, so moving the word would change the model there.
        elif line_of(tokens[0]) == self._header_line:
            self._lines[-1] = f"{str(self._lines[-1]).rstrip()} {words[0]}"
        else:
            remark = words.pop() if tokens[-1].type == "REMARK" else ""
            cells = [*_cells(str(record.data), tokens[0], words), "", "", "", "", ""]
            self._lines.append((cells[0], cells[1], cells[2], cells[3], cells[4], cells[5], remark))

    def text(self) -> str:
        """The formatted file. What follows `ENDATA` is kept as it is."""
        entries = [line for line in self._lines if not isinstance(line, str)]
        first = max(8, column_width((entry[1] for entry in entries if entry[2]), 32))
        name = max(
            8, column_width((cell for entry in entries for cell in (entry[2], entry[4])), 32)
        )
        value = max(
            12, column_width((cell for entry in entries for cell in (entry[3], entry[5])), 24)
        )
        page = Page()
        for line in self._lines:
            if not isinstance(line, str):
                kind, a, b, x, c, y, remark = line
                line = f" {kind:2} {a:{first}}  {b:{name}}  {x:>{value}}   {c:{name}}  {y:>{value}}"
                line = f"{line.rstrip()} {remark}"
            page.add(unshielded(line))
        return page.text().rstrip("\n") + self._text[self._position :].rstrip() + "\n"


def _cells(kind: str, first: Token, words: list[str]) -> list[str]:
    """Put an entry's words in their fields. A set's name that is left out leaves its field blank."""
    if kind == "marker":
        return ["", words[0], words[1], "", words[2]]
    if kind == "sides" and first.type != "SET":
        return ["", "", *words]
    if kind == "bound":
        valued = words[0] not in ("FR", "MI", "PL", "BV") and _NUMBER.match(words[-1])
        return [words[0], *[""] * (len(words) == (3 if valued else 2)), *words[1:]]
    return words if first.type in _KEYWORDS and kind != "direction" else ["", *words]
