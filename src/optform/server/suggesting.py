"""Completion: the file's names and its grammar's keywords that go on from what has been typed."""

from __future__ import annotations

import re
from typing import NamedTuple

from optform.editing.symbols import Symbols
from optform.loading.detection import by_suffix
from optform.server.analysis import Analysis

_LONGEST_START = 200


class Completion(NamedTuple):
    """`kind` is `variable`, `row` or `keyword`."""

    text: str
    kind: str


def suggestions(analysis: Analysis, line: int, column: int) -> tuple[int, list[Completion]]:
    """The column at which the word before the cursor starts, and what it could become.

    Names may have brackets and signs, and keywords blanks, so the longest start that fits is taken.
    """
    before = analysis.lines[line - 1][: column - 1]
    every = _names(analysis.symbols, line, column) if analysis.symbols else []
    is_new = len(analysis.text.split(maxsplit=1)) < 2  # and so does not show its format yet
    format = analysis.format or (by_suffix(analysis.path) if is_new else None)
    if format and format.grammar:
        every += (Completion(word, "keyword") for word in format.grammar.keywords)
    folded = [suggestion.text.lower() for suggestion in every]
    offset = max(0, len(before) - _LONGEST_START)
    for start in re.finditer(r"(?<![^\W\d])(?=\S)|(?<![^\W\d])\Z", before[offset:]):
        prefix = before[offset + start.start() :].lower()
        if found := [s for s, text in zip(every, folded, strict=True) if text.startswith(prefix)]:
            return offset + start.start() + 1, list(dict.fromkeys(found))
    return len(before) + 1, []


def _names(symbols: Symbols, line: int, column: int) -> list[Completion]:
    """Without the one that is only being typed."""
    typed = {m.key for m in symbols.at(line, column) if len(symbols.uses(m.key)) == 1}
    names = ((symbols.name_of(key), key[0]) for key in symbols.known() if key not in typed)
    return [Completion(name, kind) for name, kind in names if name]
