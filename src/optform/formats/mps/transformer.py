"""From the trees of MPS entries to a model."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, InputError, Span, quoted
from optform.formats.dialects import Point
from optform.formats.document import DocumentReader, line_of
from optform.formats.hints import one_edit_apart
from optform.formats.mps.bounds import Bounds
from optform.formats.mps.fixed import unshielded
from optform.formats.mps.syntax import HEADER_LINE, QUADRATIC_SECTIONS
from optform.formats.parsing import Record, leaves
from optform.formats.reading import Reading
from optform.formats.sets_and_indicators import require_new_member
from optform.ir.model import Constraint, Indicator, Model, SosSet, Variable
from optform.ir.numbers import ZERO
from optform.ir.polynomial import Polynomial, product_of

Matrix = dict[tuple[int, int], mpq]

CONTESTED_SPELLINGS = {"/": Point.MPS_FRACTION, **dict.fromkeys("dD", Point.FORTRAN_EXPONENT)}


class Transformer(DocumentReader):
    """Builds `model` entry by entry. Until `finish`, a row's sides are in `sides` and `ranges`."""

    terminator = "LINE_END"
    comment = r"(?m:^)\*.*"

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
        self.has_zeros = False
        self.nameless_rows = 0  # each of them excuses one undeclared name
        self.objective_row: str | None = None
        self._wanted_objective: Token | None = None
        self.header = Token("", "")
        self.matrix: Matrix = {}  # that of the current section
        self.indicator_lines: dict[int, int] = {}  # by the line of the row
        self._matrices: dict[str | None, tuple[Token, Polynomial, Matrix]] = {}
        self._infinite_sides: dict[str, Span] = {}
        self._refused_sets: set[str] = set()

    def add_row(self, kind: str, name: str, line: int) -> None:
        """Declare a row. An `N` row is no constraint."""
        row = Constraint(
            name, Polynomial({}, {}), None, None, None, self.section == "LAZYCONS", line
        )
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
        self.header, argument = token, rest[0].strip() if rest else ""
        if token.type == "TITLE":
            self.model.name = argument
        elif token.type == "ENDATA":
            self.stopped = True
            self.warn_of_text_after(token, r"\s+|(?m:^)\*.*")
        elif token.type == "UNSUPPORTED":
            help = "check its spelling; state it with ordinary rows, or remove it"
            message = f"the section {quoted(word)} is not supported"
            if word.upper() == "QCMATRIX":
                message, help = "`QCMATRIX` does not name its row", "write `QCMATRIX row`"
            error = self.reading.error(Code.UNSUPPORTED, self.span(token), message, help=help)
            self.refuse_section(error, HEADER_LINE)
        elif token.type in QUADRATIC_SECTIONS:
            self._start_matrix(token, argument)

    def on_direction(self, record: Record) -> None:
        (token,) = leaves(record)
        maximize = token.upper().startswith("MAX")
        if self.has_sense and maximize != self.model.maximize:
            message, help = "this contradicts an earlier OBJSENSE", "remove one of the two"
            raise self.reading.error(Code.AMBIGUOUS_INPUT, self.span(token), message, help=help)
        self.has_sense = True
        same_line = token.line == self.header.line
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
            subject = f"the row {_quoted(name)} is declared twice"
            if not self._settle(Point.MPS_REPEATED_ROW, name, subject):
                return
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
        index = self._piece(name)
        for row, token in self._pairs(fields):
            entries, value = self.entries[row], self.number(token)
            if index in entries:
                point = Point.REPEATED_COST if row == self.objective_row else Point.REPEATED_ENTRY
                subject = f"{_quoted(name)} has two entries in the row {_quoted(row)}"
                old = entries[index]
                value = {"last": value, "sum": old + value}.get(
                    self._settle(point, row, subject), old
                )
            entries[index] = value
            self.has_zeros |= not value

    def on_sides(self, record: Record) -> None:
        fields = leaves(record)
        if not self.in_chosen_set(fields[0] if fields[0].type == "SET" else None, fields[0]):
            return
        sides = self.sides[self.section]
        for row, token in self._pairs(fields[fields[0].type == "SET" :]):
            if row in sides and not self._replaces_side(row):
                continue
            if row == self.objective_row:
                self._set_constant(row, token)
                continue
            sides[row.value] = self.side(token, token.value)
            if sides[row][0] is None and self.section == "RHS":
                self._infinite_sides[row] = self.span(token)

    def on_bound(self, record: Record) -> None:
        kind, *fields = (token for token in leaves(record) if token.type != "REMARK")
        value = fields.pop() if self.bounds.has_value(kind.upper(), fields, self.columns) else None
        name = fields.pop()
        if not self.in_chosen_set(fields[0] if fields else None, name):
            return
        if name not in self.columns:
            if name in self.excused:
                return
            self.warn_unused(unshielded(name), self.span(name), "BOUNDS", "COLUMNS")
            if self._settle(Point.UNDECLARED_COLUMN, name) == "drop":
                return
            self.add_column(name.value, integer=False)
        self.bounds.apply(kind, self.columns[name], value)

    def on_product(self, record: Record) -> None:
        first, second, token = leaves(record)[:3]
        place = self._column(first), self._column(second)
        self.matrix[place] = self.matrix.get(place, ZERO) + self.number(token)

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
            span, help = self.record_span(record), "write one line such as ` IF row column 1`"
            raise self.reading.error(Code.SYNTAX_ERROR, span, message, help=help)
        self.indicator_lines[row.line] = line_of(name)
        row.indicator = Indicator(self._column(column), value == 1)

    def in_chosen_set(self, name: Token | None, near: Token) -> bool:
        """Whether an entry of the named RHS, RANGES or BOUNDS set is to be read."""
        first = self.sets.setdefault(self.section, str(name or ""))
        if first == (name or ""):
            return True
        subject = f"{self.section} has a second set, {_quoted(name) if name else 'with no name'}"
        if subject in self._refused_sets:
            return False
        if not (reading := self._settle(Point.SECOND_SET, name or near, subject)):
            self._refused_sets.add(subject)
        return reading == "both"

    def number(self, token: Token, text: str | None = None) -> mpq:
        value = super().number(token, text)
        if self.reading.dialect:
            for mark, point in CONTESTED_SPELLINGS.items():
                if mark in (text or token):
                    self.reading.mention(point, self.span(token))
        return value

    def finish(self) -> None:
        """Work out what depends on several sections."""
        model = self.model
        wanted = self._wanted_objective
        if wanted and self.objective_row is None and wanted not in self.excused:
            self.refuse(self._unknown(wanted, "`N` row", "ROWS"))
        for row, kind in zip(model.constraints, self.kinds, strict=True):
            self._set_sides(row, kind)
        for entries in self.entries.values() if self.has_zeros else ():
            for index in [index for index, value in entries.items() if not value]:
                del entries[index]
        for header, body, matrix in self._matrices.values():
            self._add_matrix(header, body, matrix)
        self.bounds.finish()
        if len(self.columns) < len(model.variables):
            self._rename_pieces()

    def _piece(self, name: Token) -> int:
        """The column that an entry belongs to. One that was broken off starts a new one."""
        variables, first = self.model.variables, self.columns.get(name)
        if first is None:
            return self.add_column(name.value, self.marked)
        if (variables[-1].name, variables[-1].integer) != (name, self.marked):
            self._settle(Point.SPLIT_COLUMN, name, f"the column {_quoted(name)} is in two pieces")
            self.add_column(name.value, self.marked)
            # In later sections the name means the first piece, but to CPLEX the last.
            if self.reading.dialect != "cplex":
                self.columns[name.value] = first
        return len(variables) - 1

    def _rename_pieces(self) -> None:
        from optform.formats.names import Namer

        namer = Namer(self.columns)
        for index, variable in enumerate(self.model.variables):
            if self.columns[variable.name] != index:
                variable.name = namer.fresh(variable.name)

    def _replaces_side(self, row: Token) -> bool:
        subject = f"{self.section} has the row {_quoted(row)} twice"
        # A row that has a range takes no other, even in the solvers where the last side counts.
        return self._settle(Point.REPEATED_SIDE, row, subject) == "last" and self.section == "RHS"

    def _set_constant(self, row: Token, token: Token) -> None:
        if self.section == "RANGES":
            message, help = "the objective cannot have a range", "remove this entry"
            raise self.reading.error(Code.SYNTAX_ERROR, self.span(row), message, help=help)
        value = self.number(token)
        self.sides["RHS"][row.value] = value, 1
        plus = value and self._settle(Point.OBJECTIVE_SIDE, token) == "plus"
        # SCIP adds a repeated constant up, though it replaces any other repeated side.
        earlier = self.model.constant if self.reading.dialect in ("scip", "scip-exact") else ZERO
        self.model.constant = earlier + (value if plus else -value)

    def _set_sides(self, row: Constraint, kind: str) -> None:
        declared = self.rows[row.name] is row
        side, sign = self.sides["RHS"].get(row.name, (ZERO, 1)) if declared else (ZERO, 1)
        ranged = self.sides["RANGES"].get(row.name) if declared else None
        if side is None and (ranged or sign != {"L": 1, "G": -1}.get(kind)):
            message = (
                f"the right side of {_quoted(row.name)} is infinite, so the row has no meaning"
            )
            help = "from 1e20 on a number means infinity: check the sign, or rescale"
            span = self._infinite_sides[row.name]
            self.refuse(self.reading.error(Code.BAD_NUMBER, span, message, help=help))
        row.lower, row.upper = None if kind == "L" else side, None if kind == "G" else side
        if ranged and side is not None:
            width, sign = ranged
            if kind == "L" or (kind == "E" and sign < 0):
                row.lower = None if width is None else side - abs(width)
            else:
                row.upper = None if width is None else side + abs(width)

    def _start_matrix(self, header: Token, row: str) -> None:
        name, self.matrix = row or self.objective_row, {}
        target = self._row(header.update(value=row)).body if row else self.model.objective
        if name in self._matrices:
            raise self.reading.error(
                Code.AMBIGUOUS_INPUT,
                self.span(header),
                f"this is a second quadratic section for {_quoted(name or 'the objective')}:"
                " it could add or replace",
                help="keep one of the two",
            )
        if (header.type == "QCMATRIX") == (name == self.objective_row):
            message = "QCMATRIX is for constraints, and QSECTION for the objective"
            help = "write the other, and mind that only QSECTION has one triangle and a factor of ½"
            raise self.reading.error(Code.UNSUPPORTED, self.span(header), message, help=help)
        self._matrices[name] = header, target, self.matrix

    def _add_matrix(self, header: Token, body: Polynomial, entries: Matrix) -> None:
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
        *fields, remark = fields if fields[-1].type == "REMARK" else [*fields, Token("", "")]
        if remark and remark.split()[0] in self.rows:
            message = f"{quoted(remark.split()[0])} could be a row, or the start of a remark"
            help = "rename the row"
            raise self.reading.error(Code.AMBIGUOUS_INPUT, self.span(remark), message, help=help)
        for row, value in zip(fields[::2], fields[1::2], strict=True):
            if row in self.rows:
                yield row, value
            elif row not in self.excused:
                self._undeclared(row)

    def _suggestion(self, row: Token) -> str:
        """Only sought for an error, since a dialect may drop any number of such entries."""
        near = (
            ()
            if self.reading.dialect
            else (name for name in self.rows if one_edit_apart(name, row))
        )
        return next((f" (did you mean {_quoted(name)}?)" for name in near), "")

    def _undeclared(self, row: Token) -> None:
        if self.nameless_rows:
            self.nameless_rows -= 1
        elif self._settle(
            Point.UNDECLARED_ROW, row, f"ROWS has no row {_quoted(row)}{self._suggestion(row)}"
        ):
            return
        self.excused.add(row.value)

    def _row(self, name: Token) -> Constraint:
        if name not in self.rows and name not in self.excused:
            raise self._unknown(name, "row", "ROWS")
        return self.rows.get(name) or Constraint(name.value, Polynomial())

    def _column(self, name: Token) -> int:
        if name in self.columns:
            return self.columns[name]
        if name not in self.excused:
            raise self._unknown(name, "column", "COLUMNS")
        return self.add_column(name.value, integer=False)

    def _unknown(self, name: Token, noun: str, section: str) -> InputError:
        message = f"{section} has no {noun} {_quoted(name)}"
        help = "check its spelling, or declare it"
        return self.reading.error(Code.UNKNOWN_NAME, self.span(name), message, help=help)

    def _settle(self, point: Point, token: Token, subject: str = "") -> str:
        """The reading to take, or none after an error that has been reported."""
        try:
            return self.reading.settle(point, self.span(token), subject)
        except InputError as error:
            self.refuse(error)
            return ""


def _quoted(name: str) -> str:
    return quoted(unshielded(name))
