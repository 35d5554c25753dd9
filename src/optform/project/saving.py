"""Change a file's text, and nothing else about it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from importlib import import_module

from optform.diagnostics import Edit, Fix
from optform.formats.streams import COMPRESSORS, Input, open_output


def save_like(source: Input, path: str, text: str) -> None:
    """Write text with the compression, the encoding and the line ends that the source has."""
    encoding = "latin-1" if _is_latin_1(source, path, text) else source.encoding
    with open_output(path, source.compression, encoding, source.newline) as out:
        out.write("\ufeff" * bool(source.mark) + text)


def _is_latin_1(source: Input, path: str, text: str) -> bool:
    """Bytes that are not UTF-8 are read as Latin-1, so only the file itself can tell."""
    if text.isascii() or max(text) > "\xff" or source.mark or source.encoding != "utf-8":
        return False
    if path == "-" or not os.path.isfile(path):  # a pipe cannot be read again
        return False
    opener = import_module(COMPRESSORS.get(source.compression, "io"))
    with opener.open(path, "rt", encoding="utf-8", errors="surrogateescape") as file:
        return any(re.search("[\udc80-\udcff]", line) for line in file)


def apply_fixes(text: str, fixes: Iterable[Fix]) -> tuple[str, int]:
    """The text after those of the fixes that do not touch an earlier one, and their number."""
    starts = [0]
    for line in text.split("\n"):
        starts.append(starts[-1] + len(line) + 1)

    def extent(edit: Edit) -> tuple[int, int, str]:
        start, end = (starts[min(line, len(starts)) - 1] + column - 1 for line, column in edit[:2])
        return start, end, edit.text

    parts, reached, count = [], -1, 0
    for edits in sorted(sorted(map(extent, fix.edits)) for fix in fixes):
        if edits[0][0] <= reached:
            continue
        count += 1
        for start, end, replacement in edits:
            parts += [text[max(reached, 0) : start], replacement]
            reached = end
    return "".join([*parts, text[max(reached, 0) :]]), count
