"""The formatted text as it grows, with the comments and blank lines that belong between records."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

WIDTH = 100


class Page:
    """Lines of output. A run of blank lines becomes one, and none starts or ends the file."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, line: str) -> None:
        """Add a line, which may be blank."""
        line = line.rstrip()
        if line or (self.lines and self.lines[-1]):
            self.lines.append(line)

    def extend(self, lines: Iterable[str]) -> None:
        """Add several lines."""
        for line in lines:
            self.add(line)

    def text(self) -> str:
        """The whole file."""
        return "\n".join(self.lines).rstrip("\n") + "\n"


def filled(words: Iterable[str]) -> list[str]:
    """The words in as few lines as `WIDTH` allows."""
    lines: list[str] = []
    for word in words:
        if lines and len(lines[-1]) + len(word) < WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def column_width(cells: Iterable[str], widest: int) -> int:
    """The width that aligns a column. A cell wider than `widest` sticks out instead."""
    return max((len(cell) for cell in cells if len(cell) <= widest), default=0)


def right_aligned(rows: Sequence[Sequence[str]], widest: int = 24) -> list[str]:
    """Rows with equally many cells, each column flush right."""
    widths = [column_width(column, widest) for column in zip(*rows, strict=True)]
    return [" ".join(map(str.rjust, row, widths)) for row in rows]
