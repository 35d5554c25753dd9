"""Write OPB, as the competitions define it but for the names."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.formats.capacity import ANY_DEGREE, Capacity
from optform.formats.names import Spelling
from optform.formats.writing import listed_first
from optform.ir.model import Model
from optform.ir.numbers import ZERO
from optform.ir.polynomial import Polynomial

CAPACITY = Capacity(
    "OPB",
    ANY_DEGREE,
    ANY_DEGREE,
    maximize=False,
    constant=False,
    free_rows=False,
    empty_sums=False,
    fractions=True,  # only until the rows are scaled
    decimals=False,
    only_binaries=True,
    huge_sides=True,
    infinite_bounds=False,
    fractional_integer_bounds=False,
    crossed_bounds=False,
    variable_names=Spelling(
        r"[A-Za-z0-9_()\[\]{},.]", r"[^A-Za-z]|(?i:inf(?:inity)?|nan)$", 255, prefix="x_"
    ),
    quirks={"scip": {}},
)


def lines(model: Model, capacity: Capacity) -> Iterator[str]:
    names, rows = model.names, model.constraints

    def total(body: Polynomial, sign: int = 1) -> str:
        terms = [(value, names[j]) for j, value in (body.linear if body else {0: ZERO}).items()]
        terms += [(value, " ".join(names[j] for j, _ in m)) for m, value in body.products.items()]
        return " ".join(f"{_signed(sign * value)} {factors}" for value, factors in terms)

    products = {m for body in (model.objective, *(row.body for row in rows)) for m in body.products}
    sizes = f" #product= {len(products)} sizeproduct= {sum(map(len, products))}" * bool(products)
    yield f"* #variable= {len(names)} #constraint= {len(rows)}{sizes}"
    leading = dict.fromkeys(range(listed_first(model)), ZERO)
    if objective := Polynomial(leading | model.objective.linear, model.objective.products):
        yield f"min: {total(objective)} ;"
    for row in rows:
        if row.lower is not None:
            yield f"{total(row.body)} {'=' if row.equality else '>='} {row.lower} ;"
        elif row.upper is not None:
            yield f"{total(row.body, -1)} >= {-row.upper} ;"


def _signed(value: mpq) -> str:
    return str(value) if value < 0 else f"+{value}"
