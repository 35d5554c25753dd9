"""Feed words to the VIPR grammar, count them, and word what goes wrong."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

from lark import Token

from optform.diagnostics import Code, Fix, InputError, Span, quoted
from optform.formats.parsing import Grammar, Parser, Record
from optform.formats.reading import Reading
from optform.formats.slips import natural, pasted_character, wrong_count
from optform.formats.vipr.words import Words

GRAMMAR = Grammar(
    "vipr",
    frozenset(
        [
            "version",
            "variable_count",
            "variable",
            "integer_count",
            "integer",
            "direction",
            "costs",
            "constraint_count",
            "constraint",
            "claim",
            "solution_count",
            "solution",
            "derivation_count",
            "derivation",
        ]
    ),
    {
        "NAME": "a name",
        "VERSION": "the version `1.0` or `1.1`",
        "DIRECTION": "`min` or `max`",
        "SENSE": "a sense (`L`, `G` or `E`)",
        "SIDE": "a bound's side (`L` or `U`)",
        "SIZE": "a count",
        "COUNT": "a count",
        "INDEX": "an index",
        "DISCARD": "a discard index (or -1)",
        "VALUE": "a number",
        "NO_LOWER": "`-inf`",
        "NO_UPPER": "`inf`",
        "_END": "",
        "_DONE": "",
    },
)

_END, _DONE = Token("_END", ""), Token("_DONE", "")
_NUMBER = re.compile(r"[+-]?\.?[0-9]")
_SHAPES = {
    "constraint": "a constraint looks like `name G 4  2  0 1  1 3`",
    "solution": "a solution looks like `name 2  0 1  1 3`",
    "derivation": "a derivation looks like `name G 4  1  0 2  { lin 1  0 1 } -1`",
    "claim": "write `RTP infeas`, or `RTP range` and two ends, such as `RTP range -inf 5`",
    "costs": "the objective looks like `2  0 1  1 3`: a count, then pairs of an index and a value",
}
_ORDER = "a certificate has VER, VAR, INT, OBJ, CON, RTP, SOL and DER, in this order"
NAMED_RECORDS = ("constraint", "solution", "derivation")


def is_natural(word: str) -> bool:
    """Whether a word is a count or an index."""
    return word.isascii() and word.isdigit()


def global_mark_follows(words: Words) -> bool:
    """Whether the next word is the mark `global`, and not the name of the next derivation."""
    return words.peek() == "global" and not (
        words.peek(1) in ("L", "G", "E") and _NUMBER.match(words.peek(2))
    )


@cache
def _matchers() -> dict[str, Callable[[str], object]]:
    return {t.name: re.compile(t.pattern.to_regexp()).fullmatch for t in GRAMMAR.lark.terminals}


class RecordParser:
    """Parses one record at a time. A token's `start_pos` is its word's place in the buffer."""

    def __init__(self, words: Words, reading: Reading) -> None:
        self.words = words
        self.reading = reading
        self.parser = Parser(GRAMMAR)
        self._matchers = _matchers()

    def end_list(self) -> None:
        """A section has had as many records as it says."""
        self.parser.feed(_END)

    def pass_costs(self) -> None:
        """The scanner has taken the objective, which unlike a list's record cannot be left out."""
        for token in (Token("COUNT", "0"), _END, _DONE):
            self.parser.feed(token)
        self.parser.finished.clear()

    def record(self, kind: str) -> Record:
        """The next record, which the grammar knows to be of this kind."""
        parser, words = self.parser, self.words
        start, mark = words.at, parser.mark()
        counts: list[int] = []
        remaining: int | None = None
        while True:
            if remaining is not None:
                if "_END" in parser.choices:
                    remaining = remaining - 1 if remaining else None
                    if remaining is None:
                        parser.feed(_END)
                        continue
            elif parser.accepts("_DONE") and not (kind == "derivation" and self._mark_follows()):
                parser.feed(_DONE)
                return parser.finished.pop()
            token = self._token()
            if token is None:
                error = self._miscounted(counts) or self._unexpected(kind, start)
                parser.restore(mark)
                raise error
            parser.feed(token)
            if token.type == "COUNT":
                counts.append(words.at)
                remaining = natural(token)
            words.at += 1

    def span(self, token: Token) -> Span:
        """The span of a token of the latest record."""
        return self.words.span(token.start_pos or 0)

    def _mark_follows(self) -> bool:
        return "GLOBAL" in self.parser.choices and global_mark_follows(self.words)

    def _token(self) -> Token | None:
        words = self.words
        if word := words.peek():
            for terminal in self.parser.choices:
                matches = self._matchers.get(terminal)
                if matches and matches(word) and self.parser.accepts(terminal):
                    return Token(terminal, word, words.at, *words.position(words.at))
        return None

    def _unexpected(self, kind: str, start: int) -> InputError:
        words, expected = self.words, self.parser.expected()
        word, span = words.peek(), words.span(words.at)
        name = words.buffer[start] if kind in NAMED_RECORDS and words.at > start else None
        if "VALUE" in expected and (slip := pasted_character(self.reading, span)):
            return slip
        found = quoted(word) if word else "the end of the file"
        message = f"expected {GRAMMAR.describe(expected)}, found {found}"
        if name is not None:
            message += f" in the {kind} {quoted(name)}"
        help, fix = _SHAPES.get(kind, _ORDER), None
        for other in (word.upper(), word.lower()):
            if any(self._matchers[t](other) for t in expected if t in self._matchers):
                help, fix = (
                    f"keywords are case-sensitive: write `{other}`",
                    Fix.replacing(span, other),
                )
        if "inf" in word.lower() and "VALUE" in expected:
            help = "only a range's ends may be infinite: `-inf` the lower, and `inf` the upper"
        elif len(word) > 1 and (word[0] in "{}" or word[-1] in "{}"):
            help = "put a blank on both sides of a brace"
        return self.reading.error(
            Code.SYNTAX_ERROR, span, message, help=help, fix=fix, constraint=name
        )

    def _miscounted(self, counts: list[int]) -> InputError | None:
        """The error for a count that disagrees with a list that a brace or the line's end closes."""
        for place in counts:
            if error := self.miscount_at(place):
                return error
        return None

    def miscount_at(self, place: int) -> InputError | None:
        """The error for the count at this place, if the rest of its line shows it to be wrong."""
        words = self.words
        rest = words.buffer[place + 1 : words.line_end(place)]
        size = next((i for i, word in enumerate(rest) if word in ("{", "}")), len(rest))
        width = 4 if words.buffer[max(0, place - 2) : place] == ["weak", "{"] else 2
        items = rest[:size]
        continued = size == len(rest) and _NUMBER.match(words.peek(place + 1 + size - words.at))
        if size % width or continued or not all(_NUMBER.match(w) or w in ("L", "U") for w in items):
            return None
        stated, actual = natural(words.buffer[place]), size // width
        if stated == actual or (words.peek() == "" and size == len(rest) and stated > actual):
            return None
        return wrong_count(self.reading, words.span(place), stated, actual, "entry", "entries")
