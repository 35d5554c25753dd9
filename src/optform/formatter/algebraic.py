"""The layout of LP and PIP.

Rows and bounds are aligned within a paragraph, which a blank line or a header ends. A comment stays
after the same term, or on its own line before the same record.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from lark import Token

from optform.formats.algebraic.long_sums import MORE
from optform.formats.algebraic.syntax import HEADER
from optform.formats.document import offset
from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Observer
from optform.formatter.page import WIDTH, Page, column_width

_HEADERS = {
    "ROWS": "Subject To",
    "LAZY": "Lazy Constraints",
    "BOUNDS": "Bounds",
    "GENERAL": "General",
    "BINARY": "Binary",
    "SEMI": "Semi-Continuous",
    "SOS": "SOS",
    "END": "End",
}
_SENSES = {"<": "<=", "=<": "<=", ">": ">=", "=>": ">=", "==": "="}
_KEYWORD = rf"{HEADER}|(?i:subject|such|lazy|user|pwl(?:obj)?|scenario|g\.c\.)(?!\S)"
_WIDEST_LABEL = 24
_WIDEST_PADDING = 40


@dataclass(slots=True)
class _Item:
    """A record or a list, as pieces between which a line may break; or a comment's own line.

    A piece that starts with a backslash is a comment that ends its line, and one that starts with
    a line break is a comment with a line to itself.
    """

    kind: str
    label: str = ""
    pieces: list[str] = field(default_factory=list)
    follows_header: bool = False  # on the header's line


class AlgebraicLayout(Observer):
    """Collects each paragraph, and lays it out when it ends."""

    def __init__(self, text: str, format: str) -> None:
        self._text, self._caret = text, " ^" if format == "lp" else "^"
        self._page = Page()
        self._paragraph: list[_Item] = []
        self._position = 0
        self._ended = False

    def record(self, record: Record) -> None:
        tokens, kind = tokens_of(record), str(record.data)
        if kind == MORE:
            self._paragraph[-1].pieces += self._pieces(tokens, kind)
            return
        shares_line = "\n" not in self._text[self._position : offset(tokens[0])]
        self._between_records(offset(tokens[0]) + len(tokens[0]) - len(tokens[0].lstrip()))
        if kind == "header":
            self._flush()
            self._paragraph.append(_Item(kind, pieces=[_header(tokens[0])]))
            self._position, self._ended = (
                offset(tokens[0]) + len(tokens[0]),
                tokens[0].type == "END",
            )
            return
        last = self._paragraph[-1] if self._paragraph else _Item("")
        after_header = last.kind == "header"
        continues = (last.kind, kind) in (("listed", "listed"), ("sos_set", "member"))
        if not continues or last.pieces[-1][0] == "\\":
            self._paragraph.append(last := _Item("sos_set" if kind == "member" else kind))
            last.follows_header = shares_line and after_header and _is_like_keyword(tokens[0])
        if tokens[0].type == "LABEL" and kind != "member":
            last.label = tokens[0][:-1].rstrip() + ":"
            self._position = offset(tokens[0]) + len(tokens.pop(0))
        last.pieces += self._pieces(tokens, kind)

    def text(self) -> str:
        """The formatted file. What follows `End` is kept as it is."""
        rest = self._text[self._position :]
        if self._ended and re.sub(r"\\.*", "", rest).strip():
            self._flush()
            return self._page.text().rstrip("\n") + rest.rstrip() + "\n"
        self._between_records(len(self._text))
        self._flush()
        return self._page.text()

    def _between_records(self, start: int) -> None:
        """Take the comments and blank lines before a record."""
        first, *lines = self._text[self._position : start].split("\n")
        if self._position == 0:
            lines.insert(0, first)
        elif first.strip():
            self._paragraph[-1].pieces.append(first.strip())
        for number, line in enumerate(lines, 1):
            if line.strip():
                self._paragraph.append(
                    _Item("comment", "" if line[0] == "\\" else " ", [line.strip()])
                )
            elif number < len(lines):
                self._flush()
                self._page.add("")
        self._position = start

    def _pieces(self, tokens: list[Token], kind: str) -> Iterator[str]:
        """Terms with their signs, and a sense with its side."""
        piece, opening, joint = "", kind != MORE, ""
        for token, following in pairwise([*tokens, tokens[-1]] if tokens else ()):
            gap = self._text[self._position : offset(token)]
            self._position = offset(token) + len(token)
            splits = (
                token.type in ("SIGN", "SENSE", "RSQB") and not opening and piece[-1:] not in "+-"
            )
            if "\\" in gap or splits or (kind == "bound" and token.type != "SIDE"):
                yield from filter(None, [piece])
                yield from _comments(gap)
                piece = ""
            if opening and token == "+" and self._can_open(following):
                continue
            tight = not piece or joint == "always" or (joint == "number" and token.type == "NUMBER")
            piece += (
                self._caret if token == "^" else _spelt(token) if tight else f" {_spelt(token)}"
            )
            # A minus that subtracts stands apart; one that belongs to a number does not.
            unary = token.type == "SIGN" and (opening or len(piece) > 1)
            joint = "always" if token == "^" or kind == "member" else "number" if unary else ""
            opening = token.type in ("LSQB", "ARROW", "SENSE")
        yield from filter(None, [piece])

    def _can_open(self, token: Token) -> bool:
        """Whether a sum can start with the next token, without the plus before it."""
        commented = "\\" in self._text[self._position : offset(token)]
        return not commented and not _is_like_keyword(token)

    def _flush(self) -> None:
        items, self._paragraph = self._paragraph, []
        width = column_width(
            (item.label for item in items if item.kind != "comment"), _WIDEST_LABEL
        )
        bounds = _bound_lines([item for item in items if item.kind == "bound"])
        blocks = []
        for item in items:
            if item.kind == "comment":
                blocks.append([item.label + item.pieces[0]])
            elif item.kind == "header":
                blocks.append(["  ".join(item.pieces)])
            else:
                blocks.append(bounds.get(id(item)) or _wrapped(item, width))
        _align_senses(items, blocks)
        if len(items) > 1 and items[1].follows_header:
            blocks[0][0] += f" {blocks[1].pop(0).strip()}"
        self._page.extend(line for block in blocks for line in block)


def _is_like_keyword(word: str) -> bool:
    """At the start of a line, such a name could be taken for a header."""
    return re.match(_KEYWORD, word) is not None


def _comments(gap: str) -> Iterator[str]:
    for number, line in enumerate(gap.split("\n")):
        if "\\" in line:
            yield "\n" * bool(number) + line.strip()


def _spelt(token: Token) -> str:
    text = "".join(token.split())
    if token.type in ("FREE", "SOS_KIND"):
        return text.lower() if token.type == "FREE" else text.upper()
    return f"/ {text[1:]}" if token.type == "HALF" else _SENSES.get(text, text)


def _header(token: Token) -> str:
    word = token.strip().lower()
    if token.type == "OBJECTIVE":
        return "Maximize" if word.startswith("max") else "Minimize"
    # CPLEX reads `Integers` differently, so respelling it would change the model there.
    return word.title() if word.startswith("int") else _HEADERS[token.type]


def _wrapped(item: _Item, label_width: int) -> list[str]:
    start = f" {item.label:{label_width}} " if label_width or item.label else " "
    indent = " " * (min(len(start), _WIDEST_LABEL + 2) + (2 if item.kind != "listed" else 0))
    lines, fresh = [start], True
    for piece in item.pieces:
        if piece[0] in "\\\n":
            if piece[0] == "\\":
                lines[-1] = f"{lines[-1].rstrip()}  {piece}"
            else:
                lines[-1:] = [*filter(str.strip, lines[-1:]), indent + piece[1:]]
            lines.append(indent)
            fresh = True
        elif fresh:
            lines[-1], fresh = lines[-1] + piece, False
        elif len(lines[-1]) + len(piece) >= WIDTH and not _is_like_keyword(piece):
            lines.append(indent + piece)
        else:
            lines[-1] += f" {piece}"
    return [line for line in lines if line.strip()]


def _code(item: _Item) -> tuple[list[str], str]:
    """An item's pieces, and apart from them its last comment, with the blanks before it."""
    if item.pieces and item.pieces[-1][0] == "\\":
        return item.pieces[:-1], f"  {item.pieces[-1]}"
    return item.pieces, ""


