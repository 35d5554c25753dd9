"""Why an LP or a PIP file does not parse, where the cause is one that people often meet."""

from __future__ import annotations

import re
from typing import NamedTuple

from optform.diagnostics import Code, Fix, InputError, Span, quoted
from optform.formats.algebraic import recovery
from optform.formats.algebraic.syntax import END_SLIPS, HEADER, LABEL, SHORT_FORMS, misspelt_keyword
from optform.formats.algebraic.transformer import Transformer

_LONE_WORDS = r"(?m)^[^\S\n]*+([A-Za-z][A-Za-z .-]{0,15}[A-Za-z.:;])[^\S\n]*+(?:\\.*)?$"
_SHORT_SLIPS = dict.fromkeys(["s.t", "st"], "Subject To") | dict.fromkeys(
    ["end", *END_SLIPS], "End"
)
_NEAR = 400

SHAPES = {
    "": "a model starts with `Minimize` or `Maximize`",
    "OBJECTIVE": "an objective looks like `cost: 2 x + 3 y`, and `Subject To` follows it",
    "ROWS": "a row looks like `name: 2 x + 3 y <= 4`",
    "LAZY": "a row looks like `name: 2 x + 3 y <= 4`",
    "BOUNDS": "a bound looks like `0 <= x <= 4`, `x >= 1`, `x = 2` or `x free`",
    "SOS": "a set looks like `name: S1:: x:1 y:2`",
    "UNSUPPORTED": "the objective comes first, then the rows, and then the other sections",
    **dict.fromkeys(
        ["GENERAL", "BINARY", "SEMI"], "this section lists variables, with blanks between"
    ),
}


class Hint(NamedTuple):
    """A cause and its cure. The span is the word at fault, unless another is given."""

    message: str
    help: str
    code: Code = Code.SYNTAX_ERROR
    span: Span | None = None
    fix: Fix | None = None


class Fault:
    """The place where the grammar could not go on."""

    def __init__(self, reader: Transformer, position: int, expected: set[str]) -> None:
        self.reader, self.position, self.expected = reader, position, expected
        self.section = reader.section
        self.span, self.found = reader.found_at(position)
        start = max(reader.line_start(position), position - _NEAR)
        self.before = reader.text[start:position]
        self.rest = reader.text[position : position + _NEAR].partition("\n")[0]
        self.rest = self.rest.partition("\\")[0].strip()
        self.in_row = self.section in ("ROWS", "LAZY")


def diagnose(reader: Transformer, position: int, expected: set[str]) -> InputError | None:
    """The error at a position, if its cause can be named."""
    fault = Fault(reader, position, expected)
    hint = _misspelt_keyword(fault) or _missing_header(fault) or _unfinished(fault)
    if hint is None and fault.rest:
        causes = (_foreign, _misplaced_word, _bad_side, _bad_bound, _bad_product, _missing_operator)
        hint = next(filter(None, (cause(fault) for cause in causes)), None)
    if hint is None:
        return None
    span = hint.span or fault.span
    return reader.reading.error(hint.code, span, hint.message, help=hint.help, fix=hint.fix)


def _misspelt_keyword(fault: Fault) -> Hint | None:
    reader, text = fault.reader, fault.reader.lexed_text
    end = text.find("\n", fault.position) + 1 or len(text)
    start = reader.line_start(max(reader.record_start, fault.position - 2000))
    for line in re.compile(_LONE_WORDS).finditer(text, start, end):
        new = line.start(1) >= reader.record_start and line[1] not in reader.columns
        if new and (keyword := _meant(line[1])):
            span = reader.span_at(*line.span(1))
            message, fix = f"{quoted(line[1])} is not a keyword", Fix.replacing(span, keyword)
            return Hint(message, f"write `{keyword}`", Code.MISSPELT_KEYWORD, span, fix)
    return None


