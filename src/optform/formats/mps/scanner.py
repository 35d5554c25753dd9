"""The fast way through the entries of MPS. One that calls for any remark is left to the grammar."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NoReturn

from gmpy2 import mpq

from optform.formats.mps.bounds import DIRECTIONS, WITHOUT_VALUE
from optform.formats.mps.syntax import QUADRATIC_SECTIONS
from optform.formats.mps.transformer import CONTESTED_SPELLINGS, Transformer
from optform.formats.reading import INFINITY, MINUS_INFINITY, Numbers

_MARKERS: dict[tuple[str, ...], bool] = {
    ("'MARKER'", "'INTORG'"): True,
    ("'MARKER'", "'INTEND'"): False,
}
# These start a section even when more follows on their line.
_HEADER_WORDS = frozenset(
    [
        "QCMATRIX",
        "QSECTION",
        "OBJSENSE",
        "OBJSENS",
        "OBJNAME",
        "CSECTION",
        "PWLOBJ",
        "PWLNAM",
        "PWLCON",
    ]
)


class Scanner:
    """Each method takes lines until one is not plain, and counts those it took in `taken`."""

    def __init__(self, reader: Transformer) -> None:
        self.reader = reader
        self.taken = 0
        reading = reader.reading
        marks = [mark for mark, point in CONTESTED_SPELLINGS.items() if reading.misreads(point)]
        self._numbers = Numbers(reading.limits, "|".join(marks) or "(?!)")

    def scan(self, position: int, line: int) -> int:
        """Take what is plain in the current section, and return the position after it."""
        section, text = self.reader.section, self.reader.text
        take = {
            "ROWS": self._rows,
            "COLUMNS": self._columns,
            "RHS": self._sides,
            "RANGES": self._sides,
            "BOUNDS": self._bounds,
            **dict.fromkeys(QUADRATIC_SECTIONS, self._products),
        }.get(section)
        if take is None:
            return position
        if text[position - 1] != "\n":  # the rest of the header's line
            position, line = text.index("\n", position) + 1, line + 1
        # Blocks start small, so that a file full of odd entries is not split again and again.
        size = 256
        while (end := text.find("\n", min(position + size, len(text) - 1))) >= position:
            lines, self.taken = text[position:end].split("\n"), 0
            with suppress(ValueError, KeyError):
                take(lines, line)
            if self.taken < len(lines):
                return position + sum(map(len, lines[: self.taken])) + self.taken
            position, line, size = end + 1, line + len(lines), min(2 * size, 1 << 16)
        return position

    def _entries(self, lines: list[str]) -> Iterator[list[str]]:
        for self.taken, text in enumerate(lines):
            if (fields := text.split()) and text[0] != "*":
                yield fields
        self.taken = len(lines)

    def _rows(self, lines: list[str], first_line: int) -> None:
        reader = self.reader
        for kind, name in self._entries(lines):
            if kind not in ("L", "G", "E") or name in reader.rows:
                return
            reader.add_row(kind, name, first_line + self.taken)

    def _columns(self, lines: list[str], first_line: int) -> None:
        while self.taken < len(lines):
            fields, end = _triples(lines, self.taken, len(lines))
            try:
                self._add_entries(fields)
            except (ValueError, KeyError):  # again, line by line, to stop at the one at fault
                for self.taken in range(self.taken, end):  # noqa: B020
                    self._add_entries(_triples(lines, self.taken, self.taken + 1)[0])
            self.taken = end
            if end < len(lines):
                name, *marker = lines[end].split()
                if _is_section(name):
                    return
                self.reader.marked = _MARKERS[tuple(marker)]
                self.taken += 1

    def _add_entries(self, fields: list[str]) -> None:
        """Add all the entries or none. Looking up a whole run at once is much quicker."""
        reader = self.reader
        columns, variables, marked = reader.columns, reader.model.variables, reader.marked
        rows = list(map(reader.entries.__getitem__, fields[1::3]))
        values = self._numbers.many(fields[2::3])
        reader.has_zeros |= not all(values)
        count = len(variables)
        index = count - 1
        current = variables[-1].name if variables and variables[-1].integer == marked else ""
        current = "" if _is_section(current) else current
        for done, (name, row, value) in enumerate(zip(fields[::3], rows, values, strict=True)):
            if name != current:
                if name in columns or (name[0] in "CPcp" and _is_section(name)):
                    self._undo(rows[:done], count)
                current, index = name, reader.add_column(name, marked)
            elif index in row:
                self._undo(rows[:done], count)
            row[index] = value

    def _undo(self, rows: list[dict[int, mpq]], count: int) -> NoReturn:
        for row in rows:
            row.popitem()
        variables = self.reader.model.variables
        while len(variables) > count:
            del self.reader.columns[variables.pop().name]
        raise ValueError

    def _sides(self, lines: list[str], first_line: int) -> None:
        reader, number = self.reader, self._numbers
        sides, chosen = reader.sides[reader.section], reader.sets[reader.section]
        for fields in self._entries(lines):
            name = fields.pop(0) if len(fields) % 2 else ""
            if name != chosen or len(fields) not in (2, 4) or _is_section(name or fields[0]):
                return
            pairs = {fields[0]: number[fields[1]], fields[-2]: number[fields[-1]]}
            if 2 * len(pairs) != len(fields):
                return
            for row, value in pairs.items():
                known = row in reader.rows and row != reader.objective_row and row[0] != "$"
                if not known or row in sides or not MINUS_INFINITY < value < INFINITY:
                    return
            for row, value in pairs.items():
                sides[row] = value, -1 if value < 0 else 1

    def _products(self, lines: list[str], first_line: int) -> None:
        columns, matrix = self.reader.columns, self.reader.matrix
        for first, second, word in self._entries(lines):
            place, value = (columns[first], columns[second]), self._numbers[word]
            if _is_section(first):
                return
            matrix[place] = matrix[place] + value if place in matrix else value

    def _bounds(self, lines: list[str], first_line: int) -> None:
        reader, number = self.reader, self._numbers
        chosen, variables = reader.sets["BOUNDS"], reader.model.variables
        for kind, name, column, *rest in self._entries(lines):
            direction, index, value = DIRECTIONS[kind], reader.columns[column], None
            if name != chosen or len(rest) != (kind not in WITHOUT_VALUE) or column[0] == "$":
                return
            if rest:
                value = number[rest[0]]
                if not MINUS_INFINITY < value < INFINITY or (kind in ("SC", "SI") and not value):
                    return
            variable = variables[index]
            if (direction <= 0 and variable.lower_line) or (direction >= 0 and variable.upper_line):
                return
            reader.bounds.set(kind, index, value, first_line + self.taken)


def _triples(lines: list[str], start: int, end: int) -> tuple[list[str], int]:
    """The column, row and value of each entry, in one list, and the line at which they stop."""
    triples: list[str] = []
    for place in range(start, end):
        fields = (text := lines[place]).split()
        if not fields or text[0] == "*":
            continue
        if len(fields) == 3 and fields[1][0] != "'":
            triples += fields
        elif len(fields) == 5 and fields[1][0] != "'" and fields[3][0] != "$":
            fields.insert(3, fields[0])
            triples += fields
        else:
            return triples, place
    return triples, end


def _is_section(word: str) -> bool:
    return word.upper() in _HEADER_WORDS
