"""From the trees of MPS entries to a model."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, InputError, quoted
from optform.formats.dialects import Point
from optform.formats.document import DocumentReader, line_of
from optform.formats.logic import require_new_member
from optform.formats.mps.bounds import Bounds
from optform.formats.mps.fixed import unshielded
from optform.formats.parsing import Record, leaves
from optform.formats.reading import Reading
from optform.ir.model import Constraint, Indicator, Model, SosSet, Variable
from optform.ir.numbers import ZERO
from optform.ir.polynomial import Polynomial, product_of

_QUADRATIC_SECTIONS = ("QUADOBJ", "QMATRIX", "QCMATRIX", "QSECTION")


class Transformer(DocumentReader):
    """Builds `model` entry by entry. Until `finish`, a row's sides are in `sides` and `ranges`."""

    terminator = "LINE_END"

    def __init__(self, text: str, reading: Reading) -> None:
        super().__init__(text, reading)
        self.model = Model()
        self.rows: dict[str, Constraint] = {}
        self.entries: dict[str, dict[int, mpq]] = {}  # each row's linear part
        self.kinds: list[str] = []  # each constraint's type
        self.columns: dict[str, int] = {}
        self.sides: dict[str, dict[str, tuple[mpq | None, int]]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}  # the first set's name, by section
        self.bounds = Bounds(self, self.model)
        self.marked = False
        self.has_sense = False
        self.objective_row: str | None = None
        self._wanted_objective: Token | None = None
        self._header = Token("", "")
        self._matrices: list[tuple[Token, Polynomial, dict[tuple[int, int], mpq]]] = []

    def add_row(self, kind: str, name: str, line: int) -> None:
        """Declare a row. An `N` row is no constraint."""
        row = Constraint(name, Polynomial(), lazy=self.section == "LAZYCONS", line=line)
        if name not in self.rows:
            self.rows[name], self.entries[name] = row, row.body.linear
        if kind != "N":
            self.model.constraints.append(row)
            self.kinds.append(kind)

    def add_column(self, name: str, integer: bool) -> int:
        """Declare a column."""
        index = self.columns[name] = len(self.model.variables)
        self.model.variables.append(Variable(name, ZERO, None, integer))
        return index

    def on_header(self, token: Token) -> None:
        word, *rest = token.split(None, 1)
        self._header, argument = token, rest[0].strip() if rest else ""
        if token.type == "TITLE":
            self.model.name = argument
        elif token.type == "ENDATA":
            self.stopped = True
            self.warn_of_text_after(token, r"\s+|(?m:^)\*.*")
        elif token.type == "UNSUPPORTED":
            self.stopped = True
            help = "check its spelling; state it with ordinary rows, or remove it"
            message = f"the section {quoted(word)} is not supported"
            raise self.reading.error(Code.UNSUPPORTED, self.span(token), message, help=help)
        elif token.type in _QUADRATIC_SECTIONS:
            self._start_matrix(token, argument)

    def on_direction(self, record: Record) -> None:
        (token,) = leaves(record)
        maximize = token.upper().startswith("MAX")
        if self.has_sense and maximize != self.model.maximize:
            message, help = "this contradicts an earlier OBJSENSE", "remove one of the two"
            raise self.reading.error(Code.AMBIGUOUS_INPUT, self.span(token), message, help=help)
        self.has_sense = True
        same_line = token.line == self._header.line
        point = Point.SENSE_SAME_LINE if same_line else Point.SENSE_NEXT_LINE
        self.model.maximize = maximize and self.reading.settle(point, self.span(token)) != "min"

    def on_objective_name(self, record: Record) -> None:
        (token,) = leaves(record)
        if self.rows and token != self.objective_row:
            message, help = "OBJNAME comes too late to pick the objective", "move it before ROWS"
            raise self.reading.error(Code.SYNTAX_ERROR, self.span(token), message, help=help)
        self._wanted_objective = token

    def on_row(self, record: Record) -> None:
        kind, name = leaves(record)[:2]
        if name in self.rows:
            self._settle(Point.MPS_REPEATED_ROW, name, f"the row {_quoted(name)} is declared twice")
        self.add_row(kind.upper(), name.value, line_of(name))
        if kind not in ("N", "n"):
            return
        if self.objective_row is None and self._wanted_objective in (None, name):
            self.objective_row = self.model.objective_name = name.value
            self.model.objective = self.rows[name].body
        else:
            message = (
                f"{_quoted(name)} is a further `N` row: it is not the objective, and is dropped"
            )
            self.reading.warn(Code.EXTRA_OBJECTIVE, self.span(name), message, help="remove it")

    def on_marker(self, record: Record) -> None:
        self.marked = leaves(record)[2].upper() == "'INTORG'"

    def on_column(self, record: Record) -> None:
        name, *fields = leaves(record)
        index = self.columns.get(name)
        if index is not None and (
            index != len(self.model.variables) - 1
            or self.model.variables[index].integer != self.marked
        ):
            self._settle(Point.SPLIT_COLUMN, name, f"the column {_quoted(name)} is in two pieces")
            self.model.variables[index].name += f"_{index}"
            index = None
        if index is None:
            index = self.add_column(name.value, self.marked)
        for row, token in self._pairs(fields):
            entries, value = self.entries[row], self.number(token)
            if index in entries:
                point = Point.REPEATED_COST if row == self.objective_row else Point.REPEATED_ENTRY
                subject = f"{_quoted(name)} has two entries in the row {_quoted(row)}"
                old = entries[index]
                value = {"first": old, "last": value, "sum": old + value}[
                    self._settle(point, row, subject)
                ]
            entries[index] = value

    def on_sides(self, record: Record) -> None:
        fields = leaves(record)
        if not self.in_chosen_set(fields.pop(0) if fields[0].type == "SET" else None, fields[0]):
            return
        sides = self.sides[self.section]
        for row, token in self._pairs(fields):
            subject = f"{self.section} has the row {_quoted(row)} twice"
            if row in sides and self._settle(Point.REPEATED_SIDE, row, subject) == "first":
                continue
            if row != self.objective_row:
                sides[row.value] = self.side(token, token.value)
            elif self.section == "RANGES":
                message, help = "the objective cannot have a range", "remove this entry"
                raise self.reading.error(Code.SYNTAX_ERROR, self.span(row), message, help=help)
            else:
                value = self.number(token)
                sides[row.value] = value, 1
                plus = value and self._settle(Point.OBJECTIVE_SIDE, token) == "plus"
                self.model.constant = value if plus else -value

    def on_bound(self, record: Record) -> None:
        kind, *fields = (token for token in leaves(record) if token.type != "REMARK")
        value = fields.pop() if self.bounds.has_value(kind.upper(), fields, self.columns) else None
        name = fields.pop()
        if not self.in_chosen_set(fields[0] if fields else None, name):
            return
        if name not in self.columns:
            self.warn_unused(unshielded(name), self.span(name), "BOUNDS", "COLUMNS")
            if self._settle(Point.UNDECLARED_COLUMN, name) == "drop":
                return
            self.add_column(name.value, integer=False)
        self.bounds.apply(kind, self.columns[name], value)

    def on_product(self, record: Record) -> None:
        first, second, token = leaves(record)[:3]
        entries, place = self._matrices[-1][2], (self._column(first), self._column(second))
        entries[place] = entries.get(place, ZERO) + self.number(token)

    def on_sos_set(self, record: Record) -> None:
        kind, *names = leaves(record)
        name = (
            names[1] if len(names) > 1 and names[0].upper() == "SOS" else names[0] if names else ""
        )
        self.model.sos_sets.append(SosSet(str(name), int(kind[1]), {}, line_of(kind)))

    def on_member(self, record: Record) -> None:
        name, *weight = leaves(record)
        text, _, number = (name, "", weight[0]) if weight else name.rpartition(":")
        index = self._column(name.update(value=str(text)))
        require_new_member(self.reading, self.model, index, self.span(name))
        self.model.sos_sets[-1].weights[index] = self.number([name, *weight][-1], str(number))

    def on_indicator(self, record: Record) -> None:
        _, name, column, token = leaves(record)[:4]
        row, value = self._row(name), self.number(token)
        if value not in (0, 1) or row.indicator or name == self.objective_row:
            message = "a constraint can have one indicator, whose value is 0 or 1"
            raise self.reading.error(Code.SYNTAX_ERROR, self.record_span(record), message)
        row.indicator = Indicator(self._column(column), value == 1)

    def in_chosen_set(self, name: Token | None, near: Token) -> bool:
        """Whether an entry of the named RHS, RANGES or BOUNDS set is to be read."""
        first = self.sets.setdefault(self.section, str(name or ""))
        if first == (name or ""):
            return True
        subject = f"{self.section} has a second set, {_quoted(name or '')}"
        return self._settle(Point.SECOND_SET, name or near, subject) == "both"

    def finish(self) -> None:
        """Work out what depends on several sections."""
        model = self.model
        if self._wanted_objective and self.objective_row is None:
            self.reading.refuse(self._unknown(self._wanted_objective, "`N` row", "ROWS"))
        for row, kind in zip(model.constraints, self.kinds, strict=True):
            self._set_sides(row, kind)
        for body in (model.objective, *(row.body for row in model.constraints)):
            if not all(body.linear.values()):
                body.linear = {j: value for j, value in body.linear.items() if value}
        for header, body, entries in self._matrices:
            self._add_matrix(header, body, entries)
        self.bounds.finish()

    def _set_sides(self, row: Constraint, kind: str) -> None:
        declared = self.rows[row.name] is row
        side, sign = self.sides["RHS"].get(row.name, (ZERO, 1)) if declared else (ZERO, 1)
        ranged = self.sides["RANGES"].get(row.name) if declared else None
        if side is None and (ranged or sign != {"L": 1, "G": -1}.get(kind)):
            message = (
                f"the right side of {_quoted(row.name)} is infinite, so the row has no meaning"
            )
            help = "from 1e20 on a number means infinity: check the sign, or rescale"
            span = self.line_span(row.line)
            self.reading.refuse(self.reading.error(Code.BAD_NUMBER, span, message, help=help))
        row.lower, row.upper = None if kind == "L" else side, None if kind == "G" else side
        if ranged and side is not None:
            width, sign = ranged
            if kind == "L" or (kind == "E" and sign < 0):
                row.lower = None if width is None else side - abs(width)
            else:
                row.upper = None if width is None else side + abs(width)

    def _start_matrix(self, header: Token, row: str) -> None:
        name = row or self.objective_row or ""
        self._matrices.append((header, Polynomial(), {}))
        target = self._row(header.update(value=row)).body if row else self.model.objective
        if any(body is target for _, body, _ in self._matrices):
            raise self.reading.error(
                Code.AMBIGUOUS_INPUT,
                self.span(header),
                f"this is a second quadratic section for {_quoted(name)}: it could add or replace",
                help="keep one of the two",
            )
        if (header.type == "QCMATRIX") == (name == self.objective_row or not row):
            message = "QCMATRIX is for constraints, and QSECTION for the objective"
            raise self.reading.error(Code.UNSUPPORTED, self.span(header), message, help="swap them")
        self._matrices[-1] = header, target, {}

    def _add_matrix(
        self, header: Token, body: Polynomial, entries: dict[tuple[int, int], mpq]
    ) -> None:
        triangle = header.type in ("QUADOBJ", "QSECTION")
        if triangle and any(i != j and (j, i) in entries for i, j in entries):
            self._settle(Point.QUADOBJ_MIRRORED, header)
        elif not triangle and any(entries.get((j, i), ZERO) != v for (i, j), v in entries.items()):
            self._settle(Point.QMATRIX_UNSYMMETRIC, header)
        whole = header.type == "QCMATRIX"
        terms = (
            (product_of(i, j), value if whole or (triangle and i != j) else value / 2)
            for (i, j), value in entries.items()
        )
        body.products = Polynomial.collect(terms)[0].products

    def _pairs(self, fields: list[Token]) -> Iterator[tuple[Token, Token]]:
        """The declared rows of an entry, each with its value."""
        if fields[-1].type == "REMARK" and (remark := fields.pop()).split()[0] in self.rows:
            message = f"{quoted(remark.split()[0])} could be a row, or the start of a remark"
            help = "rename the row"
            raise self.reading.error(Code.AMBIGUOUS_INPUT, self.span(remark), message, help=help)
        for row, value in zip(fields[::2], fields[1::2], strict=True):
            if row in self.rows:
                yield row, value
            else:
                self._settle(Point.UNDECLARED_ROW, row, f"ROWS has no row {_quoted(row)}")

    def _row(self, name: Token) -> Constraint:
        if name not in self.rows:
            raise self._unknown(name, "row", "ROWS")
        return self.rows[name]

    def _column(self, name: Token) -> int:
        if name not in self.columns:
            raise self._unknown(name, "column", "COLUMNS")
        return self.columns[name]

    def _unknown(self, name: Token, noun: str, section: str) -> InputError:
        message = f"{section} has no {noun} {_quoted(name)}"
        help = "check its spelling, or declare it"
        return self.reading.error(Code.UNKNOWN_NAME, self.span(name), message, help=help)

    def _settle(self, point: Point, token: Token, subject: str = "") -> str:
        return self.reading.settle(point, self.span(token), subject)


def _quoted(name: str) -> str:
    return quoted(unshielded(name))
