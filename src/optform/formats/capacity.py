"""What a format can hold, for any reader or for one solver."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gmpy2 import mpq

from optform.diagnostics import Code, cannot_run
from optform.formats.dialects import ROUNDING, SIZES, SOLVERS, Point, Sizes, require_solver
from optform.formats.names import Spelling
from optform.formats.reading import INFINITY
from optform.formats.writing import USUAL, Style
from optform.ir.model import Model
from optform.ir.numbers import ZERO

ANY_DEGREE = 10**18
TOO_LARGE = INFINITY / ROUNDING
"""From here on, a solver may read a number as infinity."""

SOS, INDICATORS, SEMICONTINUOUS = LOGIC = ("SOS sets", "indicators", "semi-continuous variables")

# What a solver cannot take in any format.
_QUIRKS: dict[str, dict[str, Any]] = {
    "glpk": dict.fromkeys(["fractional_integer_bounds", "crossed_bounds", "no_rows"], False)
    | {"longest_number": 250, "least_side": SIZES["glpk"].dropped_from_row},
    "scip": {"least_side": SIZES["scip"].dropped_from_row},
    "highs": {"least_product": SIZES["highs"].dropped_from_row},
    "cbc": dict.fromkeys(
        ["crossed_bounds", "open_semicontinuous", "no_rows", "idle_sos_sets"], False
    ),
    "lp_solve": {
        "crossed_bounds": False,
        "fractional_integer_bounds": False,
        "least_side": SIZES["lp_solve"].dropped_from_row,
    },
    # It keeps the objective's constant in floating point, and can loop on an integer's bound of 5/3.
    "scip-exact": {"any_constant": False, "fractional_integer_bounds": False},
}


@dataclass(frozen=True)
class Capacity:
    """What a file can hold as it is. A writer may count on getting no more than this."""

    title: str
    objective_degree: int = 2
    row_degree: int = 2
    indicator_degree: int = 1
    indefinite: bool = True  # an objective that is not convex in the continuous variables
    maximize: bool = True
    constant: bool = True
    any_constant: bool = True  # also one that floating point would round
    constant_on_variable: bool = False  # what to do without `constant`, instead of dropping it
    ranged_rows: bool = False
    ranges_by_width: bool = False  # as one side and the distance to the other, for linear rows
    free_rows: bool = True
    lazy_rows: bool = False
    no_rows: bool = True
    no_variables: bool = True
    empty_sums: bool = True  # else an empty row needs some variable, to multiply by 0
    fractions: bool = False
    decimals: bool = True  # else only integers
    only_binaries: bool = False
    order: Callable[[Model], None] | None = None  # puts the variables and rows as they must stand
    foreign_to: tuple[str, ...] = ()  # the solvers that do not read it, although it has `points`
    longest_number: int | None = None
    huge_sides: bool = False  # finite sides and bounds of 1e20 or more
    sizes: Sizes | None = None  # of coefficients
    least_side: mpq = ZERO  # a side or a bound up to this size is read as 0
    least_product: mpq = ZERO  # and so is a product's coefficient in the objective
    logic: tuple[str, ...] = ()
    weights: str = "any"  # of the members of a set; or "unsigned", or "natural" from 1 on
    idle_sos_sets: bool = True  # with so few members that they forbid nothing
    open_semicontinuous: bool = True  # with an infinite bound
    zero_semicontinuous: bool = True  # with the lower bound 0
    negative_semicontinuous: bool = False  # with a negative bound, or the upper bound 0
    infinite_bounds: bool = True
    any_bounds: bool = True  # else only from 0 to a natural number
    fractional_integer_bounds: bool = True
    crossed_bounds: bool = True
    variable_names: Spelling | None = None
    member_names: Spelling | None = None  # for the variables of a model with SOS sets
    row_names: Spelling | None = None
    numbered_rows: bool = True  # else a row without a name of its own is better left without any
    style: Style = USUAL
    points: Mapping[str, Point] = field(default_factory=dict)  # which decides each feature
    quirks: Mapping[str, dict[str, Any]] = field(default_factory=dict)  # by solver

    @property
    def has_dialects(self) -> bool:
        """Whether many solvers read the format, each in its own way."""
        return bool(self.points)

    def is_read_by(self, solver: str) -> bool:
        return solver not in self.foreign_to if self.points else solver in self.quirks

    def for_solver(self, solver: str | None) -> Capacity:
        """What a file can hold, if that solver is to read it as the same model."""
        require_solver(solver)
        if solver is None:
            return self
        if solver in self.quirks and not self.points:
            return replace(self, **self.quirks[solver])
        if not self.is_read_by(solver):
            message = f"{SOLVERS[solver]} does not read {self.title}"
            raise cannot_run(Code.USAGE, message, help="write an LP or an MPS file, or drop --for")
        reads = {feature: point.agrees(solver) for feature, point in self.points.items()}
        capacity = replace(
            self,
            title=f"{self.title} for {SOLVERS[solver]}",
            objective_degree=2 if reads["quadratic objective"] else 1,
            row_degree=2 if reads["quadratic rows"] else 1,
            maximize=reads.get("maximize", True),
            constant=reads["constant"],
            constant_on_variable=True,
            no_variables=False,
            sizes=SIZES[solver],
            style=Style(
                Point.EXPONENT.agrees(solver),
                "SI" if solver == "highs" else "SC",
                solver == "lp_solve",
            ),
            fractions=reads["fractions"],
            free_rows=reads["free rows"],
            lazy_rows=reads.get("lazy rows", False),
            zero_semicontinuous=reads.get("semi-continuous from 0", True),
            logic=tuple(feature for feature in LOGIC if reads[feature]),
        )
        return replace(capacity, **_QUIRKS.get(solver, {}) | self.quirks.get(solver, {}))
