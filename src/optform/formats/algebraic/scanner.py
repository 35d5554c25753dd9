"""The fast way through the rows, bounds and lists of LP and PIP.

It takes records that are written in the usual way, with a blank before each sign, and that call
for no remark. Anything else is a `ValueError` or a `KeyError`, and is left to the grammar.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from gmpy2 import mpq

from optform.formats.algebraic.hints import HEADER, LABEL
from optform.formats.algebraic.syntax import direction_of, misspelt_keyword
from optform.formats.algebraic.transformer import Transformer
from optform.formats.reading import INFINITY, Numbers
from optform.ir.model import Constraint
from optform.ir.numbers import ONE, ZERO, parse_exponent
from optform.ir.polynomial import Polynomial, Term, degree_of, monomial_of

_SKIP = r"(?:\s++|\\[^\n]*+)*+"
_ROW = re.compile(
    rf"{_SKIP}(?:([^\s:\\<>=]++) *+:)?+([^<>=\\:]*+)(<=?|=<|>=?|=>|==?) *+([^\s\\]++) *+(?:\\[^\n]*+)?\n"
)
_OBJECTIVE = re.compile(rf"{_SKIP}(?:([^\s:\\<>=]++) *+:)?+")
_NEXT_HEADER = re.compile(
    rf"\n[ \t]*+(?={HEADER})(?!{LABEL})(?!\S+\s*[:<>=*^]|\S+ *(?:[+-]|(?i:free)))"
)
_LINE = re.compile(r"([^\n\\]*+)[^\n]*+\n")
_CONTINUED = re.compile(rf"{_SKIP}[<>=]")
_QUADRATIC = re.compile(r"(?s)(.*?)(?:^ *\+?| \+) *\[ (.*) \] *(/ *2)?((?: +[+-].*)?) *")
_RESERVED = re.compile(
    rf"{HEADER}|(?i:inf(?:inity)?|nan|free|subject|such|lazy|user|scenario|pwl.*|g\.c\.)$"
)
_BARE = [(re.compile(rf" \{sign} *(?=[^\s0-9.*+-])").sub, f" {sign}1 ") for sign in "+-"]
_INFINITE = {f"{sign}{word}": sign for sign in ("", "+", "-") for word in ("inf", "infinity")}


class _Columns(dict[str, int]):
    """The variables whose names cannot be mistaken for anything else."""

    def __init__(self, reader: Transformer) -> None:
        self._column = reader.column
        self._is_name = re.compile(
            reader.grammar.lark.get_terminal("NAME").pattern.to_regexp()
        ).fullmatch

    def __missing__(self, word: str) -> int:
        if (
            not self._is_name(word)
            or _RESERVED.match(word)
            or (word.isalpha() and misspelt_keyword(word))
        ):
            raise ValueError
        index = self[word] = self._column(word)
        return index


class Scanner:
    """Adds to the reader's model what its grammar would."""

    def __init__(self, reader: Transformer) -> None:
        self.reader = reader
        self.text = reader.text
        self._columns = _Columns(reader)
        self._number = Numbers(reader.reading.limits, refuses="[dD]").__getitem__
        self._polynomial = reader.grammar.name == "pip"
        self._objective_tried = False

    def scan(self, position: int, line: int) -> int:
        """Take what is plain in the current section, and return the position after it."""
        section = self.reader.section
        if section == "OBJECTIVE":
            records = self._objective(position)
        elif section in ("ROWS", "LAZY"):
            records = self._rows(position, line)
        elif section in ("BOUNDS", "GENERAL", "BINARY", "SEMI"):
            records = self._lines(position, line)
        else:
            return position
        with suppress(ValueError, KeyError):
            for reached in records:
                position = reached
        return position

    def _objective(self, position: int) -> Iterator[int]:
        if self._objective_tried:
            return
        self._objective_tried = True
        start = _OBJECTIVE.match(self.text, position)
        if (
            start
            and (end := _NEXT_HEADER.search(self.text, position))
            and start.end() <= end.start()
        ):
            model, body = (
                self.reader.model,
                re.sub(r"\\.*", "", self.text[start.end() : end.start()]),
            )
            model.objective, model.constant = self._sum(body, halved=True)
            model.objective_name = start[1] or ""
            yield end.start()

    def _rows(self, position: int, line: int) -> Iterator[int]:
        text, append = self.text, self.reader.model.constraints.append
        lazy = self.reader.section == "LAZY"
        while found := _ROW.match(text, position):
            name, left, sense, right = found.groups("")
            side = self._number(right)
            if not -INFINITY < side < INFINITY:
                return
            body, constant = self._sum(left, halved=False)
            if constant:
                side -= constant
            start = found.start(1 if name else 2)
            first_line = line + text.count("\n", position, start)
            lower, upper = None if "<" in sense else side, None if ">" in sense else side
            append(Constraint(name, body, lower, upper, None, lazy, first_line))
            position = found.end()
            line = first_line + text.count("\n", start, position)
            yield position

    def _sum(self, text: str, halved: bool) -> tuple[Polynomial, mpq]:
        text = text.replace("\n", " ").replace("\t", " ")
        if "[ " in text and not self._polynomial:
            terms = self._with_bracket(text, halved)
        else:
            text = _normalized(text)
            words = text.split()
            if 2 * (text.count(" +") + text.count(" -")) == len(words):
                with suppress(ValueError):
                    # A name has no sign, so each of the signs counted is on a coefficient.
                    values = list(map(self._number, words[::2]))
                    linear = dict(
                        zip(map(self._columns.__getitem__, words[1::2]), values, strict=True)
                    )
                    if len(linear) == len(values) and all(values):
                        return Polynomial(linear), ZERO
            terms = self._terms(text, None if self._polynomial else (0, 1))
        body, constant = Polynomial.collect(terms)
        if constant and self.reader.reading.dialect:
            raise ValueError
        return body, constant

    def _with_bracket(self, text: str, halved: bool) -> list[Term]:
        parts = _QUADRATIC.fullmatch(text)
        if parts is None or bool(parts[3]) != halved:
            raise ValueError
        scale = mpq(1, 2) if halved else ONE
        before = self._terms(_normalized(parts[1]), (0, 1))
        inside = self._terms(_normalized(parts[2]), (2,))
        after = self._terms(_normalized(parts[4]), (0, 1))
        return [*before, *((monomial, scale * value) for monomial, value in inside), *after]

    def _terms(self, text: str, degrees: tuple[int, ...] | None) -> list[Term]:
        terms = []
        columns, limits = self._columns, self.reader.reading.limits
        text = text.replace(" ^ ", "^").replace(" ^", "^")
        for term in text.replace(" -", " +-").split(" +")[1:]:
            if "*" in term:
                parts = [part.split() for part in term.split("*")]
                if not all(parts):
                    raise ValueError
                number, *words = [word for part in parts for word in part]
            else:
                number, *words = term.split()
            coefficient, factors = self._number(number), []
            for word in words:
                name, caret, power = word.partition("^")
                if caret and not (
                    power.isascii() and power.isdigit() and (not degrees or power == "2")
                ):
                    raise ValueError
                factors.append((columns[name], parse_exponent(power, limits) if caret else 1))
            monomial = monomial_of(factors)
            if degrees and degree_of(monomial) not in degrees:
                raise ValueError
            terms.append((monomial, coefficient))
        return terms

    def _lines(self, position: int, line: int) -> Iterator[int]:
        reader = self.reader
        if reader.reading.dialect and reader.section == "GENERAL":
            return
        while found := _LINE.match(self.text, position):
            words, position = found[1].split(), found.end()
            if reader.section != "BOUNDS":
                for index in [self._known(word) for word in words]:
                    reader.enlist(index, line)
            elif words:
                self._bound(words, position, line)
            line += 1
            if words:
                yield position - 1

    def _bound(self, words: list[str], end: int, line: int) -> None:
        ends: dict[int, mpq | None] = {}
        match words:
            case [low, "<=", name, "<=", high]:
                ends = {-1: self._side(low, "-"), 1: self._side(high, "+")}
            case [name, "<=" | ">=" | "=" as sense, value] if name in self.reader.columns:
                for direction in [direction_of(sense)] if sense != "=" else [-1, 1]:
                    ends[direction] = self._side(value, "+" if direction > 0 else "-")
            case [low, "<=", name] if not _CONTINUED.match(self.text, end):
                ends = {-1: self._side(low, "-")}
            case [name, "free" | "Free" | "FREE"]:
                ends = {-1: None, 1: None}
            case _:
                raise ValueError
        variable = self.reader.model.variables[self._known(name)]
        if (-1 in ends and variable.lower_line) or (1 in ends and variable.upper_line):
            raise ValueError
        if -1 in ends:
            variable.lower, variable.lower_line = ends[-1], line
        if 1 in ends:
            variable.upper, variable.upper_line = ends[1], line

    def _side(self, word: str, open_towards: str) -> mpq | None:
        if word[-1] in "fFyY":
            if (_INFINITE[word.lower()] or "+") != open_towards:
                raise ValueError
            return None
        if not -INFINITY < (value := self._number(word)) < INFINITY:
            raise ValueError
        return value

    def _known(self, word: str) -> int:
        if word not in self.reader.columns:
            raise ValueError
        return self._columns[word]


def _normalized(text: str) -> str:
    """A sum with every term as ` +3 x`: a blank, a sign, and a number straight after it."""
    text = text.strip()
    if not text:
        return ""
    text = f" {text}" if text[0] in "+-" else f" +{text}"
    for substitute, replacement in _BARE:
        text = substitute(replacement, text)
    return text.replace(" + ", " +").replace(" - ", " -")
