"""Write LP."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.formats.algebraic.writer import INDEXED_NAMES, INDEXED_ROWS, NUMERIC, RESERVED, Writer
from optform.formats.capacity import INDICATORS, LOGIC, SEMICONTINUOUS, SOS, Capacity
from optform.formats.dialects import Point
from optform.formats.names import Spelling
from optform.ir.model import Model, Variable
from optform.ir.polynomial import Monomial

_LETTERS = r"""[A-Za-z0-9!"#$%&(),.;?@_'`{}~]"""
# CPLEX keeps 254 characters of a name.
# It takes a variable such as `e1` or `ee` for an exponent, and exact SCIP `inflow` for infinity.
NAMES = Spelling(_LETTERS, rf"{NUMERIC}|{RESERVED}|[eE](?:[0-9eE]|$)", 254)
EXACT_NAMES = Spelling(_LETTERS, rf"{NAMES.reserved}|(?i:inf)", 254)
_GUROBI_NAMES = INDEXED_NAMES._replace(
    reserved=rf"{INDEXED_NAMES.reserved}|\.|Constant$|(?i:scenario)$"
)

CAPACITY = Capacity(
    "LP",
    empty_sums=False,
    logic=LOGIC,
    foreign_to=("lp_solve",),
    variable_names=NAMES,
    # Gurobi counts the colon after a label, and after a member of an SOS set.
    row_names=Spelling(_LETTERS, NUMERIC, 254),
    points={
        "quadratic objective": Point.LP_QUADRATIC,
        "quadratic rows": Point.LP_QUADRATIC_ROW,
        "constant": Point.CONSTANT,
        "fractions": Point.LP_FRACTION,
        "free rows": Point.HUGER_BOUND,
        "lazy rows": Point.LAZY_ROWS,
        SOS: Point.LP_SOS,
        INDICATORS: Point.LP_INDICATOR,
        SEMICONTINUOUS: Point.LP_SEMICONTINUOUS,
    },
    quirks={
        "gurobi": {
            "variable_names": _GUROBI_NAMES,
            "member_names": _GUROBI_NAMES._replace(longest=254),
            "row_names": INDEXED_ROWS._replace(longest=254),
            "longest_number": 250,
        },
        # CPLEX reads lazy rows, but at its default settings may report a point that violates them.
        "cplex": {"lazy_rows": False},
        # SCIP takes the row before them for a lazy one too, and refuses it if it is not linear.
        "scip": {"lazy_rows": False},
        "scip-exact": {"variable_names": EXACT_NAMES},
        "cbc": {
            "variable_names": Spelling(_LETTERS, rf"{NAMES.reserved}|(?i:free)$", 100),
            "row_names": Spelling(_LETTERS, rf"{NUMERIC}|{RESERVED}|(?i:free)$", 100),
        },
    },
)


def lines(model: Model, capacity: Capacity) -> Iterator[str]:
    return LpWriter(model, capacity.style).lines("Subject To", "Generals", "Binaries")


class LpWriter(Writer):
    """Writes what CPLEX, SCIP and HiGHS read alike."""

    def products(self, products: dict[Monomial, mpq], in_objective: bool) -> list[str]:
        terms = [
            self.term(2 * value if in_objective else value, self._product(monomial))
            for monomial, value in products.items()
        ]
        return ["+ [", *self.opened(terms), "] / 2" if in_objective else "]"]

    def bound(self, variable: Variable) -> str:
        if variable.upper is not None and variable.lower == variable.upper:
            return f"{variable.name} = {self.spellings.of(variable.upper)}"
        return super().bound(variable)

    def open_bound(self, name: str, lower: str) -> str:
        return f"{name} free" if lower == "-inf" else f"{name} >= {lower}"

    def _product(self, monomial: Monomial) -> str:
        names = [self.names[variable] for variable, _ in monomial]
        return " * ".join(names) if len(names) == 2 else f"{names[0]} ^2"