def _align_senses(items: list[_Item], blocks: list[list[str]]) -> None:
    rows = []
    for item, block in zip(items, blocks, strict=True):
        if item.kind == "row" and len(block) == 1:
            pieces, comment = _code(item)
            rows.append((block, block[0][: -len(pieces[-1] + comment)], pieces[-1], comment))
    width = max((len(left) for _, left, _, _ in rows), default=0)
    if all(
        width + len(side) <= WIDTH and width - len(left) <= _WIDEST_PADDING
        for _, left, side, _ in rows
    ):
        for block, left, side, comment in rows:
            block[0] = f"{left:{width}}{side}{comment}"


def _bound_lines(items: list[_Item]) -> dict[int, list[str]]:
    """Bounds with their names in one column."""
    cells = {}
    for item in items:
        pieces, comment = _code(item)
        if not any(piece[0] in "\\\n" for piece in pieces):
            two_sided = len(pieces) > 2 and pieces[1] in ("<=", ">=", "=")
            lower, (name, *upper) = (pieces[:2], pieces[2:]) if two_sided else ([], pieces)
            cells[id(item)] = " ".join([*lower, ""]), name, " ".join(upper), comment
    widths = [column_width((row[k] for row in cells.values()), _WIDEST_PADDING) for k in (0, 1)]
    return {
        key: [f" {lower:>{widths[0]}}{name:{widths[1]}} {upper}".rstrip() + comment]
        for key, (lower, name, upper, comment) in cells.items()
    }
