"""A VIPR file as a stream of words, of which only a few lines are held at a time."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from optform.diagnostics import Span
from optform.formats.vipr.syntax import VIPR

COMMENT = re.compile(VIPR.tables.patterns["COMMENT"])
_WORD = re.compile(r"\S+")
_LAST_GAP = re.compile(r"(?s).*\s")
_LONGEST_PIECE = 1 << 20


class Piece(NamedTuple):
    """A line, or a part of a very long one. `first` is the place of its first word."""

    first: int
    line: int
    column: int
    text: str


class Words:
    """`buffer[at]` is the next word. Places in the buffer hold until `release` is called."""

    def __init__(self, chunks: Iterator[str], with_comments: bool = False) -> None:
        self.buffer: list[str] = []
        self.at = 0
        self.pieces: list[Piece] = []
        self._source = _pieces(chunks)
        self.comments: list[tuple[int, int, str]] | None = [] if with_comments else None
        self._last = Piece(0, 1, 1, "")
        self._commented_line = 0
        self._columns: tuple[Piece | None, list[int]] = (None, [])

    def restart(self, chunks: Iterator[str], line: int, column: int, passed: int) -> None:
        """Go on with other text, which starts at this position, after its first `passed` words."""
        self.buffer, self.pieces, self._commented_line = [], [], 0
        self._source, self.at = _pieces(chunks, line, column), passed
        self.peek()

    def more(self) -> bool:
        """Add the next line's words to the buffer, unless the file has ended."""
        passed: list[tuple[int, str]] = []
        for line, column, text in self._source:
            if line == self._commented_line:
                continue
            code = text
            if "%" in text and (comment := COMMENT.search(text)):
                code, self._commented_line = text[: comment.start()], line
                if self.comments is not None:
                    passed.append((line, comment[0]))
            if words := code.split():
                self._keep(passed, line)
                self._last = Piece(len(self.buffer), line, column, text)
                self.pieces.append(self._last)
                self.buffer += words
                return True
        self._keep(passed, 0)
        return False

    def _keep(self, passed: list[tuple[int, str]], line: int) -> None:
        if passed and self.comments is not None:
            self.comments += [(own, line or own, text) for own, text in passed]

    def peek(self, ahead: int = 0) -> str:
        """A word that is yet to be taken, or nothing if the file ends before it."""
        while self.at + ahead >= len(self.buffer):
            if not self.more():
                return ""
        return self.buffer[self.at + ahead]

    def release(self) -> None:
        """Let go of the lines whose words have all been taken."""
        if self.at == len(self.buffer):
            self.buffer, self.pieces, self.at = [], [], 0
        elif self.at * 2 > len(self.buffer) and (passed := self._piece_index(self.at)):
            kept = self.pieces[passed:]
            cut = kept[0].first
            self.pieces = [piece._replace(first=piece.first - cut) for piece in kept]
            self.buffer, self.at = self.buffer[cut:], self.at - cut

    def piece(self, place: int) -> Piece:
        """The line that holds the word at a place."""
        return self.pieces[self._piece_index(place)]

    def line_end(self, place: int) -> int:
        """The place after the last word of the line that holds this one."""
        following = self._piece_index(place) + 1
        return self.pieces[following].first if following < len(self.pieces) else len(self.buffer)

    def position(self, place: int) -> tuple[int, int]:
        """The line and the column of the word at a place."""
        piece = self.piece(place)
        if self._columns[0] is not piece:
            self._columns = piece, [word.start() for word in _WORD.finditer(piece.text)]
        return piece.line, piece.column + self._columns[1][place - piece.first]

    def span(self, place: int) -> Span:
        """The span of the word at a place, or of the end of the file."""
        if place >= len(self.buffer):
            _, line, start, text = self._last
            column = start + len(text.rstrip())
            return Span(line, column, column + 1, text, start)
        piece, (line, column) = self.piece(place), self.position(place)
        return Span(line, column, column + len(self.buffer[place]), piece.text, piece.column)

    def _piece_index(self, place: int) -> int:
        return bisect_right(self.pieces, place, key=lambda piece: piece.first) - 1


def _pieces(
    chunks: Iterator[str], line: int = 1, column: int = 1
) -> Iterator[tuple[int, int, str]]:
    """Each line with its number and first column; a very long one in parts, cut at blanks."""
    rest = ""
    for chunk in chunks:
        *whole, rest = (rest + chunk).split("\n")
        for text in whole:
            yield line, column, text
            line, column = line + 1, 1
        if len(rest) > _LONGEST_PIECE and (comment := COMMENT.search(rest)):
            rest = rest[: comment.start() + _LONGEST_PIECE // 2]  # nothing reads further into it
        if len(rest) > _LONGEST_PIECE and (part := _LAST_GAP.match(rest)):
            yield line, column, part[0]
            column, rest = column + part.end(), rest[part.end() :]
    yield line, column, rest
