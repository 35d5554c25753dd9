"""The layout of VIPR: one record a line, with names, senses and sides aligned.

A record is never wrapped, because some of VIPR's own tools read a derivation as one line.
"""

from __future__ import annotations

from collections import deque

from lark import Token

from optform.formats.document import line_of
from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Observer
from optform.formatter.page import Page, column_width, filled

_ROWS = ("constraint", "derivation")
_LISTS = ("variable", "integer")
_LONGEST_RUN = 1000


class CertificateLayout(Observer):
    """Collects a run of records of one kind, and lays it out when it ends."""

    def __init__(self, text: str, format: str) -> None:
        self._page = Page()
        self._comments: deque[tuple[int, int, str]] = deque()
        self._kind = ""
        self._run: list[list[str]] = []  # a record's cells, and then its comment
        self._line = 0

    def comment(self, line: int, column: int, text: str) -> None:
        self._comments.append((line, column, text))

    def record(self, record: Record) -> None:
        tokens, kind = [token for token in tokens_of(record) if token], str(record.data)
        first, last = line_of(tokens[0]), line_of(tokens[-1])
        self._take_comments(first)
        if first > self._line + 1:
            self._flush()
            self._page.add("")
        # A comment within a record moves to a line of its own before it.
        self._take_comments(last, own_line=True)
        if kind != self._kind or (len(self._run) >= _LONGEST_RUN and kind not in _LISTS):
            self._flush()
        self._kind, self._line = kind, last
        head = [token.value for token in tokens[:3]] if kind in _ROWS else []
        self._run.append(
            [*head, _joined(tokens[len(head) :], kind in (*_ROWS, "costs", "solution")), ""]
        )

    def text(self) -> str:
        """The formatted file."""
        self._take_comments(10**18)
        self._flush()
        return self._page.text()

    def _take_comments(self, before: int, own_line: bool = False) -> None:
        while self._comments and self._comments[0][0] < before:
            line, _, text = self._comments.popleft()
            if line == self._line and self._run and not own_line:
                self._run[-1][-1] = f"  {text}"
                continue
            self._flush()
            if line > self._line + 1 and not own_line:
                self._page.add("")
            self._page.add(text)
            self._line = line

    def _flush(self) -> None:
        run, self._run = self._run, []
        if self._kind in _ROWS:
            names, sides = (column_width((cells[k] for cells in run), 20) for k in (0, 2))
            self._page.extend(
                f"{n:{names}} {sense} {side:>{sides}}  {rest}{c}" for n, sense, side, rest, c in run
            )
        elif self._kind in _LISTS:
            words: list[str] = []
            for place, (word, comment) in enumerate(run, 1):
                words.append(word)
                if comment or place == len(run):
                    *lines, last = filled(words)
                    self._page.extend([*lines, last + comment])
                    words = []
        else:
            self._page.extend(map("".join, run))


def _joined(tokens: list[Token], grouped: bool) -> str:
    parts, in_bounds, before = [], False, ""
    for token in tokens:
        in_bounds = token.type == "SIDE" or (in_bounds and token.type != "RBRACE")
        opens_pair = token.type == "INDEX" and before in ("COUNT", "VALUE") and not in_bounds
        opens_part = token.type == "SIDE" or (token.type == "LBRACE" and before != "WEAK")
        parts.append(f" {token}" if grouped and (opens_pair or opens_part) else token.value)
        before = token.type
    return " ".join(parts)
