"""Write LP and PIP."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from gmpy2 import mpq

from optform.formats.names import Namer, title_of
from optform.formats.writing import USUAL, Spellings, Style, section
from optform.ir.model import Constraint, Model, Variable
from optform.ir.numbers import ZERO
from optform.ir.polynomial import Monomial, Polynomial

WIDTH = 100


def wrapped(parts: Iterable[str], first: str = " ", indent: str = "   ") -> Iterator[str]:
    """The parts with blanks between them, in lines of at most `WIDTH` if no part is longer."""
    line, empty = first, True
    for part in parts:
        if empty:
            line, empty = line + part, False
        elif len(line) + len(part) >= WIDTH:
            yield line
            line = indent + part
        else:
            line += " " + part
    if not empty:
        yield line


class Writer:
    """What LP and PIP write alike."""

    rows_header = "Subject To"
    type_headers = ("Generals", "Binaries")

    def __init__(self, model: Model, style: Style = USUAL) -> None:
        self.model = model
        self.names = model.names
        self.spelt = Spellings(style).__getitem__

    def lines(self) -> Iterator[str]:
        """The file, line by line."""
        model, variables = self.model, self.model.variables
        if title := title_of(model):
            yield f"\\ Problem name: {title}"
        yield "Maximize" if model.maximize else "Minimize"
        yield from self._objective()
        yield self.rows_header
        for row in model.constraints:
            if not row.lazy:
                yield from self._row(row)
        lazy = [row for row in model.constraints if row.lazy]
        yield from section("Lazy Constraints", chain.from_iterable(map(self._row, lazy)))
        yield from section("Bounds", (f" {text}" for v in variables if (text := self.bound(v))))
        general = (v.name for v in variables if v.integer and not v.binary)
        yield from section(self.type_headers[0], wrapped(general, indent=" "))
        binary = (v.name for v in variables if v.binary)
        yield from section(self.type_headers[1], wrapped(binary, indent=" "))
        semicontinuous = (v.name for v in variables if v.semicontinuous)
        yield from section("Semi-Continuous", wrapped(semicontinuous, indent=" "))
        yield from section("SOS", self._sos_sets())
        yield "End"

    def term(self, coefficient: mpq, factors: str) -> str:
        """One term with its sign."""
        text = self.spelt(coefficient)
        sign, size = ("-", text[1:]) if text[0] == "-" else ("+", text)
        if size == "1" and factors:
            return f"{sign} {factors}"
        return f"{sign} {size} {factors}".rstrip()

    def products(self, products: dict[Monomial, mpq], in_objective: bool) -> list[str]:
        """The terms of a degree above one."""
        raise NotImplementedError

    def bound(self, variable: Variable) -> str:
        """A variable's line in Bounds, or nothing if it needs none."""
        name, lower, upper = variable.name, variable.lower, variable.upper
        if variable.binary or (lower == 0 and upper is None):
            return ""
        low = "-inf" if lower is None else self.spelt(lower)
        if upper is None:
            return self.open_bound(name, low)
        return f"{low} <= {name} <= {self.spelt(upper)}"

    def open_bound(self, name: str, lower: str) -> str:
        """The line for a variable with no upper bound."""
        raise NotImplementedError

    def _objective(self) -> Iterator[str]:
        model = self.model
        leading = dict.fromkeys(range(self._out_of_order()), ZERO)
        body = Polynomial(leading | model.objective.linear, model.objective.products)
        terms = self._sum(body, in_objective=True)
        if model.constant:
            terms.append(self.term(model.constant, ""))
        name = Namer(row.name for row in model.constraints).fresh(model.objective_name or "obj")
        return wrapped([f"{name}:", *self._opened(terms)])

    def _out_of_order(self) -> int:
        """How many of the first variables the objective must list, for all to be read in order.

        A reader numbers variables as it meets them, and some ignore one that is in no sum.
        """
        model = self.model
        met = dict.fromkeys(model.objective.variables())
        for row in sorted(model.constraints, key=lambda row: row.lazy):
            if row.indicator:
                met[row.indicator.variable] = None
            met.update(dict.fromkeys(row.body.variables()))
        count, highest = max((j + 1 for j in range(len(self.names)) if j not in met), default=0), -1
        for variable in met:
            if variable < highest:
                count = max(count, variable + 1)
            highest = max(highest, variable)
        # An empty sum is written with the first variable.
        return max(count, 1 if self.names and not all(row.body for row in model.constraints) else 0)

    def _row(self, row: Constraint) -> Iterator[str]:
        parts = [f"{row.name}:"] if row.name else []
        if row.indicator:
            parts.append(f"{self.names[row.indicator.variable]} = {int(row.indicator.value)} ->")
        if row.upper is None:
            side = ">= -1e30" if row.lower is None else f">= {self.spelt(row.lower)}"
        else:
            side = f"{'<=' if row.lower is None else '='} {self.spelt(row.upper)}"
        return wrapped([*parts, *self._opened(self._sum(row.body, in_objective=False)), side])

    def _sum(self, body: Polynomial, in_objective: bool) -> list[str]:
        term, names = self.term, self.names
        terms = [term(value, names[j]) for j, value in body.linear.items()]
        if body.products:
            terms += self.products(body.products, in_objective)
        return terms or [term(ZERO, name) for name in names[:1]]

    def _opened(self, terms: list[str]) -> list[str]:
        if terms:
            terms[0] = terms[0].removeprefix("+ ")
        return terms

    def _sos_sets(self) -> Iterator[str]:
        namer = Namer(part.name for part in self.model.named_rows())
        for number, sos in enumerate(self.model.sos_sets, 1):
            members = (f"{self.names[j]}:{self.spelt(weight)}" for j, weight in sos.weights.items())
            yield from wrapped(
                [f"{sos.name or namer.fresh(f's{number}')}: S{sos.kind}::", *members]
            )


class LpWriter(Writer):
    """Writes what CPLEX, SCIP and HiGHS read alike."""

    def products(self, products: dict[Monomial, mpq], in_objective: bool) -> list[str]:
        terms = [
            self.term(2 * value if in_objective else value, self._product(monomial))
            for monomial, value in products.items()
        ]
        return ["+ [", *self._opened(terms), "] / 2" if in_objective else "]"]

    def bound(self, variable: Variable) -> str:
        if variable.lower is not None and variable.lower == variable.upper:
            return f"{variable.name} = {self.spelt(variable.lower)}"
        return super().bound(variable)

    def open_bound(self, name: str, lower: str) -> str:
        return f"{name} free" if lower == "-inf" else f"{name} >= {lower}"

    def _product(self, monomial: Monomial) -> str:
        names = [self.names[variable] for variable, _ in monomial]
        return " * ".join(names) if len(names) == 2 else f"{names[0]} ^2"


class PipWriter(Writer):
    """Keeps to POLIP's own definition of the format."""

    rows_header = "Subject to"
    type_headers = ("General", "Binary")

    def term(self, coefficient: mpq, factors: str) -> str:
        text = self.spelt(coefficient)
        return f"{text if text[0] == '-' else '+' + text} {factors}".rstrip()

    def products(self, products: dict[Monomial, mpq], in_objective: bool) -> list[str]:
        names = self.names
        return [
            self.term(
                value, " ".join(f"{names[j]}^{p}" if p > 1 else names[j] for j, p in monomial)
            )
            for monomial, value in products.items()
        ]

    def open_bound(self, name: str, lower: str) -> str:
        return f"{lower} <= {name} <= inf"
