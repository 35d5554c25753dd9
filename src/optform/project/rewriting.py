"""Change a file's text, and nothing else about it."""

from __future__ import annotations

from collections.abc import Iterable

from optform.diagnostics import Edit, Fix
from optform.formats.streams import Input, open_output


def save_like(source: Input, path: str, text: str) -> None:
    """Write text with the compression, the encoding and the line ends that the source has."""
    with open_output(path, source.compression, source.encoding, source.newline) as out:
        out.write("\ufeff" * bool(source.mark) + text)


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
