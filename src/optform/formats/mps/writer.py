"""Write MPS: free, and in the fixed columns too wherever names and numbers are short enough."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TextIO

from gmpy2 import mpq

from optform.formats.names import Namer, title_of
from optform.formats.writing import USUAL, Spellings, Style, section
from optform.ir.model import Constraint, Model, Variable
from optform.ir.numbers import ZERO


def write(model: Model, out: TextIO, style: Style = USUAL) -> None:
    """The model as an MPS file."""
    out.writelines(f"{line}\n" for line in _Writer(model, style).lines())


class _Writer:
    def __init__(self, model: Model, style: Style) -> None:
        self.model, self.style = model, style
        self.spelt = Spellings(style).__getitem__
        rows = Namer(row.name for row in model.constraints)
        self.rows = [row.name or rows.fresh(f"c{i}") for i, row in enumerate(model.constraints, 1)]
        self.objective = rows.fresh(model.objective_name or "obj")
        # HiGHS tells a set's name from a row's or a column's by looking it up, and CPLEX takes a
        # marker for an entry of the column that has its name.
        self.namer = Namer([*model.names, *self.rows, self.objective])
        self.names = model.names

    def lines(self) -> Iterator[str]:
        model, named = self.model, list(zip(self.rows, self.model.constraints, strict=True))
        yield f"NAME          {title_of(model)}".rstrip()
        if model.maximize:
            yield from ("OBJSENSE", "    MAX")
        yield from ("ROWS", f" N  {self.objective}")
        yield from (f" {_kind(row)}  {name}" for name, row in named)
        yield "COLUMNS"
        yield from self._columns()
        yield "RHS"
        side, rhs = self._entry, self.namer.fresh("RHS")
        if model.constant:
            yield side(rhs, self.objective, -model.constant)
        yield from (side(rhs, name, value) for name, row in named if (value := _side(row)))
        rng, bnd = self.namer.fresh("RNG"), self.namer.fresh("BND")
        yield from section("RANGES", (side(rng, n, _width(r)) for n, r in named if r.ranged))
        yield from section("BOUNDS", (e for v in model.variables for e in self._bounds(bnd, v)))
        yield from section("SOS", self._sos_sets())
        doubled = ((i, j, 2 * v) for i, j, v in model.objective.matrix_entries() if i <= j)
        yield from section("QUADOBJ", self._matrix(doubled))
        for name, row in named:
            if row.body.products:
                yield from section(f"QCMATRIX      {name}", self._matrix(row.body.matrix_entries()))
        conditions = ((name, row.indicator) for name, row in named if row.indicator)
        yield from section(
            "INDICATORS",
            (f" IF {name:8}  {self.names[j]:8}  {int(value)}" for name, (j, value) in conditions),
        )
        yield "ENDATA"

    def _entry(self, first: str, second: str, value: mpq) -> str:
        return f"    {first:8}  {second:8}  {self.spelt(value)}"

    def _columns(self) -> Iterator[str]:
        model, spelt = self.model, self.spelt
        entries: list[list[tuple[str, mpq]]] = [[] for _ in model.variables]
        bodies = [model.objective, *(row.body for row in model.constraints)]
        for name, body in zip([self.objective, *self.rows], bodies, strict=True):
            padded = f"{name:8}  "
            for j, value in body.linear.items():
                entries[j].append((padded, value))
        marked, marker = False, self.namer.fresh("MARKER")
        for variable, column in zip(model.variables, entries, strict=True):
            if variable.integer != marked:
                marked = variable.integer
                yield _marker(marker, marked)
            start = f"    {variable.name:8}  "
            column = column or [(f"{self.objective:8}  ", ZERO)]
            yield "\n".join([start + row + spelt(value) for row, value in column])
        if marked:
            yield _marker(marker, False)

    def _bounds(self, name: str, variable: Variable) -> Iterator[str]:
        """An integer gets both bounds, and so does a negative upper one: defaults differ there."""
        lower, upper = variable.lower, variable.upper
        entries: list[tuple[str, mpq | None]] = []
        if variable.binary:
            entries.append(("BV", None))
        elif variable.semicontinuous:
            mark = self.style.semi_integer_bound if variable.integer else "SC"
            entries += [
                ("MI" if lower is None else "LO", lower),
                (mark, _OPEN if upper is None else upper),
            ]
        elif lower == upper:
            entries.append(("FR" if lower is None else "FX", lower))
        else:
            if lower != 0 or variable.integer or (upper is not None and upper < 0):
                entries.append(("MI" if lower is None else "LO", lower))
            if upper is not None or variable.integer:
                entries.append(("PL" if upper is None else "UP", upper))
        for kind, value in entries:
            text = "" if value is None else self.spelt(value)
            yield f" {kind} {name:8}  {variable.name:8}  {text}".rstrip()

    def _matrix(self, entries: Iterable[tuple[int, int, mpq]]) -> Iterator[str]:
        return (self._entry(self.names[i], self.names[j], value) for i, j, value in sorted(entries))

    def _sos_sets(self) -> Iterator[str]:
        for number, sos in enumerate(self.model.sos_sets, 1):
            yield f" S{sos.kind} {sos.name or self.namer.fresh(f's{number}')}"
            yield from (f"    {self.names[j]:8}  {self.spelt(w)}" for j, w in sos.weights.items())


_OPEN = mpq(10**30)


def _kind(row: Constraint) -> str:
    return "E" if row.equality else "L" if row.lower is None and row.upper is not None else "G"


def _side(row: Constraint) -> mpq:
    """A free row is `G` with an infinite side, since solvers drop further `N` rows."""
    return row.lower if row.lower is not None else -_OPEN if row.upper is None else row.upper


def _width(row: Constraint) -> mpq:
    assert row.lower is not None and row.upper is not None
    return row.upper - row.lower


def _marker(name: str, opens: bool) -> str:
    return f"    {name:8}  'MARKER'                 '{'INTORG' if opens else 'INTEND'}'"
