"""What the writers share."""

from collections.abc import Iterator

from gmpy2 import mpq

from optform.ir.numbers import spelt


class Spellings(dict[mpq, str]):
    """Values recur, so each is spelt once."""

    def __missing__(self, value: mpq) -> str:
        if len(self) > 50_000:
            self.clear()
        text = self[value] = spelt(value)
        return text


def section(header: str, lines: Iterator[str]) -> Iterator[str]:
    """The lines under their header, or nothing if there are none."""
    if (first := next(lines, None)) is not None:
        yield header
        yield first
        yield from lines
