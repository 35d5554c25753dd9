"""The formats, and what each can hold."""

from __future__ import annotations

from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, TextIO, cast

from optform.diagnostics import Code, cannot_run, listed
from optform.formats import names
from optform.formats.dialects import SIZES, SOLVERS, Point, Sizes, require_solver
from optform.formats.names import Spelling
from optform.formats.writing import USUAL, Style

if TYPE_CHECKING:
    from optform.formats.reading import Reading
    from optform.formats.streams import Input
    from optform.ir.model import Model

ANY_DEGREE = 10**18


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
    free_rows: bool = True
    lazy_rows: bool = False
    no_rows: bool = True
    no_variables: bool = True
    empty_sums: bool = True  # else an empty row needs some variable, to multiply by 0
    fractions: bool = False
    longest_number: int | None = None
    huge_sides: bool = False  # finite sides and bounds of 1e20 or more
    sizes: Sizes | None = None  # of coefficients
    logic: tuple[str, ...] = ()
    idle_sos_sets: bool = True  # with so few members that they forbid nothing
    open_semicontinuous: bool = True  # with an infinite bound
    negative_semicontinuous: bool = False  # with a negative bound, or the upper bound 0
    infinite_bounds: bool = True
    any_bounds: bool = True  # else only from 0 to a natural number
    fractional_integer_bounds: bool = True
    crossed_bounds: bool = True
    variable_names: Spelling | None = None
    member_names: Spelling | None = None  # for the variables of a model with SOS sets
    row_names: Spelling | None = None
    style: Style = USUAL


SOS, INDICATORS, SEMICONTINUOUS = LOGIC = ("SOS sets", "indicators", "semi-continuous variables")


class Codec(Protocol):
    """What a format's folder offers."""

    def read(self, source: Input, reading: Reading) -> Model: ...
    def write(self, model: Model, out: TextIO) -> None: ...


@dataclass(frozen=True)
class Format:
    """A format. `points` says which entry of the dialect table decides each capacity.

    If it has points, its `write` also takes a `Style`.
    """

    name: str
    suffixes: tuple[str, ...]
    module: str
    capacity: Capacity
    points: tuple[tuple[str, Point], ...] = ()

    @property
    def codec(self) -> Codec:
        """The reader and the writer, imported when first needed."""
        return cast(Codec, import_module(f"optform.formats.{self.module}"))

    def write(self, model: Model, out: TextIO, capacity: Capacity) -> None:
        """Write a model that fits one of this format's capacities."""
        style = [capacity.style] if self.points else []
        self.codec.write(model, out, *style)

    def capacity_for(self, solver: str | None) -> Capacity:
        """What a file can hold, if that solver is to read it as the same model."""
        require_solver(solver)
        if solver is None or (self.name, solver) in _AS_THEY_ARE:
            return self.capacity
        if not self.points:
            message = f"{SOLVERS[solver]} does not read {self.capacity.title}"
            raise cannot_run(Code.USAGE, message, help="write an LP or an MPS file, or drop --for")
        reads = {feature: point.agrees(solver) for feature, point in self.points}
        capacity = replace(
            self.capacity,
            title=f"{self.capacity.title} for {SOLVERS[solver]}",
            objective_degree=2 if reads["quadratic objective"] else 1,
            row_degree=2 if reads["quadratic rows"] else 1,
            maximize=reads.get("maximize", True),
            constant=reads["constant"],
            constant_on_variable=True,
            no_variables=False,
            sizes=SIZES[solver],
            style=Style(Point.EXPONENT.agrees(solver), "SI" if solver == "highs" else "SC"),
            fractions=reads["fractions"],
            free_rows=reads["free rows"],
            lazy_rows=reads.get("lazy rows", False),
            logic=tuple(feature for feature in LOGIC if reads[feature]),
        )
        return replace(capacity, **_QUIRKS.get((self.name, solver), {}))


