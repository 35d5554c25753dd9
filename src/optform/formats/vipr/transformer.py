"""From the trees of VIPR records to the IR."""

from __future__ import annotations

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, InputError, quoted
from optform.formats.hints import natural
from optform.formats.parsing import Record, leaves, tokens_of
from optform.formats.vipr.syntax import RecordParser
from optform.ir.certificate import (
    Assumption,
    Claim,
    Combination,
    Cutoff,
    Derivation,
    Incomplete,
    LocalBound,
    Reason,
    Rounding,
    Row,
    Sense,
    Solution,
    Statement,
    Unsplit,
    Vector,
    WeakCombination,
)

SENSES = {"L": Sense.AT_MOST, "E": Sense.EQUAL, "G": Sense.AT_LEAST}
SIDES = {"L": Sense.AT_LEAST, "U": Sense.AT_MOST}


class NoSuchVariable(InputError):
    """An index is past the last variable, which may only be because VAR has lost a name."""


class Transformer:
    """One method a record. It learns the number of variables and the objective as they are read."""

    def __init__(self, parser: RecordParser) -> None:
        self.parser = parser
        self.variable_count = 0
        self.objective: Vector = {}
        self._name: str | None = None

    def variable(self, record: Record) -> str:
        return str(leaves(record)[0])

    def integer(self, record: Record) -> int:
        return self._variable_index(leaves(record)[0])

    def costs(self, record: Record) -> Vector:
        return self._vector(_branch(record, 0))

    def constraint(self, record: Record) -> Statement:
        name, sense, rhs, left = leaves(record)[:4]
        self._name = str(name)
        coefficients = self.objective if left == "OBJ" else self._vector(_branch(record, 3))
        return Statement(
            str(name), Row(coefficients, SENSES[sense], self._number(rhs)), name.line or 0
        )

    def claim(self, record: Record) -> Claim:
        keyword, kind, *ends = leaves(record)
        self._name = None
        if kind == "infeas":
            return Claim(infeasible=True, line=keyword.line or 0)
        lower, upper = (self._number(end) if end.type == "VALUE" else None for end in ends)
        return Claim(False, lower, upper, keyword.line or 0)

    def solution(self, record: Record) -> Solution:
        name = leaves(record)[0]
        self._name = str(name)
        return Solution(str(name), self._vector(_branch(record, 1)), name.line or 0)

    def derivation(self, record: Record) -> Derivation:
        name, row, line = self.constraint(record)
        discard, *mark = leaves(record)[7:]
        index = -1 if discard == "-1" else natural(discard)
        return Derivation(name, row, self._reason(_branch(record, 5)), index, bool(mark), line)

    def _reason(self, reason: Record) -> Reason:
        match reason.data:
            case "asm":
                return Assumption()
            case "sol":
                return Cutoff()
            case "lin":
                return Combination(self._pairs(_branch(reason, 1), "row"))
            case "rnd":
                return Rounding(self._pairs(_branch(reason, 1), "row"))
            case "uns":
                return Unsplit(*map(natural, leaves(reason)[1:]))
            case "incomplete":
                return Incomplete([natural(index) for index in leaves(reason)[2:]])
        words = tokens_of(_branch(reason, 3))[1:-1]
        bounds = [
            LocalBound(SIDES[side], self._variable_index(j), natural(source), self._number(value))
            for side, j, source, value in zip(*[iter(words)] * 4, strict=True)
        ]
        return WeakCombination(self._pairs(_branch(reason, 5), "row"), bounds)

    def _vector(self, vector: Record) -> Vector:
        return {j: value for j, value in self._pairs(vector, "variable").items() if value}

    def _pairs(self, vector: Record, noun: str) -> dict[int, mpq]:
        words = leaves(vector)[1:-1]
        pairs: dict[int, mpq] = {}
        for word, value in zip(words[::2], words[1::2], strict=True):
            index = self._variable_index(word) if noun == "variable" else natural(word)
            if index in pairs:
                help = "add the two values up, and lower the count"
                raise self._bad_index(word, f"{noun} {index} is listed twice", help)
            pairs[index] = self._number(value)
        return pairs

    def _variable_index(self, word: Token) -> int:
        if (index := natural(word)) >= self.variable_count:
            last = self.variable_count - 1
            help = f"variables are numbered from 0 to {last}" if last >= 0 else "VAR lists none"
            error = self._bad_index(word, f"there is no variable {quoted(word)}", help)
            raise NoSuchVariable(error.diagnostic)
        return index

    def _bad_index(self, word: Token, message: str, help: str) -> InputError:
        if self._name is not None:
            message += f" in {quoted(self._name)}"
        span = self.parser.span(word)
        return self.parser.reading.error(
            Code.BAD_INDEX, span, message, help=help, constraint=self._name
        )

    def _number(self, word: Token) -> mpq:
        try:
            return self.parser.reading.numbers[word.value]
        except ValueError as error:
            raise self.parser.reading.bad_number(word, self.parser.span(word), error) from None


def _branch(record: Record, place: int) -> Record:
    child = record.children[place]
    assert not isinstance(child, Token)
    return child
