"""Read an answer, whichever solver wrote it. Most are named `.sol`, so only the content tells."""

from __future__ import annotations

import re
from collections.abc import Container

from optform.answers.answer import Answer
from optform.answers.readers import highs, highs_pretty, moi, pairs
from optform.answers.readers.text_lines import lines_of
from optform.diagnostics import Code, Span
from optform.formats.reading import Reading

# A name may start with a bracket too, but then a number follows it on the line. Comments and a
# Markdown fence are no JSON, but it is the JSON reader that can say so.
_JSON = re.compile(r'(?>(?:\s*+(?://|/\*|```|#).*+)*)\s*+(?![^\s":,]++[ \t]++[-+.0-9])[{\[]')


def read_answer(text: str, reading: Reading, names: Container[str] = ()) -> Answer:
    """The answer in a file's text. `names` are the variables that it may list."""
    if _JSON.match(text):
        return moi.read(text, reading)
    lines = lines_of(text)
    if not lines:
        help = "check that the solver has written its solution"
        raise reading.error(Code.UNKNOWN_FORMAT, Span(1), "the file is empty", help=help)
    if highs.recognises(lines):
        return highs.read(lines, reading)
    if highs_pretty.recognises(lines):
        return highs_pretty.read(lines, reading)
    return pairs.read(lines, reading, names)
