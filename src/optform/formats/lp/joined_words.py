"""Words such as `A-B`, which are several terms by the grammar, and one name to Gurobi and CBC."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from optform.formats.algebraic.syntax import LP
from optform.syntax.parsed import ParsedFile
from optform.syntax.token import Token

_NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
# A word, without a label or a sign before it.
_WORD = r"(?<![^\s:])[+-]?+([^\s:]++)(?![^\S\n]*+:)"
_NO_WORDS = r"\\.*|(?i:semi-continuous|multi-objectives?)|(?<!\S)[^\s:\\]++(?=[^\S\n]*+:)"
_OPERATOR = r"[+\-*\[\]<>=]++|<?->|\]?/2?|\^2?"
_COMPARISON = rf"[<>=].*|.*[<>=][+-]?(?:{_NUMBER}|inf\w*)?|{_NUMBER}[<>=].*"
_INNER_SIGN = r"(?<=[^\s:<>=\[+-])(?<![0-9.][eE](?=[+-][0-9]))[+-](?=[^\s>])"
_SPACED_SIGN = r"(?<=[^\s:<>=\[+-])[^\S\n]++[+-]"
_TERM_FOLLOWS = r"[^\S\n]++[^\s\\+\-<>=*^\]]"


class Joined(NamedTuple):
    """The words that are read as `names`, and those that are read as `sums` but may be names."""

    names: list[Token]
    sums: list[Token]


def joined_words(parsed: ParsedFile) -> Joined:
    """Without a dialect, the file decides. What `fmt` changes does not change the outcome.

    A word with `-` inside may be a name unless most other signs have no blanks either. It is one if
    other signs have blanks, none of its parts is a variable elsewhere, and some such word recurs.
    """
    text = parsed.written
    if parsed.find_line("JOINED_LINE", 0, len(text)) == len(text):
        return Joined([], [])
    code = re.sub(_NO_WORDS, lambda found: " " * len(found[0]), text)
    words = [Token("NAME", m[1], m.start(1)) for m in re.finditer(_WORD, code) if "-" in m[1]]
    doubtful = {word for word in set(words) if _may_be_name(word)}
    words = [w for w in words if w in doubtful]
    if not words:
        return Joined([], [])
    rest = re.sub(_WORD, lambda m: m[0].replace(m[1], "_") if m[1] in doubtful else m[0], code)
    spaced = len(re.findall(_SPACED_SIGN, rest))
    if len(re.findall(_INNER_SIGN, rest)) > spaced:
        return Joined([], [])
    alone = {re.sub(f"^{_NUMBER}", "", part) for part in set(re.split(r"[\s:<>=*^+-]++", rest))}
    counts = Counter(word for word in words if alone.isdisjoint(word.split("-")))
    is_named = spaced and any(count > 1 for count in counts.values())
    names = [word for word in words if is_named and word in counts]
    sums = (word for word in words if not (is_named and word in counts))
    return Joined(names, [word for word in sums if not is_coefficient(parsed, word)])


def _may_be_name(word: str) -> bool:
    first, *others = parts = word.split("-")
    whole = LP.match("NAME", word) == word
    starts = bool(first) and LP.match("NAME", first) == first
    return starts and not whole and all(parts) and all(map(_may_be_part, others))


def _may_be_part(part: str) -> bool:
    return LP.match("NAME", f"_{part}") == f"_{part}" and not re.match(f"{_NUMBER}[A-Za-z]", part)


def doubtful_signs(parsed: ParsedFile) -> dict[int, int]:
    """Where each word ends that must stay without blanks, by the position of its first sign."""
    return {word.start + word.index("-"): word.end for word in joined_words(parsed).sums}


def whole_words(parsed: ParsedFile, digits: bool, numbers: bool) -> Iterator[Token]:
    """The words that are names only where nothing but blanks ends a word.

    Those that start with `digits` may be among them, and `numbers` that nothing is multiplied by.
    """
    text, word, is_name = (
        parsed.written,
        re.compile(rf"{_WORD}|(?<!\S)([^\s:]++:)"),
        dict[str, bool](),
    )
    for line in range(1, parsed.lines.count + 1):
        start = parsed.lines.start(line)
        end = start + len(parsed.match("PLAIN_WORDS", start))
        if text[end : end + 1] in "\n\\":
            continue
        for found in word.finditer(text, end, _code_end(parsed, end)):
            if label := found[2]:
                yield from [Token("LABEL", label, found.start(2))] * bool(re.search("[<>=]", label))
                continue
            name = found[1]
            if name not in is_name:
                is_name[name] = _is_odd(name, digits, numbers)
            if is_name[name]:
                yield Token("NAME", name, found.start(1))


def is_coefficient(parsed: ParsedFile, word: Token) -> bool:
    """Whether more of the same term follows a word on its line."""
    return re.compile(_TERM_FOLLOWS).match(parsed.written, word.end) is not None


def _code_end(parsed: ParsedFile, position: int) -> int:
    end = parsed.lines.line_end(position)
    comment = parsed.written.find("\\", position, end)
    return end if comment < 0 else comment


def _is_odd(word: str, digits: bool, numbers: bool) -> bool:
    if re.fullmatch(f"{_OPERATOR}|{_COMPARISON}", word) or "^" in word or word[0] in "[+-":
        return False
    if re.fullmatch(_NUMBER, word):
        return numbers
    if re.match(r"\.?[0-9]", word):
        return digits
    return LP.match("NAME", word) != word