def _meant(words: str) -> str | None:
    """The keyword that a line was meant to be. After an error, even a short one is likely."""
    if recovery.is_header(words) or re.fullmatch(r"(?i)(?:subject to|such that):", words):
        return None
    bare = words.rstrip(".:;")
    exact = bare.title() if bare.title() in SHORT_FORMS else None
    return exact or _SHORT_SLIPS.get(bare.lower()) or misspelt_keyword(words)


def _missing_header(fault: Fault) -> Hint | None:
    if recovery.lacks_rows_header(fault.reader, fault.position):
        span = fault.reader.line_span(fault.span.line)
        help = "put a line `Subject To` before the first row"
        return Hint("a row starts, but `Subject To` is missing", help, span=span)
    if recovery.lacks_sos_header(fault.reader, fault.position):
        span = fault.reader.line_span(fault.span.line)
        return Hint("a set starts, but `SOS` is missing", "put a line `SOS` before it", span=span)
    if fault.in_row and fault.rest.lower() == "free":
        return Hint("`free` is a bound, but this is no Bounds section", "put `Bounds` before it")
    return None


def _unfinished(fault: Fault) -> Hint | None:
    """A record that breaks off is at fault where it ends, not where the next one starts."""
    reader = fault.reader
    if not fault.section or not recovery.breaks_off(reader, fault.position):
        return None
    end = recovery.record_end(reader, fault.position)
    record = re.sub(r"\\.*", "", reader.text[reader.record_start : end])
    help = SHAPES[fault.section]
    if operator := re.search(r"(?:[<>=]{1,2}|[-+*^\[])\Z", record[-2:]):
        message = f"nothing follows the `{operator[0]}`"
    elif "RSQB" in fault.expected:
        message, help = "a `[` is not closed", "add the `]`"
    elif fault.in_row and re.match(rf"\s*+(?:{LABEL})?[\s+-]*+[0-9.]++\s*+[<>=]", record):
        message, help = "the row ends without a right side", "move every variable to the left"
    elif fault.in_row:
        message = "the row ends without a sense and a right side"
    elif fault.section == "BOUNDS":
        message = "the bound ends without a sense and a value"
    else:
        return None
    return Hint(message, help, span=reader.span_at(end, end + 1))


def _foreign(fault: Fault) -> Hint | None:
    """What other languages have, and these do not."""
    rest, line = fault.rest, (fault.before + fault.rest).lstrip()
    if re.search(r"(?i)(?:^|[\s+-])nan\s*$", fault.before) or re.match(r"(?i)[+-]?nan\b", rest):
        return Hint(
            "`nan` is not a number", "mend the program that wrote this file", Code.BAD_NUMBER
        )
    if rest[0] == ";":
        return Hint("a `;` ends this line, as in lp_solve's format", "remove it")
    if mark := re.match(r"//|/\*|[#%](?!\w)", line) or re.match(r"//|/\*|#|%(?=.)", rest):
        return Hint(f"`{mark[0]}` does not start a comment", "start a comment with `\\`")
    if rest[0] in "()" or fault.before.endswith("("):
        return Hint("parentheses cannot group terms", "multiply them out")
    if rest.startswith("!=") or (fault.before[-1:], rest[0]) == ("<", ">"):
        return Hint("there is no sense for `not equal`", "state it with a binary variable")
    if rest[0] == "/" and "HALF" not in fault.expected:
        return Hint("there is no division", "write a coefficient, such as `0.5 x` or `1/3 x`")
    if fault.before.endswith("*") and rest[0] == "*":
        return Hint("`**` is no operator", "write a power with `^`")
    return None


