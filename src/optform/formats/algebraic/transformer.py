"""From the trees of LP and PIP records to a model."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, Span, quoted
from optform.formats.algebraic.syntax import HEADER, HEADERS, direction_of, opens_group, signed
from optform.formats.dialects import Point
from optform.formats.document import DocumentReader, line_of, offset
from optform.formats.parsing import Record, leaves, tokens_of
from optform.formats.reading import Reading
from optform.formats.sets_and_indicators import require_new_member, require_sound_logic
from optform.ir.model import Constraint, Indicator, Model, SosSet, Variable
from optform.ir.numbers import ONE, ZERO, parse_exponent
from optform.ir.polynomial import Polynomial, Term, monomial_of

_SECTION_NAMES = {
    "BOUNDS": "Bounds",
    "GENERAL": "General",
    "BINARY": "Binary",
    "SEMI": "Semi-Continuous",
}


class Transformer(DocumentReader):
    """Builds `model` record by record. `finish` applies what depends on the whole file."""

    headers = HEADERS
    terminator = "ROW_END"
    comment = r"\\.*"

    def __init__(self, text: str, reading: Reading) -> None:
        super().__init__(text, reading)
        self.model = Model()
        self.columns: dict[str, int] = {}
        self.binaries: dict[int, int] = {}  # the line that lists each
        self.header_tokens: list[Token] = []
        self._declared: dict[int, tuple[Span, str]] = {}

    def column(self, name: str) -> int:
        """The index of a variable, which is made when it is first seen."""
        index = self.columns.get(name)
        if index is None:
            index = self.columns[name] = len(self.model.variables)
            self.model.variables.append(Variable(name))
        return index

    def on_header(self, token: Token) -> None:
        self.header_tokens.append(token)
        if token.type == "OBJECTIVE":
            self.model.maximize = token.strip().lower().startswith("max")
        elif token.type == "END":
            self.stopped = True
            self.warn_of_text_after(token, r"\s+|\\.*")
        elif token.type == "UNSUPPORTED" or (
            token.type in ("SEMI", "SOS", "LAZY") and self.grammar.name == "pip"
        ):
            known = token.type != "UNSUPPORTED"
            error = self.reading.error(
                Code.UNSUPPORTED,
                self.span(token),
                f"the section `{token.strip()}` is not "
                + ("part of PIP" if known else "supported"),
                help="use LP" if known else "state it with ordinary rows, or remove it",
            )
            self.refuse_section(error, rf"[^\S\n]*+{HEADER}")

    def on_objective(self, record: Record) -> None:
        for part in record.children:
            if isinstance(part, Token):
                self.model.objective_name = _label(part)
                continue
            self.model.objective, self.model.constant = Polynomial.collect(self._terms(part))
            if self.model.constant and self._settle(Point.CONSTANT, part) == "drop":
                self.model.constant = ZERO

    def on_row(self, record: Record) -> None:
        row = Constraint("", Polynomial(), lazy=self.section == "LAZY")
        row.line, constant, tokens = line_of(tokens_of(record)[0]), ZERO, []
        for part in record.children:
            if isinstance(part, Token):
                tokens.append(part)
            elif part.data == "condition":
                row.indicator = self._indicator(part)
            else:
                row.body, constant = Polynomial.collect(self._terms(part))
                if constant and self._settle(Point.LEFT_CONSTANT, part) == "drop":
                    constant = ZERO
        if tokens[0].type == "LABEL":
            row.name = _label(tokens.pop(0))
        if tokens[0].type == "FIRST_SIDE":
            self._mention(Point.RANGED_ROW, tokens[0])
        for direction, value in self._ends(tokens):
            side = None if value is None else value - constant
            row.lower = side if direction <= 0 else row.lower
            row.upper = side if direction >= 0 else row.upper
        self.model.constraints.append(row)

    def on_bound(self, record: Record) -> None:
        tokens = leaves(record)
        name = next(token for token in tokens if token.type == "NAME")
        if len(tokens) == 1 and self.span(name).text.partition("\\")[0].split() != [name]:
            message = f"{quoted(name)} has no bound"
            raise self.reading.error(Code.SYNTAX_ERROR, self.span(name), message, help=self.shape())
        if tokens[0].type == "FIRST_SIDE" and ">" in tokens[1]:
            self._mention(Point.REVERSED_BOUND, tokens[0])
        free: list[tuple[int, mpq | None]] = [(-1, None), (1, None)]
        ends = (
            free if tokens[-1].type == "FREE" else self._ends([t for t in tokens if t is not name])
        )
        if (index := self._declare(name, Point.ONLY_IN_BOUNDS)) is None:
            return
        variable, line = self.model.variables[index], line_of(name)
        for direction, value in ends:
            if direction <= 0:
                self._warn_if_repeated(record, "lower", variable.lower, variable.lower_line)
                variable.lower, variable.lower_line = value, line
            if direction >= 0:
                self._warn_if_repeated(record, "upper", variable.upper, variable.upper_line)
                variable.upper, variable.upper_line = value, line

    def on_listed(self, record: Record) -> None:
        (name,) = leaves(record)
        if (index := self._declare(name, Point.ONLY_IN_LIST)) is not None:
            self.enlist(index, line_of(name))
            variable, header = self.model.variables[index], self.header_tokens[-1]
            contested = self.reading.dialect or self.reading.observer
            bounded = variable.lower_line or variable.upper_line
            if contested and not bounded and header.lstrip()[:1] in ("i", "I"):
                reading = self.reading.settle(Point.INTEGERS_SECTION, self.span(header))
                variable.upper = ONE if reading == "unit" else None

    def enlist(self, index: int, line: int) -> None:
        """Give a variable the type of the current section."""
        if self.section == "SEMI":
            self.model.variables[index].semicontinuous = True
            return
        self.model.variables[index].integer = True
        if self.section == "BINARY":
            self.binaries[index] = line

    def on_sos_set(self, record: Record) -> None:
        *label, kind = leaves(record)
        name = _label(label[0]) if label else ""
        self.model.sos_sets.append(SosSet(name, int(kind[1]), {}, line_of(kind)))

    def on_member(self, record: Record) -> None:
        label, side = leaves(record)
        index, weight = self.column(_label(label)), self.number(side, signed(side))
        require_new_member(self.reading, self.model, index, self.span(label))
        self.model.sos_sets[-1].weights[index] = weight

    def finish(self) -> None:
        """Cut binaries down to size, and warn of variables that nothing uses."""
        model = self.model
        for index, line in self.binaries.items():
            self._make_binary(model.variables[index], line)
        require_sound_logic(self.reading, model, self.line_span)
        if self._declared:
            used = model.used_variables()
            for index, (span, section) in self._declared.items():
                if index not in used:
                    self.warn_unused(
                        model.variables[index].name, span, section, "the objective or any row"
                    )

    def _make_binary(self, variable: Variable, line: int) -> None:
        lower, upper = variable.lower, variable.upper if variable.upper_line else ONE
        stated = max(variable.lower_line, variable.upper_line)
        wider = lower is None or upper is None or lower < 0 or upper > 1
        reading = "cut"
        if wider or (stated > line and (lower, upper) != (ZERO, ONE)):
            late = Point.BINARY_THEN_BOUNDS if wider else Point.BINARY_THEN_FIXED
            point = late if stated > line else Point.BOUNDS_THEN_BINARY
            reading = self.reading.settle(point, self.line_span(stated))
        if reading == "drop":
            lower, upper = ZERO, ONE
        elif reading == "cut":
            lower = ZERO if lower is None else max(lower, ZERO)
            upper = ONE if upper is None else min(upper, ONE)
        variable.lower, variable.upper = lower, upper
        variable.upper_line = variable.upper_line or line

    def _ends(self, tokens: list[Token]) -> list[tuple[int, mpq | None]]:
        """What the senses and sides of a row or a bound say, as pairs of a direction and a value."""
        stated = []
        if tokens and tokens[0].type == "FIRST_SIDE":
            stated.append((-direction_of(tokens[1]), tokens[0]))
        if tokens and tokens[-1].type == "SIDE":
            stated.append((direction_of(tokens[-2]), tokens[-1]))
        if len(stated) == 2 and stated[0][0] * stated[1][0] != -1:
            message, help = "the two senses do not point the same way", "write `1 <= x <= 5`"
            raise self.reading.error(Code.SYNTAX_ERROR, self.span(tokens[-2]), message, help=help)
        return [(direction, self.end(side, signed(side), direction)) for direction, side in stated]

    def _terms(self, expression: Record, scale: mpq = ONE) -> Iterator[Term]:
        for part in expression.children:
            if isinstance(part, Token):
                continue
            if part.data == "bracket":
                yield from self._terms(part, self._bracket_scale(part))
                continue
            coefficient = scale
            factors: list[tuple[int, int]] = []
            for token in leaves(part):
                if token.type == "NAME":
                    factors.append((self._variable(token), 1))
                elif token.type == "NUMBER":
                    coefficient *= self._coefficient(token, leaves(part)[-1])
                elif token.type in ("EXPONENT", "SQUARE"):
                    factors[-1] = factors[-1][0], self._exponent(token)
                elif token == "-":
                    coefficient = -coefficient
            yield monomial_of(factors), coefficient

    def _coefficient(self, number: Token, last: Token) -> mpq:
        if last is not number and offset(last) == offset(number) + len(number):
            self._mention(Point.JOINED_NUMBER, number)
        return self.number(number)

    def number(self, token: Token, text: str | None = None) -> mpq:
        if "/" in token:
            self._mention(Point.LP_FRACTION, token)
        return super().number(token, text)

    def _mention(self, point: Point, token: Token) -> None:
        if self.reading.dialect and self.grammar.name == "lp":
            self.reading.mention(point, self.span(token))

    def _bracket_scale(self, bracket: Record) -> mpq:
        tokens = [part for part in bracket.children if isinstance(part, Token)]
        sign, last = mpq(-1 if tokens.count("-") % 2 else 1), tokens[-1]  # type: ignore[arg-type]
        halved = last.type == "HALF"
        if halved and self.section != "OBJECTIVE":
            self.reading.settle(Point.HALVED_ROW, self.span(last))
        elif not halved and self.section == "OBJECTIVE":
            halved = self.reading.settle(Point.UNHALVED, self.span(last)) == "half"
        return sign / 2 if halved else sign

    def _indicator(self, condition: Record) -> Indicator:
        *left, sense, side, _ = tokens_of(condition)
        value = self.side(side, signed(side))[0]
        names = [token for token in left if token != "+"]
        if [t.type for t in names] != ["NAME"] or direction_of(sense) or value not in (0, 1):
            message = "an indicator's condition must be `name = 0` or `name = 1`"
            span, help = self.record_span(condition), "write `on = 1 -> x + y <= 4`"
            raise self.reading.error(Code.SYNTAX_ERROR, span, message, help=help)
        return Indicator(self._variable(names[0]), value == 1)

    def _variable(self, token: Token) -> int:
        if (index := self.columns.get(token.value)) is not None:
            return index
        if token.lower() == "nan":
            message, help = "`nan` is not a number", "mend the program that wrote this file"
            raise self.reading.error(Code.BAD_NUMBER, self.span(token), message, help=help)
        if opens_group(token):
            message = f"{quoted(token)} is read as one name: parentheses cannot group terms"
            help = "multiply them out, or rename the variable"
            self.reading.warn(Code.LIKELY_TYPO, self.span(token), message, help=help)
        return self.column(token.value)

    def _declare(self, name: Token, point: Point) -> int | None:
        """The index of a variable outside the rows, unless the dialect ignores a new one."""
        if name.value in self.columns:
            return self.columns[name.value]
        span, section = self.span(name), _SECTION_NAMES[self.section]
        if self.reading.settle(point, span) == "drop":
            self.warn_unused(name, span, section, "the objective or any row")
            return None
        index = self._variable(name)
        self._declared[index] = span, section
        return index

    def _exponent(self, token: Token) -> int:
        try:
            return parse_exponent(token, self.reading.limits)
        except ValueError as error:
            term = self.text[offset(token) - 1 : offset(token)] + token
            raise self.reading.bad_number(term, self.span(token), error) from None

    def _settle(self, point: Point, part: Record) -> str:
        """Settle a point about a constant, which is only contested in LP."""
        if self.grammar.name != "lp" or not (self.reading.dialect or self.reading.observer):
            return "ok"
        terms = (tokens_of(term) for term in part.children if not isinstance(term, Token))
        constant = next(term[-1] for term in terms if term[-1].type == "NUMBER")
        return self.reading.settle(point, self.span(constant))

    def _warn_if_repeated(self, record: Record, side: str, old: mpq | None, line: int) -> None:
        if line and old is not None:
            self.reading.warn(
                Code.REPEATED_BOUND,
                self.record_span(record),
                f"this replaces the {side} bound on line {line}",
                help="keep one of the two",
            )


def _label(token: Token) -> str:
    return token[:-1].rstrip()