_SIQP = Capacity(
    "SIQP",
    row_degree=1,
    maximize=False,
    constant=False,
    free_rows=False,
    huge_sides=True,
    infinite_bounds=False,
    any_bounds=False,
    fractional_integer_bounds=False,
    crossed_bounds=False,
    indefinite=False,
)
_SMIQP = replace(
    _SIQP,
    title="SMIQP",
    row_degree=2,
    any_bounds=True,
    fractional_integer_bounds=True,
    crossed_bounds=True,
    indefinite=True,
)
_VIPR = Capacity(
    "VIPR",
    objective_degree=1,
    row_degree=1,
    constant=False,
    free_rows=False,
    fractions=True,
    huge_sides=True,
    variable_names=names.VIPR,
    row_names=names.VIPR,
)
_PIP = Capacity(
    "PIP",
    ANY_DEGREE,
    ANY_DEGREE,
    empty_sums=False,
    variable_names=names.PIP,
    row_names=names.PIP_ROWS,
)
_LP = Capacity(
    "LP", empty_sums=False, logic=LOGIC, variable_names=names.LP, row_names=names.LP_ROWS
)
_MPS = Capacity(
    "MPS",
    ranged_rows=True,
    logic=LOGIC,
    variable_names=names.MPS,
    member_names=names.MPS_MEMBERS,
    row_names=names.MPS,
)
_MOF = Capacity(
    "MathOptFormat",
    ANY_DEGREE,
    ANY_DEGREE,
    ANY_DEGREE,
    ranged_rows=True,
    free_rows=False,
    huge_sides=True,
    logic=LOGIC,
    open_semicontinuous=False,  # its set has two ends, and JSON has no infinity
    negative_semicontinuous=True,
    variable_names=names.ANY,
    row_names=names.ANY,
)
_LP_POINTS = {
    "quadratic objective": Point.LP_QUADRATIC,
    "quadratic rows": Point.LP_QUADRATIC_ROW,
    "constant": Point.CONSTANT,
    "fractions": Point.LP_FRACTION,
    "free rows": Point.HUGER_BOUND,
    "lazy rows": Point.LAZY_ROWS,
    SOS: Point.LP_SOS,
    INDICATORS: Point.LP_INDICATOR,
    SEMICONTINUOUS: Point.LP_SEMICONTINUOUS,
}
_MPS_POINTS = {
    "quadratic objective": Point.QUADOBJ,
    "quadratic rows": Point.QCMATRIX,
    "maximize": Point.SENSE_NEXT_LINE,
    "constant": Point.OBJECTIVE_SIDE,
    "fractions": Point.MPS_FRACTION,
    "free rows": Point.HUGER_BOUND,
    SOS: Point.MPS_SOS,
    INDICATORS: Point.MPS_INDICATOR,
    SEMICONTINUOUS: Point.MPS_SEMICONTINUOUS,
    "semi-integers": Point.SC_INTEGER,
}

FORMATS = {
    entry.name: entry
    for entry in [
        Format("vipr", (".vipr", ".vipr_ori"), "vipr", _VIPR),
        Format("pip", (".pip",), "pip", _PIP),
        Format("siqp", (".siqp",), "siqp", _SIQP),
        Format("smiqp", (".smiqp",), "siqp.smiqp", _SMIQP),
        Format("lp", (".lp",), "lp", _LP, tuple(_LP_POINTS.items())),
        Format("mps", (".mps", ".qps"), "mps", _MPS, tuple(_MPS_POINTS.items())),
        Format("mof", (".mof.json", ".mof"), "mof", _MOF),
    ]
}

_AS_THEY_ARE = {("pip", "scip")}
_GLPK: dict[str, Any] = {
    "fractional_integer_bounds": False,
    "crossed_bounds": False,
    "no_rows": False,
    "longest_number": 250,
}
_CBC: dict[str, Any] = {
    "crossed_bounds": False,
    "open_semicontinuous": False,
    "no_rows": False,
    "idle_sos_sets": False,
}
# Exact SCIP keeps the objective's constant in floating point, and can loop on an integer's bound of 5/3.
_EXACT: dict[str, Any] = {"any_constant": False, "fractional_integer_bounds": False}
_QUIRKS: dict[tuple[str, str], dict[str, Any]] = {
    ("lp", "gurobi"): {
        "variable_names": names.GUROBI_LP,
        "row_names": names.PIP_ROWS,
        "longest_number": 250,
    },
    # CPLEX reads lazy rows, but at its default settings may report a point that violates them.
    ("lp", "cplex"): {"lazy_rows": False},
    ("lp", "scip-exact"): {**_EXACT, "variable_names": names.EXACT_LP},
    ("mps", "scip-exact"): _EXACT,
    ("lp", "glpk"): _GLPK,
    ("mps", "glpk"): _GLPK,
    ("lp", "cbc"): {**_CBC, "variable_names": names.CBC_LP, "row_names": names.CBC_LP_ROWS},
    ("mps", "cbc"): {
        **_CBC,
        "variable_names": names.CBC_MPS,
        "member_names": names.CBC_MPS,
        "row_names": names.CBC_MPS,
        "longest_number": 25,
    },
}


def format_named(name: str) -> Format:
    """The format with this name."""
    if name not in FORMATS:
        help = f"choose {listed(FORMATS, 'or')}"
        raise cannot_run(Code.USAGE, f"there is no format `{name}`", help=help)
    return FORMATS[name]
