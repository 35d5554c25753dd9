"""What is known of one section while a file is read."""

from __future__ import annotations

from dataclasses import dataclass, field

from gmpy2 import mpq
from lark import Token

from optform.formats.document import offset
from optform.formats.parsing import Record, leaves
from optform.formats.siqp import layout


@dataclass
class Section:
    """A section's entries by their indices; a bound's index is its place."""

    label: str
    token: Token
    count: Token | None = None
    seen: int = 0
    entries: dict[tuple[int, ...], mpq] = field(default_factory=dict)
    strays: list[tuple[int, Token]] = field(default_factory=list)  # out of range, by field
    repeats: list[Record] = field(default_factory=list)
    unnatural: list[Token] = field(default_factory=list)
    broken: bool = False
    resumed: int = 0  # where reading went on after the latest syntax error
    by_line: bool | None = None  # whether most of its lines hold one entry each

    @property
    def width(self) -> int:
        """How many numbers an entry has."""
        return len(layout.RANGES[self.label]) + 1

    @property
    def start(self) -> int:
        """Where the entries start in the text."""
        last = self.count or self.token
        return offset(last) + len(last)

    def forget_from(self, position: int) -> None:
        """Drop what was read out of step."""
        self.entries.clear()
        self.unnatural = [bound for bound in self.unnatural if offset(bound) < position]
        self.strays = [stray for stray in self.strays if offset(stray[1]) < position]
        self.repeats = [entry for entry in self.repeats if offset(leaves(entry)[-1]) < position]
