"""Why an LP or a PIP file does not parse, where the cause is one that people often meet."""

from __future__ import annotations

import re

from optform.diagnostics import Code, Fix, InputError, quoted
from optform.formats.algebraic.syntax import misspelt_keyword
from optform.formats.document import DocumentReader

HEADER = (
    r"(?i:m(?:in|ax)(?:imi[sz]e|imum)?|subject\s+to|such\s+that|s\.t\.|st\.?|bounds?|gen(?:erals?)?"
    r"|int(?:egers?)?|bin(?:ary|aries)?|semi(?:s|-continuous)?|sos|lazy\s+constraints|end)(?![^\s\\])"
)
LABEL = r"[^\s:\\<>=]+[^\S\n]*:"

_HEADER = re.compile(HEADER)
_RECORD_START = re.compile(f"{HEADER}|{LABEL}")
_LONE_WORDS = re.compile(r"(?m)^[^\S\n]*([A-Za-z][A-Za-z -]{3,15}[A-Za-z])[^\S\n]*(?:\\.*)?$")
_CODE = re.compile(r"(?m)^[^\\\n]*[^\\\s]")

SHAPES = {
    "": "a model starts with `Minimize` or `Maximize`",
    "OBJECTIVE": "an objective looks like `cost: 2 x + 3 y`, and `Subject To` follows it",
    "ROWS": "a row looks like `name: 2 x + 3 y <= 4`",
    "LAZY": "a row looks like `name: 2 x + 3 y <= 4`",
    "BOUNDS": "a bound looks like `0 <= x <= 4`, `x >= 1`, `x = 2` or `x free`",
    "SOS": "a set looks like `name: S1:: x:1 y:2`",
    **dict.fromkeys(
        ["GENERAL", "BINARY", "SEMI"], "this section lists variables, with blanks between"
    ),
}


def diagnose(reader: DocumentReader, position: int, expected: set[str]) -> InputError | None:
    """The error at a position, if its cause can be named."""
    return (
        _misspelt_keyword(reader, position)
        or _unfinished(reader, position)
        or _misplaced(reader, position, expected)
    )


def starts_next_record(reader: DocumentReader, position: int) -> bool:
    """Whether a label or a header starts the line here, while a record is still open."""
    text = reader.text
    start = text.rfind("\n", 0, position) + 1
    rest = text[position : position + 400].lstrip(" \t")
    return bool(
        not text[start:position].strip()
        and (_RECORD_START.match(rest) or position >= len(text))
        and re.sub(r"\\.*", "", text[reader.record_start : start]).strip()
    )


def _misspelt_keyword(reader: DocumentReader, position: int) -> InputError | None:
    text = reader.lexed_text
    end = text.find("\n", position) + 1 or len(text)
    start = text.rfind("\n", 0, max(reader.record_start, position - 2000)) + 1
    for line in _LONE_WORDS.finditer(text, start, end):
        if line.start(1) >= reader.record_start and (keyword := misspelt_keyword(line[1])):
            span = reader.span_at(*line.span(1))
            return reader.reading.error(
                Code.MISSPELT_KEYWORD,
                span,
                f"{quoted(line[1])} is not a keyword",
                help=f"write `{keyword}`",
                fix=Fix.replacing(span, keyword),
            )
    return None


def _unfinished(reader: DocumentReader, position: int) -> InputError | None:
    """A record that breaks off is at fault where it ends, not where the next one starts."""
    if not starts_next_record(reader, position):
        return None
    start = reader.text.rfind("\n", 0, reader.record_start) + 1
    *_, last = _CODE.finditer(reader.text, start, position)
    span, ending = reader.span_at(last.end(), last.end() + 1), last[0][-1]
    if reader.section == "OBJECTIVE" and ending not in "+-*^[":
        if _HEADER.match(reader.text[position : position + 400].lstrip()) or "[" in last[0]:
            return None
        span, message = reader.found_at(position)[0], "a row starts, but `Subject To` is missing"
    elif ending in "+-*^[<>=":
        message = f"nothing follows the `{ending}`"
    elif reader.section in ("ROWS", "LAZY"):
        message = "the row ends without a sense and a right side"
    else:
        return None
    return reader.reading.error(Code.SYNTAX_ERROR, span, message, help=SHAPES[reader.section])


def _misplaced(reader: DocumentReader, position: int, expected: set[str]) -> InputError | None:
    span, found = reader.found_at(position)
    rest = reader.text[position : position + 400].partition("\n")[0].partition("\\")[0].strip()
    code, linear = Code.SYNTAX_ERROR, reader.grammar.name == "lp"
    in_row = reader.section in ("ROWS", "LAZY")
    if not rest:
        return None
    if re.match(r"(?i)[+-]?nan\b", rest):
        code, message = Code.BAD_NUMBER, "`nan` is not a number"
        help = "mend the program that wrote this file"
    elif rest[0] == ";":
        message, help = "a `;` ends this line, as in lp_solve's format", "remove it"
    elif rest.startswith(("//", "/*", "#", "%")):
        message, help = f"{found} does not start a comment", "start a comment with `\\`"
    elif rest[0] in "()" or reader.text[position - 1 : position] == "(":
        message, help = "parentheses cannot group terms", "multiply them out"
    elif (header := _HEADER.match(rest)) and span.text[: span.column - 1].strip():
        message, help = f"`{header[0]}` does not start its line", "put it on a line of its own"
    elif (
        in_row and expected <= {"SIDE", "ROW_END", "ARROW"} and re.search(r"[^\W\deE]|\b[eE]", rest)
    ):
        if rest.startswith("->"):
            code, message, help = Code.UNSUPPORTED, "PIP has no indicator constraints", "use LP"
        else:
            message = f"the right side must be one number, but here is {found}"
            help = "move every variable to the left, and start each row on a new line"
    elif linear and rest[0] in "*^" and "SIGN" in expected and "RSQB" not in expected:
        message = "in LP, a product or a square must stand in `[ … ]`"
        help = "write `[ x * y ]` in a row or `[ 2 x * y ] / 2` in the objective, or use PIP"
    elif "SQUARE" in expected or (rest[0] in "*^" and "RSQB" in expected):
        message, help = "LP has no terms of a degree above 2", "use PIP for polynomials"
    elif not linear and rest[0] in "[]":
        message, help = "PIP has no brackets", "write products without them, or name the file .lp"
    elif "SIGN" in expected and reader.section and re.match(r"[\w.]", rest) and ":" not in rest:
        code, message = Code.MISSING_OPERATOR, f"there is no `+`, `-` or sense before {found}"
        help = "put one in"
    else:
        return None
    return reader.reading.error(code, span, message, help=help)