def _misplaced_word(fault: Fault) -> Hint | None:
    if fault.section and (header := re.match(HEADER, fault.rest)):
        if fault.before.strip():
            return Hint(f"`{header[0]}` does not start its line", "put it on a line of its own")
        return Hint(f"`{header[0]}` cannot come here", SHAPES["UNSUPPORTED"])
    if not fault.section and (word := re.match(r"(?i)(m(?:in|ax)\w*) *:", fault.rest)):
        return Hint(f"no colon follows `{word[1]}`", "remove the colon")
    if fault.section == "OBJECTIVE" and fault.rest[0] in "<>=":
        return Hint("the objective cannot have a right side", "state rows after `Subject To`")
    if fault.in_row and re.fullmatch(r"\s*+[\w ]++:.*", fault.before + fault.rest):
        name = (fault.before + fault.rest).partition(":")[0].strip()
        if ":" not in fault.before and " " in name:
            return Hint("a row's name cannot have a blank", f"write `{'_'.join(name.split())}:`")
    return None


def _bad_side(fault: Fault) -> Hint | None:
    if fault.section not in ("ROWS", "LAZY", "BOUNDS"):
        return None
    start = re.search(r"[<>=][\s+-]*+([0-9.][\w.]*+)\Z", fault.before)
    if start and (
        more := re.match(r"[^\s<>=-]+", fault.reader.text[fault.position : fault.position + _NEAR])
    ):
        span = fault.reader.span_at(fault.position - len(start[1]), fault.position + more.end())
        help = "write a decimal or a fraction p/q, and keep variables on the left"
        return Hint(f"{quoted(start[1] + more[0])} is not a number", help, Code.BAD_NUMBER, span)
    if not fault.in_row or not fault.expected <= {"SIDE", "ROW_END", "ARROW"}:
        return None
    if fault.rest.startswith("->") and fault.reader.grammar.name == "pip":
        return Hint("PIP has no indicator constraints", "use LP", Code.UNSUPPORTED)
    return Hint(
        f"the right side must be one number, but here is {fault.found}",
        "move everything else to the left, and start each row on a new line",
    )


def _bad_bound(fault: Fault) -> Hint | None:
    if fault.section != "BOUNDS":
        return None
    if ":" in fault.rest:
        return Hint("a bound has no name", "remove the name, or move this up among the rows")
    scaled = "FIRST_SIDE" in fault.expected and re.match(r"[-+0-9.][-+0-9. ]*+[^\W\d]", fault.rest)
    if scaled or ("FREE" in fault.expected and fault.rest[0] in "+-*^"):
        return Hint("a bound is on one variable, with no coefficient", "state this as a row")
    return None


def _bad_product(fault: Fault) -> Hint | None:
    first, expected = fault.rest[0], fault.expected
    if fault.reader.grammar.name == "pip":
        help = "write products without them, or name the file .lp"
        return Hint("PIP has no brackets", help) if first in "[]" else None
    if first in "*^" and "SIGN" in expected and "RSQB" not in expected:
        return Hint(
            "in LP, a product or a square must stand in `[ … ]`",
            "write `[ x * y ]` in a row or `[ 2 x * y ] / 2` in the objective, or use PIP",
        )
    if "SQUARE" in expected or (first in "*^" and "RSQB" in expected):
        return Hint("LP has no terms of a degree above 2", "use PIP for polynomials")
    if "CIRCUMFLEX" in expected and first in "+-]":
        return Hint("only products and squares stand in `[ … ]`", "move this term out")
    if first == "[" and fault.before.rstrip()[-1:].isdigit() and fault.before.endswith(" "):
        return Hint("a `[` cannot have a coefficient", "multiply the terms inside instead")
    return None


def _missing_operator(fault: Fault) -> Hint | None:
    if "SIGN" not in fault.expected or "NUMBER" in fault.expected or ":" in fault.rest:
        return None
    if not re.match(r"[\w.]", fault.rest):
        return None
    message = f"there is no `+`, `-` or sense before {fault.found}"
    help, words = "put one in", fault.before.split()
    if len(words) == 1 and words[0][0].isalpha() and words[0] not in fault.reader.columns:
        help += f", or a colon if {quoted(words[0])} is a name for this line"
    return Hint(message, help, Code.MISSING_OPERATOR)
