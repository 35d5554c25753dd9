"""Where sections, records and lists seem to start and end, judging by the words alone.

Counts decide what a file means. This only decides what to say, and where to go on, when a count or
a record is wrong, so nothing here may make a right file fail.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from optform.formats.vipr.words import Words

SECTIONS = ("VER", "VAR", "INT", "OBJ", "CON", "RTP", "SOL", "DER")
LISTED_IN = {
    "variable": "VAR",
    "integer": "INT",
    "constraint": "CON",
    "solution": "SOL",
    "derivation": "DER",
}

# Words that are looked at are held in memory.
_FARTHEST = 1 << 20
_SENSES = ("L", "G", "E")
_INNER_WORDS = frozenset(
    {*_SENSES, "U", "OBJ", "{", "}", "global"}
    | {"asm", "lin", "rnd", "uns", "sol", "weak", "incomplete"}
)

is_numeric = re.compile(r"[+-]?\.?[0-9]").match
"""Whether a word starts like a number."""


def is_natural(word: str) -> bool:
    """Whether a word is a count or an index."""
    return word.isascii() and word.isdigit()


def global_mark_follows(words: Words) -> bool:
    """Whether the next word is the mark `global`, and not the name of the next derivation."""
    return words.peek() == "global" and not (words.peek(1) in _SENSES and is_numeric(words.peek(2)))


def sections_after(keyword: str) -> tuple[str, ...]:
    """The sections that come later than this one."""
    return SECTIONS[SECTIONS.index(keyword) + 1 :]


_SECOND_WORD: dict[str, Callable[[str], object]] = {
    "VER": is_numeric,
    "OBJ": ("min", "max").__contains__,
    "RTP": ("infeas", "range").__contains__,
}
_LATER = {kind: sections_after(keyword) for kind, keyword in LISTED_IN.items()}
_LATER["costs"] = sections_after("OBJ")


class Outline:
    """Looks ahead in the words, and takes none. A `kind` is a record's rule in the grammar."""

    def __init__(self, words: Words) -> None:
        self.words = words

    def word(self, place: int) -> str:
        """The word at a place, or nothing past the end of the file."""
        return self.words.peek(place - self.words.at)

    def starts_section(self, place: int, keywords: tuple[str, ...]) -> bool:
        """Whether one of these headers is at the place, in whatever case."""
        keyword = self.word(place).upper()
        return keyword in keywords and bool(
            _SECOND_WORD.get(keyword, is_natural)(self.word(place + 1))
        )

    def next_section(self, place: int, keywords: tuple[str, ...]) -> int | None:
        """The first place from this one on that has one of these headers, even a faulty one."""
        for here in range(place, place + _FARTHEST):
            if not (word := self.word(here)):
                break
            if word.upper() in keywords and (
                self.starts_section(here, keywords) or self._starts_line(here)
            ):
                return here
        return None

    def starts_record(self, kind: str, place: int) -> bool:
        """Whether the words at the place start as a record of this kind does."""
        first, second, third = (self.word(place + ahead) for ahead in range(3))
        if kind == "integer":
            return is_natural(first)
        if kind == "solution":
            return is_natural(second) and (is_natural(third) if second != "0" else bool(third))
        return kind != "costs" and second in _SENSES and bool(is_numeric(third))

    def has_record(self, kind: str, remaining: int | None) -> bool:
        """Whether a list goes on, when its count says that `remaining` more records follow."""
        here = self.words.at
        if not (word := self.words.peek()):
            return False
        if word.upper() in _LATER[kind] and self.starts_section(here, _LATER[kind]):
            return remaining is not None and remaining > 0 and self._is_name(kind, remaining)
        if remaining != 0:
            return True
        if kind in ("variable", "integer"):
            end = self.next_section(here, _LATER[kind])
            return end is not None and end > here and self.word(end) == _LATER[kind][0]
        return self.starts_record(kind, here)

    def _is_name(self, kind: str, remaining: int) -> bool:
        """Whether what looks like a header is a name, such as a variable `INT` before one `7`."""
        peek = self.words.peek
        if kind == "variable":
            return peek(remaining) == "INT" if remaining <= _FARTHEST else peek() != "INT"
        if kind == "solution":
            empty = not peek(1).strip("0")
            return bool(peek(2) if empty else is_natural(peek(2))) and peek(3) not in _SENSES
        return False

    def solutions_fit(self, remaining: int) -> bool:
        """Whether DER comes after this many more solutions, going by their counts."""
        ahead, peek = 0, self.words.peek
        for _ in range(remaining):
            count = peek(ahead + 1).lstrip("0") or peek(ahead + 1)
            if not is_natural(count) or len(count) > 9:
                return False
            ahead += 2 + 2 * int(count)
        return peek(ahead) == "DER"

    def list_length(self, kind: str, count: int) -> int | None:
        """How many words follow the count at this place, if it is plain where they end."""
        end, by_line = count + 1, kind == "solution" and bool(is_numeric(self.word(count - 1)))
        while is_numeric(word := self.word(end)) or (kind == "derivation" and word in ("L", "U")):
            if (by_line and self._starts_line(end)) or (
                kind == "constraint" and self.starts_record(kind, end)
            ):
                return end - count - 1
            end += 1
        if kind == "derivation":
            closed = word in ("{", "}")
        elif self.starts_record("constraint", end):
            # After the objective or a solution, the last numbers are what is left of a header.
            closed = kind == "constraint"
        else:
            closed = bool(word) and (
                self._starts_line(end) or self.starts_section(end, _LATER[kind])
            )
        return end - count - 1 if closed else None

    def next_record(self, kind: str, start: int, fault: int) -> int:
        """Where to go on after the record at `start`, whose first wrong word is at `fault`."""
        place, in_bounds = start + 1, False
        while word := self.word(place):
            # A local bound, `L 0 4 1`, would pass for the sense and right side of a row.
            in_bounds = word in ("weak", "{") or (
                in_bounds and bool(word in ("L", "U") or is_numeric(word) or place == fault)
            )
            if self.starts_section(place, _LATER[kind]) or (
                not in_bounds and self._resumes(kind, start, fault, place)
            ):
                break
            place += 1
        return place

    def _resumes(self, kind: str, start: int, fault: int, place: int) -> bool:
        word = self.word(place)
        named = not is_numeric(word) and word not in _INNER_WORDS
        if kind == "integer":
            return self._starts_line(place) or (place > fault and is_natural(word))
        if kind == "solution":
            if self._starts_line(place):
                return named or bool(is_numeric(self.word(start)))
            return named and place > fault and not self._starts_line(start)
        # The next record may be faulty too, and then only its name gives it away.
        return self.starts_record(kind, place) or (
            named and place > fault and self._starts_line(place)
        )

    def _starts_line(self, place: int) -> bool:
        piece = self.words.piece(place)
        return piece.first == place and piece.column == 1
