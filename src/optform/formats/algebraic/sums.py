"""The fast way through the sums of LP and PIP, a whole run of terms at a time.

A sum that is not written in the usual way, with a blank before each sign, is a `ValueError`.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from itertools import count, filterfalse

from gmpy2 import mpq

from optform.formats.algebraic.syntax import HEADER, misspelt_keyword
from optform.formats.algebraic.transformer import Transformer
from optform.formats.dialects import Point
from optform.formats.reading import Numbers
from optform.ir.model import Variable
from optform.ir.numbers import ZERO, parse_exponent
from optform.ir.polynomial import Monomial, Polynomial, Term, degree_of, monomial_of

_RESERVED = rf"{HEADER}|\([^\s)]*+ |(?i:inf(?:inity)?|nan|free|subject|such|lazy|user|scenario|pwl\S*|g\.c\.) "
_BARE = [(re.compile(rf" \{sign} *+(?=[^\s0-9.*+-])").sub, f" {sign}1 ") for sign in "+-"]
_TERM_START = re.compile(r"[^\s+-] ++[+-]")
_HALF = re.compile(r" *+/ *+2(?!\S)")
_PIECE = 1 << 14


class Names:
    """Looks up and makes variables, unless their names could be mistaken for something else."""

    def __init__(self, reader: Transformer) -> None:
        self._columns, self._variables = reader.columns, reader.model.variables
        self._index = self._columns.__getitem__
        name = reader.grammar.lark.get_terminal("NAME").pattern.to_regexp()
        # Most names are told from keywords by a digit or an underscore, which is much quicker.
        usual = r"[A-Za-z]++[0-9_][\w(),.#]*+"
        self._all_plain = re.compile(rf"(?:(?:{usual}|(?!{_RESERVED})(?>{name})) )*+").fullmatch
        self._tricky: set[str] = set()
        self._settled = 0

    def catch_up(self) -> None:
        """Look at the variables that the grammar has made since."""
        names = (variable.name for variable in self._variables[self._settled :])
        self._tricky.update(name for name in names if not self._are_plain([name]))
        self.keep()

    def keep(self) -> None:
        """The variables made so far belong to records that were taken."""
        self._settled = len(self._variables)

    def undo(self) -> bool:
        """Forget the variables of a record that is left to the grammar. Were there any?"""
        made = self._variables[self._settled :]
        for variable in made:
            del self._columns[variable.name]
        del self._variables[self._settled :]
        return bool(made)

    def known(self, name: str) -> int:
        """The index of a variable that there is already."""
        if name in self._tricky:
            raise ValueError
        return self._columns[name]

    def indices(self, names: list[str]) -> list[int]:
        """The indices of variables, which are made where they are new."""
        if self._tricky and not self._tricky.isdisjoint(names):
            raise ValueError
        try:
            return list(map(self._index, names))
        except KeyError:
            new = list(filterfalse(self._columns.__contains__, dict.fromkeys(names)))
        if not self._are_plain(new):
            raise ValueError
        self._columns.update(zip(new, count(len(self._variables))))
        self._variables += map(Variable, new)
        return list(map(self._index, names))

    def _are_plain(self, names: list[str]) -> bool:
        return bool(self._all_plain(" ".join(names) + " ")) and not any(
            map(misspelt_keyword, filter(str.isalpha, names))
        )


class _Factors(dict[str, tuple[int, int]]):
    """What `x` or `x^2` stands for. Monomials share these pairs, which halves their size."""

    def __init__(self, names: Names, reader: Transformer) -> None:
        self._names, self._limits = names, reader.reading.limits
        self._any_power = reader.grammar.name == "pip"

    def __missing__(self, word: str) -> tuple[int, int]:
        name, caret, power = word.partition("^")
        allowed = power == "2" or (self._any_power and power.isascii() and power.isdigit())
        exponent = parse_exponent(power, self._limits) if allowed else int(not caret)
        if not exponent:
            raise ValueError
        factor = self[word] = self._names.indices([name])[0], exponent
        return factor


class Sums:
    """Reads sums into polynomials, as the grammar would."""

    def __init__(self, reader: Transformer) -> None:
        reading, self._polynomial = reader.reading, reader.grammar.name == "pip"
        remarkable = "[dD/]" if reading.misreads(Point.LP_FRACTION) else "[dD]"
        self.numbers = Numbers(reading.limits, refuses=remarkable)
        self.names = Names(reader)
        self._factors = _Factors(self.names, reader)

    def undo(self) -> None:
        """Forget the variables of a record that is left to the grammar."""
        if self.names.undo():
            self._factors.clear()

    def read(self, text: str, halved: bool) -> tuple[Polynomial, mpq]:
        """A sum and its constant. `halved` is whether `/ 2` must follow a bracket."""
        text = text.replace("\n", " ").replace("\t", " ")
        if len(text) < _PIECE and (linear := self._linear(text)) and all(linear.values()):
            return Polynomial(linear, {}), ZERO
        total, constant = Polynomial(), ZERO
        # A huge objective gives up its text as its terms take the room.
        pieces = deque(self._pieces(text, halved))
        del text
        while pieces:
            piece, inside = pieces.popleft()
            linear = None if inside else self._linear(piece)
            if linear and total.linear.keys().isdisjoint(linear):
                total.linear.update(linear)
            else:
                constant += _add(total, self._terms(piece, inside, inside and halved))
        for part in (total.linear, total.products):
            _drop_zeros(part)
        return total, constant

    def _pieces(self, text: str, halved: bool) -> Iterator[tuple[str, bool]]:
        """Runs of whole terms, each with whether it is in a bracket."""
        parts = [text]
        if not self._polynomial and "[ " in text:
            parts = _around_bracket(text, halved)
        for place, part in enumerate(parts):
            start = 0
            while cut := _TERM_START.search(part, start + _PIECE):
                yield part[start : cut.start() + 1], place == 1
                start = cut.start() + 1
            yield part[start:], place == 1

    def _linear(self, text: str) -> dict[int, mpq] | None:
        """The terms, if each has one variable, and none is there twice."""
        if "^" in text or "*" in text:
            return None
        text = _signed(text)
        words, signs = text.split(), text.count(" +") + text.count(" -")
        if len(words) == signs:
            words = text.replace(" +", " +1 ").replace(" -", " -1 ").split()
        elif len(words) != 2 * signs:
            words = _with_ones(text).split()
        if len(words) != 2 * signs:
            return None
        try:
            # A name has no sign, so each of the signs counted is on a coefficient.
            values = self.numbers.many(words[::2])
            linear = dict(zip(self.names.indices(words[1::2]), values, strict=True))
        except ValueError:
            return None
        return linear if len(linear) == signs else None

    def _terms(self, text: str, inside: bool, halved: bool) -> Iterator[Term]:
        text = _with_ones(_signed(text)).replace(" ^", "^").replace("^ ", "^")
        factor = self._factors.__getitem__
        for term in text.replace(" -", " +-").split(" +")[1:]:
            if "*" in term and not all(map(str.strip, term.split("*"))):
                raise ValueError
            number, *words = term.replace("*", " ").split()
            coefficient, monomial = self.numbers[number], tuple(sorted(map(factor, words)))
            if len(dict(monomial)) < len(monomial):
                monomial = monomial_of(monomial)
            if not self._polynomial and degree_of(monomial) not in ((2,) if inside else (0, 1)):
                raise ValueError
            yield monomial, coefficient / 2 if halved else coefficient


def _signed(text: str) -> str:
    """A sum with a blank before each term, and its sign straight after that."""
    text = text.strip()
    if text:
        text = f" {text}" if text[0] in "+-" else f" +{text}"
    return text.replace(" + ", " +").replace(" +-", " -").replace(" - ", " -")


def _with_ones(text: str) -> str:
    """A signed sum with a number after each sign."""
    for substitute, replacement in _BARE:
        text = substitute(replacement, text)
    return text


def _around_bracket(text: str, halved: bool) -> list[str]:
    """The terms before, in and after one bracket."""
    before, opening, rest = f" {text}".partition(" [ ")
    inside, closing, after = rest.partition(" ]")
    before, half = before.rstrip(), _HALF.match(after)
    after = after[half.end() :] if half else after
    joined = before[-2:] in ("", " +") and after.lstrip()[:1] in "+-"
    if not (opening and closing and joined) or bool(half) != halved:
        raise ValueError
    return [before[:-1], inside, after]


def _add(total: Polynomial, terms: Iterator[Term]) -> mpq:
    """Add terms to a polynomial, and return their constant."""
    linear, products, constant = total.linear, total.products, ZERO
    for monomial, value in terms:
        if not monomial:
            constant += value
        elif len(monomial) == 1 and monomial[0][1] == 1:
            index = monomial[0][0]
            linear[index] = linear[index] + value if index in linear else value
        else:
            products[monomial] = products[monomial] + value if monomial in products else value
    return constant


def _drop_zeros(terms: dict[int, mpq] | dict[Monomial, mpq]) -> None:
    if not all(terms.values()):
        for key in [key for key, value in terms.items() if not value]:
            del terms[key]  # type: ignore[arg-type]
