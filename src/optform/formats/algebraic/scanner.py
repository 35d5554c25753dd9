"""The fast way through the rows, bounds and lists of LP and PIP.

It takes records that are written in the usual way, and that call for no remark. Anything else is a
`ValueError` or a `KeyError`, and is left to the grammar.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from gmpy2 import mpq

from optform.formats.algebraic.sums import Sums
from optform.formats.algebraic.syntax import HEADER
from optform.formats.algebraic.transformer import Transformer
from optform.formats.reading import INFINITY, MINUS_INFINITY
from optform.ir.model import Constraint

_SKIP = r"(?:\s++|\\[^\n]*+)*+"
_LABEL = r"(?:([^\s:\\<>=]++)[ \t]*+:)?+"
_SIDE = r"[ \t]*+([^\s\\]++)[ \t]*+(?:\\[^\n]*+)?\n"
_ROW = re.compile(rf"{_SKIP}(){_LABEL}([^<>=\\:]*+)(<=?|=<|>=?|=>|==?){_SIDE}")
# Looking for one character is many times quicker. What it passes over is vetted as a sum.
_USUAL_ROW = re.compile(rf"{_SKIP}(){_LABEL}([^=]{{0,999}}) ([<>]?=) {_SIDE}")
_OBJECTIVE = re.compile(_SKIP + _LABEL)
_NEXT_HEADER = re.compile(rf"\n(?=[ \t]*+[A-Za-z])(?=[ \t]*+{HEADER})")
_LINE = re.compile(r"([^\n\\]*+)[^\n]*+\n")
_CONTINUED = re.compile(rf"{_SKIP}[<>=]")
_INFINITE = {f"{sign}{word}": sign for sign in ("", "+", "-") for word in ("inf", "infinity")}


class Scanner:
    """Adds to the reader's model what its grammar would. `as_name` is no header, but a name."""

    def __init__(self, reader: Transformer, as_name: int) -> None:
        self.reader = reader
        self.text = reader.text
        self._as_name = as_name
        self._sums = Sums(reader)
        self._number = self._sums.numbers.__getitem__
        self._known = self._sums.names.known
        self._refused_until = 0

    def scan(self, position: int, line: int) -> int:
        """Take what is plain in the current section, and return the position after it."""
        section, names = self.reader.section, self._sums.names
        if position < self._refused_until:
            return position
        if section == "OBJECTIVE":
            records = self._objective(position)
        elif section in ("ROWS", "LAZY"):
            records = self._rows(position, line)
        elif section in ("BOUNDS", "GENERAL", "BINARY", "SEMI"):
            records = self._lines(position, line)
        else:
            return position
        names.catch_up()
        try:
            for reached in records:
                position = reached
                names.keep()
        except (ValueError, KeyError):
            self._sums.undo()
        return position

    def _objective(self, position: int) -> Iterator[int]:
        start, end = _OBJECTIVE.match(self.text, position), _NEXT_HEADER.search(self.text, position)
        if not (start and end and start.end() <= end.start() and self._is_header(end.end())):
            return
        self._refused_until = end.start()
        objective, constant = self._sums.read(self._code(start.end(), end.start()), halved=True)
        if constant and self.reader.reading.dialect:
            raise ValueError
        model = self.reader.model
        model.objective, model.constant, model.objective_name = objective, constant, start[1] or ""
        yield end.start()

    def _code(self, start: int, end: int) -> str:
        return re.sub(r"\\.*", "", self.text[start:end])

    def _is_header(self, position: int) -> bool:
        """Whether the grammar would close the objective at this line."""
        terminals = ("ROWS", "BOUNDS", "GENERAL", "BINARY", "END")
        patterns = (self.reader.grammar.lark.get_terminal(name).pattern for name in terminals)
        return position != self._as_name and any(
            re.compile(pattern.to_regexp()).match(self.text, position) for pattern in patterns
        )

    def _rows(self, position: int, line: int) -> Iterator[int]:
        text, append = self.text, self.reader.model.constraints.append
        lazy, dialect = self.reader.section == "LAZY", self.reader.reading.dialect
        counted = position
        while found := _USUAL_ROW.match(text, position) or _ROW.match(text, position):
            _, name, left, sense, right = found.groups("")
            side = self._number(right)
            body, constant = self._sums.read(left, False)
            if not MINUS_INFINITY < side < INFINITY or (constant and dialect):
                raise ValueError
            if constant:
                side -= constant
            start, position = found.start(1), found.end()
            line, counted = line + text.count("\n", counted, start), start
            lower, upper = None if "<" in sense else side, None if ">" in sense else side
            append(Constraint(name, body, lower, upper, None, lazy, line))
            yield position

    def _lines(self, position: int, line: int) -> Iterator[int]:
        reader = self.reader
        if reader.reading.dialect and reader.section == "GENERAL":
            return
        while found := _LINE.match(self.text, position):
            # A line is tried once, however many records the grammar then finds on it.
            words, position = found[1].split(), found.end()
            self._refused_until = position - 1
            if reader.section != "BOUNDS":
                for index in list(map(self._known, words)):
                    reader.enlist(index, line)
            elif words:
                self._bound(words, position, line)
            line += 1
            if words:
                yield position - 1

    def _bound(self, words: list[str], end: int, line: int) -> None:
        low = high = ""
        match words:
            case [low, "<=", name, "<=", high]:
                pass
            case [name, "<=" | ">=" | "=" as sense, value] if name in self.reader.columns:
                low, high = "" if sense == "<=" else value, "" if sense == ">=" else value
            case [low, "<=", name] if not _CONTINUED.match(self.text, end):
                pass
            case [name, "free" | "Free" | "FREE"]:
                low, high = "-inf", "inf"
            case _:
                raise ValueError
        variable = self.reader.model.variables[self._known(name)]
        if (low and variable.lower_line) or (high and variable.upper_line):
            raise ValueError
        lower = self._side(low, "-") if low else None
        if high:
            variable.upper, variable.upper_line = self._side(high, "+"), line
        if low:
            variable.lower, variable.lower_line = lower, line

    def _side(self, word: str, open_towards: str) -> mpq | None:
        if word[-1] in "fFyY":
            sign = _INFINITE[word.lower()] or "+"
        elif MINUS_INFINITY < (value := self._number(word)) < INFINITY:
            return value
        elif self.reader.reading.dialect:
            raise ValueError
        else:
            sign = "-" if value < 0 else "+"
        if sign != open_towards:
            raise ValueError
        return None
