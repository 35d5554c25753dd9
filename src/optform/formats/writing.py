"""What the writers share."""

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from optform.ir.numbers import spelt


class Style(NamedTuple):
    """The choices in an LP or MPS file that leave the model as it is, but that a solver minds."""

    exponents: bool = True  # else `1e-9` is written as a fraction, and `1e15` in full
    semi_integer_bound: str = "SC"


USUAL = Style()


class Spellings(dict[mpq, str]):
    """Values recur, so each is spelt once."""

    def __init__(self, style: Style = USUAL) -> None:
        self._exponents = style.exponents

    def __missing__(self, value: mpq) -> str:
        if len(self) > 50_000:
            self.clear()
        text = spelt(value)
        text = self[value] = text if self._exponents or "e" not in text else str(value)
        return text


def section(header: str, lines: Iterator[str]) -> Iterator[str]:
    """The lines under their header, or nothing if there are none."""
    if (first := next(lines, None)) is not None:
        yield header
        yield first
        yield from lines
