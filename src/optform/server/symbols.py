"""What each name or index in a file stands for, and where else it occurs."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from lark import Token

from optform.formats.document import line_of
from optform.formats.reading import Observer

MOST_TERMS = 24
"""A longer sum is cut in a description."""

Key = tuple[str, object]
"""A kind of thing, such as `variable` or `row`, and its name or index."""


class Mention(NamedTuple):
    """A stretch of a line that stands for something. A variable's bounds and type `define` it."""

    line: int
    column: int
    end_column: int
    key: Key
    defines: bool


class Symbols(Observer):
    """A subclass notes mentions as the file is read, and says what the keys mean."""

    def __init__(self) -> None:
        self._by_line: dict[int, list[Mention]] = defaultdict(list)
        self._by_key: dict[Key, list[Mention]] = defaultdict(list)

    def describe(self, key: Key) -> str | None:
        """What something is, in the model's terms, if that is known."""
        return None

    def note(
        self, token: Token, key: Key, defines: bool = False, length: int | None = None
    ) -> None:
        """Note that a token, or its first `length` characters, stands for something."""
        column = token.column or 1
        mention = Mention(line_of(token), column, column + (length or len(token)), key, defines)
        self._by_line[mention.line].append(mention)
        self._by_key[key].append(mention)

    def at(self, line: int, column: int) -> list[Mention]:
        """What is under the cursor, or else just before it."""
        mentions = self._by_line.get(line, [])
        under = [m for m in mentions if m.column <= column < m.end_column]
        return under or [m for m in mentions if m.end_column == column]

    def uses(self, key: Key) -> list[Mention]:
        """Every mention of something."""
        return self._by_key.get(key, [])

    def definitions(self, key: Key) -> list[Mention]:
        """Where something is defined; for a variable without bounds, where it is first named."""
        return [mention for mention in self.uses(key) if mention.defines] or self.uses(key)[:1]
