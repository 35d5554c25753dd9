"""The formats, and what each can hold."""

from __future__ import annotations

from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, TextIO, cast

from optform.diagnostics import Code, cannot_run, listed
from optform.formats import names
from optform.formats.dialects import SOLVERS, Point, require_solver
from optform.formats.names import Spelling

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
    maximize: bool = True
    constant: bool = True
    constant_on_variable: bool = False
    ranged_rows: bool = False
    free_rows: bool = True
    fractions: bool = False
    huge_sides: bool = False
    tiny_coefficients: bool = True
    logic: tuple[str, ...] = ()
    lazy_rows: bool = False
    infinite_bounds: bool = True
    any_bounds: bool = True
    fractional_integer_bounds: bool = True
    crossed_bounds: bool = True
    empty_parts: bool = True
    variable_names: Spelling | None = None
    row_names: Spelling | None = None


SOS, INDICATORS, SEMICONTINUOUS = LOGIC = ("SOS sets", "indicators", "semi-continuous variables")


class Codec(Protocol):
    """What a format's folder offers."""

    def read(self, source: Input, reading: Reading) -> Model: ...
    def write(self, model: Model, out: TextIO) -> None: ...


@dataclass(frozen=True)
class Format:
    """A format. `points` says which entry of the dialect table decides each capacity."""

    name: str
    suffixes: tuple[str, ...]
    module: str
    capacity: Capacity
    points: tuple[tuple[str, Point], ...] = ()

    @property
    def codec(self) -> Codec:
        """The reader and the writer, imported when first needed."""
        return cast(Codec, import_module(f"optform.formats.{self.module}"))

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
            tiny_coefficients=Point.TINY_COEFFICIENT.agrees(solver),
            fractions=reads["fractions"],
            free_rows=reads["free rows"],
            lazy_rows=reads.get("lazy rows", False),
            logic=tuple(feature for feature in LOGIC if reads[feature]),
        )
        return replace(capacity, **_QUIRKS.get((self.name, solver), {}))  # type: ignore[arg-type]


_SIQP = Capacity(
    "SIQP",
    row_degree=1,
    maximize=False,
    constant=False,
    free_rows=False,
    huge_sides=True,
    infinite_bounds=False,
    any_bounds=False,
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
_PIP = Capacity("PIP", ANY_DEGREE, ANY_DEGREE, variable_names=names.PIP, row_names=names.PIP_ROWS)
_LP = Capacity("LP", logic=LOGIC, variable_names=names.LP, row_names=names.LP_ROWS)
_MPS = Capacity("MPS", ranged_rows=True, logic=LOGIC, variable_names=names.MPS, row_names=names.MPS)
_MOF = Capacity(
    "MathOptFormat",
    ANY_DEGREE,
    ANY_DEGREE,
    ranged_rows=True,
    free_rows=False,
    huge_sides=True,
    logic=LOGIC,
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
}

FORMATS = {
    entry.name: entry
    for entry in [
        Format("vipr", (".vipr", ".vipr_ori"), "vipr", _VIPR),
        Format("pip", (".pip",), "pip", _PIP),
        Format("siqp", (".siqp",), "siqp", _SIQP),
        Format(
            "smiqp",
            (".smiqp",),
            "siqp.smiqp",
            replace(_SIQP, title="SMIQP", row_degree=2, any_bounds=True),
        ),
        Format("lp", (".lp",), "lp", _LP, tuple(_LP_POINTS.items())),
        Format("mps", (".mps", ".qps"), "mps", _MPS, tuple(_MPS_POINTS.items())),
        Format("mof", (".mof.json", ".mof"), "mof", _MOF),
    ]
}

_AS_THEY_ARE = {("pip", "scip")}
_GLPK = {"fractional_integer_bounds": False, "crossed_bounds": False, "empty_parts": False}
_QUIRKS: dict[tuple[str, str], dict[str, object]] = {
    ("lp", "gurobi"): {"variable_names": names.GUROBI_LP, "row_names": names.PIP_ROWS},
    ("lp", "scip-exact"): {"variable_names": names.EXACT_LP},
    ("lp", "glpk"): {**_GLPK},
    ("mps", "glpk"): {**_GLPK},
    ("lp", "cbc"): {
        "variable_names": names.CBC_LP,
        "row_names": names.CBC_LP_ROWS,
        "crossed_bounds": False,
    },
    ("mps", "cbc"): {
        "variable_names": names.CBC_MPS,
        "row_names": names.CBC_MPS,
        "crossed_bounds": False,
    },
}


def format_named(name: str) -> Format:
    """The format with this name."""
    if name not in FORMATS:
        help = f"choose {listed(FORMATS, 'or')}"
        raise cannot_run(Code.USAGE, f"there is no format `{name}`", help=help)
    return FORMATS[name]
