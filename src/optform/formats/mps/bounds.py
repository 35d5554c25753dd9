"""The BOUNDS section, where an entry's meaning depends on the column's other entries."""

from __future__ import annotations

from collections.abc import Container

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, Edit, Fix, quoted
from optform.formats.dialects import Point
from optform.formats.document import DocumentReader, line_of
from optform.formats.mps.fixed import unshielded
from optform.formats.reading import INFINITY
from optform.ir.model import Model, Variable
from optform.ir.numbers import ONE, ZERO

# Which bounds each type sets: -1 the lower, 1 the upper, 0 both.
DIRECTIONS = {"LO": -1, "LI": -1, "MI": -1, "FX": 0, "FR": 0, "BV": 0}
DIRECTIONS |= dict.fromkeys(["UP", "UI", "PL", "SC", "SI"], 1)
WITHOUT_VALUE = ("MI", "PL", "FR", "BV")


class Bounds:
    """A variable's `lower_line` and `upper_line` tell which of its bounds have been given."""

    def __init__(self, reader: DocumentReader, model: Model) -> None:
        self.reader = reader
        self.variables = model.variables
        self.binary: set[int] = set()
        self.integer_by_bound: set[int] = set()

    def has_value(self, kind: str, fields: list[Token], columns: Container[str]) -> bool:
        """Whether the last field is a value. Of two, the first is the set or the column."""
        if len(fields) != 2:
            return len(fields) == 3
        if kind in (*WITHOUT_VALUE, "SC", "SI"):
            return (
                fields[1] not in columns and fields[0] in columns and fields[1][-1] in "0123456789."
            )
        return fields[1] not in columns or fields[0] in columns

    def apply(self, token: Token, index: int, value: Token | None) -> None:
        """Take one entry."""
        kind, variable = token.upper(), self.variables[index]
        direction, line = DIRECTIONS[kind], line_of(token)
        given = bool(direction <= 0 and variable.lower_line) or bool(
            direction >= 0 and variable.upper_line
        )
        bound = self._value(token, value)
        if kind == "BV" and given and index not in self.binary:
            self._make_binary(token, index)
        elif given and index in self.binary and kind != "BV":
            self._bound_binary(token, variable, bound)
        elif given and self._repeated(token, variable) == "first":
            return
        else:
            self.set(kind, index, bound, line)

    def set(self, kind: str, index: int, bound: mpq | None, line: int) -> None:
        """Take an entry that calls for no choice."""
        variable, direction = self.variables[index], DIRECTIONS[kind]
        if direction <= 0:
            variable.lower, variable.lower_line = ZERO if kind == "BV" else bound, line
        if direction >= 0:
            variable.upper, variable.upper_line = ONE if kind == "BV" else bound, line
        if kind in ("BV", "LI", "UI", "SI"):
            variable.integer = True
            self.integer_by_bound.add(index)
            if kind == "BV":
                self.binary.add(index)
        if kind in ("SC", "SI"):
            variable.semicontinuous = True

    def finish(self) -> None:
        """Apply the defaults that depend on which entries a column lacks."""
        reading, span = self.reader.reading, self.reader.line_span
        contested = reading.dialect or reading.observer
        for index, variable in enumerate(self.variables):
            if not variable.upper_line:
                marked = variable.integer and index not in self.integer_by_bound
                if marked and (
                    not variable.lower_line
                    or (
                        contested
                        and reading.settle(Point.MARKED_LOWER, span(variable.lower_line)) == "cut"
                    )
                ):
                    variable.upper = ONE
            elif not variable.lower_line and variable.upper is not None and variable.upper < 0:
                self._negative_upper(variable)

    def _value(self, token: Token, value: Token | None) -> mpq | None:
        reader, kind = self.reader, token.upper()
        if kind in WITHOUT_VALUE:
            self._check_idle(token, value)
            return None
        semicontinuous = kind in ("SC", "SI")
        if value is None and not semicontinuous:
            message, help = f"`{kind}` needs a value", f"write `{kind} BND column 4`"
            raise reader.reading.error(Code.SYNTAX_ERROR, reader.span(token), message, help=help)
        bound = ZERO if value is None else reader.end(value, value.value, DIRECTIONS[kind])
        if semicontinuous and bound == 0:
            point = Point.SC_EMPTY if value is None else Point.SC_ZERO
            return None if reader.reading.settle(point, reader.span(token)) == "open" else ZERO
        return bound

    def _check_idle(self, token: Token, value: Token | None) -> None:
        """Writers fill the field with 0, 1 or infinity. Any other value was meant as a bound."""
        if value is None or value.lstrip("+-")[:1] in "iI":
            return
        if (size := abs(self.reader.number(value))) not in (0, 1) and size < INFINITY:
            message = f"`{token}` takes no value, so {quoted(value)} is not read"
            help = "remove it, or give the bound with `LO` or `UP`"
            self.reader.reading.warn(Code.LIKELY_TYPO, self.reader.span(value), message, help=help)

    def _repeated(self, token: Token, variable: Variable) -> str:
        subject = f"{quoted(unshielded(variable.name))} has this bound twice"
        return self.reader.reading.settle(Point.REPEATED_BOUND, self.reader.span(token), subject)

    def _make_binary(self, token: Token, index: int) -> None:
        variable = self.variables[index]
        lower, upper = variable.lower, variable.upper
        reading = self.reader.reading.settle(Point.UPPER_THEN_BINARY, self.reader.span(token))
        if reading not in ("real", "first"):
            self.set("BV", index, None, line_of(token))
            variable.lower = ZERO if lower is None else max(lower, ZERO)
            variable.upper = ONE if upper is None else min(upper, ONE)

    def _bound_binary(self, token: Token, variable: Variable, bound: mpq | None) -> None:
        reading = self.reader.reading.settle(Point.BINARY_THEN_UPPER, self.reader.span(token))
        if reading == "first":
            return
        wide = reading == "wide"
        direction = DIRECTIONS[token.upper()]
        variable.semicontinuous |= token.upper() in ("SC", "SI")
        if direction <= 0:
            variable.lower = bound if wide else ZERO if bound is None else max(bound, ZERO)
        if direction >= 0:
            variable.upper = bound if wide else ONE if bound is None else min(bound, ONE)

    def _negative_upper(self, variable: Variable) -> None:
        reading, span = self.reader.reading, self.reader.line_span(variable.upper_line)
        if reading.settle(Point.NEGATIVE_UPPER, span) == "free":
            variable.lower = None
        entry = unshielded(span.text).partition(" $")[0].rstrip().rsplit(None, 1)[0]
        start = span.column - 1
        added = f"{entry[:start]}MI{entry[start + 2 :]}\n"
        reading.warn(
            Code.NEGATIVE_UPPER_BOUND,
            span,
            f"{quoted(unshielded(variable.name))} has a negative upper bound and no lower one,"
            f" which is read as {'0' if variable.lower == 0 else '-inf'}",
            details=tuple(Point.NEGATIVE_UPPER.survey()),
            help="give the lower bound too, with `MI` or `LO`",
            fix=Fix(
                "add an `MI` bound",
                (Edit((span.line, 1), (span.line, 1), added),),
                variable.lower is None,
            ),
        )
