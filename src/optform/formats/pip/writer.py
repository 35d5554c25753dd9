"""Write PIP, keeping to POLIP's own definition of the format."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.formats.algebraic.writer import INDEXED_NAMES, INDEXED_ROWS, Writer
from optform.formats.capacity import ANY_DEGREE, Capacity
from optform.ir.model import Model
from optform.ir.polynomial import Monomial

CAPACITY = Capacity(
    "PIP",
    ANY_DEGREE,
    ANY_DEGREE,
    empty_sums=False,
    variable_names=INDEXED_NAMES,
    row_names=INDEXED_ROWS,
    quirks={"scip": {}},
)


def lines(model: Model, capacity: Capacity) -> Iterator[str]:
    writer = PipWriter(model)
    writer.gap = ""
    return writer.lines("Subject to", "General", "Binary")


class PipWriter(Writer):
    def products(self, products: dict[Monomial, mpq], in_objective: bool) -> list[str]:
        names = self.names
        return [
            self.term(value, " ".join([f"{names[j]}^{p}" if p > 1 else names[j] for j, p in term]))
            for term, value in products.items()
        ]

    def open_bound(self, name: str, lower: str) -> str:
        return f"{lower} <= {name} <= inf"
