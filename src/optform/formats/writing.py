"""What the writers share."""

from collections.abc import Callable, Iterator

from gmpy2 import mpq

from optform.ir.numbers import spelt

Spell = Callable[[mpq], str]


def without_exponent(value: mpq) -> str:
    """The value exactly, and without an exponent: exact SCIP works those out in floating point."""
    text = spelt(value)
    return str(value) if "e" in text else text


class Spellings(dict[mpq, str]):
    """Values recur, so each is spelt once."""

    def __init__(self, spell: Spell = spelt) -> None:
        self._spell = spell

    def __missing__(self, value: mpq) -> str:
        if len(self) > 50_000:
            self.clear()
        text = self[value] = self._spell(value)
        return text


def section(header: str, lines: Iterator[str]) -> Iterator[str]:
    """The lines under their header, or nothing if there are none."""
    if (first := next(lines, None)) is not None:
        yield header
        yield first
        yield from lines
