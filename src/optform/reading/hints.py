"""Slips that can be made in any format, and how they are put to the user."""

from __future__ import annotations

import re
from collections.abc import Iterable

from optform.diagnostics import Code, Fix, InputError, Span, counted
from optform.reading.context import Reading
from optform.syntax.lines import CONTEXT

PASTED = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("≤≦⩽", "<="),
    **dict.fromkeys("≥≧⩾", ">="),
    **dict.fromkeys("×·∗⋅", "*"),
    **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""),
    "²": "^2",
    "³": "^3",
    "∞": "inf",
}
_PASTED = f"[{''.join(PASTED)}]"
_NO_LETTER = r"[\s+\-*^<>=:\\\[]"
_NUMBER = r"[0-9.]++(?:[eE][-+]?[0-9]++)?"
_DECIMAL_COMMA = r"(?<![^\s+\-<>=*:])[0-9]++,[0-9]++(?!,)"
_LONGEST_NAME = 300
SLIP = f"{_PASTED}|{_DECIMAL_COMMA}"
SLIPS = (Code.PASTED_CHARACTER, Code.DECIMAL_COMMA)


def natural(word: str) -> int:
    """The value of a count or an index. One too long for any file comes out as 10^18."""
    digits = word.lstrip("0")
    return int(digits or "0") if len(digits) <= 18 else 10**18


def _word_before(slip: re.Match[str]) -> str:
    """What touches a slip on its left, back to a blank, a sense or the colon of a label."""
    before = slip.string[max(0, slip.start() - _LONGEST_NAME) : slip.start()]
    word = re.split(r"[\s<>=]", before)[-1]
    label, colon, rest = word.partition(":")
    is_label = colon and not is_in_brackets(label) and word == before.lstrip()
    return rest if is_label else word


def is_in_brackets(word: str) -> bool:
    """Whether the start of a word has opened an index, as `x(1` has, and has not closed it."""
    index = word.lstrip("+-([")
    return sum(map(index.count, "([{")) > sum(map(index.count, ")]}"))


def _may_be_in_a_name(sign: re.Match[str], sense_may_come: bool) -> bool:
    """Whether the sign touches a name. To solvers it is a letter, so they may read all as one."""
    left, after = _word_before(sign), sign.string[sign.end() :]
    # Unless this is its sense, such a line is no row or bound at all.
    is_sense = (
        sense_may_come and PASTED[sign[0]].endswith("=") and not re.search("[<>=]", sign.string)
    )
    if is_sense and re.fullmatch(rf"\A\s*+[-+−]?{_NUMBER}\s*+(?:\\.*)?", after):
        return is_in_brackets(left)
    right = re.split(_NO_LETTER, after[:_LONGEST_NAME])[0]
    if right and not re.match(rf"[0-9.]|(?i:inf(?:inity)?)$|{_PASTED}", right):
        return True
    in_exponent = right[:1].isdigit() and re.fullmatch(rf"\A[-+]?{_NUMBER}[eE]", left)
    return not in_exponent and not re.fullmatch(rf"[-+\[]*+(?:{_NUMBER})?", left)


def _is_within_a_name(comma: re.Match[str]) -> bool:
    """Whether digits with a comma are in an index or a time of day, as in `p(08:00,1)`."""
    left = _word_before(comma)
    return is_in_brackets(left) or left.count(":") > 1


def _is_a_word(comma: re.Match[str]) -> bool:
    """Whether digits with a comma touch nothing but their own sign and exponent."""
    ends = re.compile(r"(?:[eE][-+]?[0-9]++)?(?![^\s<>=;\\≤≥])").match(comma.string, comma.end())
    return bool(ends) and not _word_before(comma).strip("+-−")


def pasted_character(
    reading: Reading, span: Span, sense_may_come: bool = False
) -> InputError | None:
    """The error for a typographic sign, a colour code or a decimal comma in the span, if there is one."""
    start, end = span.column - span.text_column, span.end_column - span.text_column

    def within(match: re.Match[str]) -> Span:
        first, last = (span.text_column + place for place in match.span())
        return span._replace(column=first, end_column=last)

    if match := re.compile(_PASTED).search(span.text, start, end):
        plain, in_name = PASTED[match[0]], _may_be_in_a_name(match, sense_may_come)
        verdict = "refuse, or take for part of a name" if in_name else "refuse"
        help = f"write `{plain}`" if plain else "remove it"
        return reading.log.error(
            Code.PASTED_CHARACTER,
            within(match),
            f"`{match[0]}` (U+{ord(match[0]):04X}) is a typographic character, which solvers {verdict}",
            help=f"{help}; or, if it is part of a name, rename that" if in_name else help,
            fix=Fix.replacing(within(match), plain, safe=not in_name),
        )
    if "\x1b" in span.text and (match := re.search(r"\x1b\[[0-9;]*+m", span.text)):
        message, help = "this is a terminal's colour code", "save the text without colours"
        return reading.log.error(Code.PASTED_CHARACTER, within(match), message, help=help)
    around = max(0, start - CONTEXT), end + CONTEXT
    for match in re.compile(_DECIMAL_COMMA).finditer(span.text, *around):
        if match.start() < end and start < match.end() and not _is_within_a_name(match):
            whole, decimals = match[0].split(",")
            grouped = len(decimals) == 3 and len(whole) <= 3 and whole[0] != "0"
            is_sure = _is_a_word(match) and not grouped
            return reading.log.error(
                Code.DECIMAL_COMMA,
                within(match),
                f"`{match[0]}` has a comma, and a number can only have a point",
                help=f"write `{whole}.{decimals}`"
                + (f" or `{whole}{decimals}`" if grouped else ""),
                fix=Fix.replacing(within(match), f"{whole}.{decimals}", safe=is_sure),
            )
    return None


def wrong_count(
    reading: Reading, span: Span, stated: int, actual: int, noun: str, plural: str = ""
) -> InputError:
    """The error that points at a count, and gives the right one."""
    verb = "follows" if actual == 1 else "follow"
    other = "add what is missing" if actual < stated else "remove what is too many"
    return reading.log.error(
        Code.WRONG_COUNT,
        span,
        f"the count is {stated}, but {counted(actual, noun, plural)} {verb}",
        help=f"write {actual}, or {other}",
        # The list could be what is wrong, so the fix is only an offer.
        fix=Fix.replacing(span, str(actual), safe=False),
    )


def family(name: str) -> str:
    """What the names share that differ only in their numbers, as `x1` and `x2` do."""
    return re.sub("[0-9]+", "0", name)


def one_edit_apart(first: str, second: str) -> bool:
    """Whether one character added, dropped, changed or swapped with the next makes them equal."""
    if first == second or abs(len(first) - len(second)) > 1:
        return False
    same = next((i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), None)
    if same is None:
        return True
    a, b = first[same:], second[same:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def meant_keyword(word: str, keywords: Iterable[str]) -> str | None:
    """The keyword that a word is a slip for. Short keywords are too close to ordinary names."""
    word = word.lower()
    return next((k for k in keywords if len(k) > 3 and one_edit_apart(word, k.lower())), None)
