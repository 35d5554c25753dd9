"""How solvers read the contested points of LP and MPS, as one table.

It decides how a file is read under `--dialect`, what is written `--for` a solver, and what `lint`
says about portability. Measured with Gurobi 14.0, CPLEX 22.2, SCIP 10.0, HiGHS 1.16, GLPK 5.0 and
CBC 2.10, at default settings.
"""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from gmpy2 import mpq

from optform.diagnostics import Code, cannot_run, listed

SOLVERS = {
    "gurobi": "Gurobi",
    "cplex": "CPLEX",
    "scip": "SCIP",
    "highs": "HiGHS",
    "glpk": "GLPK",
    "cbc": "CBC",
    "scip-exact": "exact SCIP",
}
MAJOR_SOLVERS = ("gurobi", "cplex", "scip", "highs")
SURVEYED_SOLVERS = (*MAJOR_SOLVERS, "glpk", "cbc")


class Sizes(NamedTuple):
    """The size up to which a solver drops a coefficient, and from which it cannot take a row's."""

    dropped_from_row: mpq
    dropped_from_objective: mpq
    too_large: mpq


# Where LP and MPS differ, this has the narrower range. Near 1e-300, floating point itself ends.
SIZES = {
    solver: Sizes(*(mpq(10) ** power for power in powers))
    for solver, powers in {
        "gurobi": (-13, -300, 20),
        "cplex": (-300, -300, 20),
        "scip": (-9, -9, 20),
        "highs": (-9, -300, 15),
        "glpk": (-12, -12, 20),
        "cbc": (-14, -14, 20),
        "scip-exact": (-300, -300, 20),
    }.items()
}

REFUSED = "no"
GARBLED = "junk"

_PHRASES = {
    REFUSED: "refuses it",
    GARBLED: "misreads it",
    "ok": "reads it as meant",
    "drop": "drops it",
    "first": "takes the first",
    "last": "takes the last",
    "sum": "adds them up",
    "both": "takes both",
    "create": "creates the variable",
    "two": "makes two of them",
    "whole": "takes the terms as written",
    "half": "halves the terms",
    "one": "reads only the leading digits",
    "zero": "keeps the lower bound 0",
    "free": "removes the lower bound",
    "cut": "keeps it within 0 and 1",
    "wide": "keeps the other bounds",
    "real": "keeps the other bounds and makes it continuous",
    "relax": "makes it continuous",
    "unit": "sets the bounds 0 and 1",
    "open": "reads no upper bound",
    "shut": "reads an upper bound of 0",
    "inf": "reads infinity",
    "finite": "reads a finite number",
    "minus": "reads minus the constant",
    "plus": "reads the constant itself",
    "min": "minimizes",
}


class Point(Enum):
    """A construct, our reading of it (`?`: we refuse to guess), and each solver's.

    The solvers are in the order of `SOLVERS`. Exact SCIP is SCIP unless it has an entry. A `!`
    marks a reading that comes with a message.
    """

    LEFT_CONSTANT = "a constant on the left of a row", "ok", "!junk no no !drop no no"
    CONSTANT = "a constant in the objective", "ok", "!junk ok ok ok no junk"
    LEADING_CONSTANT = "a constant before other terms", "ok", "!junk no no ok no !junk"
    REPEATED_TERM = "a variable twice in a sum", "sum", "sum sum sum sum no no"
    RANGED_ROW = "a row with two sides", "ok", "no no no no no !junk"
    BOUNDS_THEN_BINARY = "wider bounds on a binary", "cut", "cut !cut !cut wide !wide cut"
    BINARY_THEN_BOUNDS = "wider bounds after `Binary`", "cut", "no !drop no wide no wide"
    BINARY_THEN_FIXED = "tighter bounds after `Binary`", "cut", "no !drop cut cut no cut"
    INTEGERS_SECTION = "an `Integers` section", "ok", "ok unit ok ok ok ok"
    LP_REPEATED_ROW = "a repeated row name", "two", "two !two two two no !two"
    REVERSED_BOUND = "a bound written from high to low", "ok", "junk !drop ok ok no no"
    LP_QUADRATIC = "a quadratic objective", "ok", "ok ok ok ok no !junk no"
    UNHALVED = "`[ … ]` in the objective without `/ 2`", "?", "whole !half no whole no !junk"
    LP_QUADRATIC_ROW = "a quadratic row", "ok", "ok ok ok no no !junk no"
    HALVED_ROW = "`[ … ] / 2` in a row", "half", "half no no no no no"
    SPACED_CARET = "a blank after `^`", "ok", "ok ok no ok no !junk"
    NEGATED_BRACKET = "a minus before `[`", "ok", "ok ok no ok no no"
    LP_SEMICONTINUOUS = "a semi-continuous variable", "ok", "ok ok ok ok no ok no"
    LAZY_ROWS = "lazy constraints", "ok", "ok ok ok no no !junk"
    LP_SOS = "an SOS set", "ok", "ok ok ok no no ok no"
    LP_INDICATOR = "an indicator constraint", "ok", "ok ok ok no no !junk no"
    LP_FRACTION = "a fraction", "ok", "one no no no no one ok"
    JOINED_NUMBER = "a number joined to a name", "ok", "!junk ok ok ok ok drop"
    EXPONENT_NAME = "a name like an exponent", "ok", "ok no ok ok ok ok"
    STAR = "`*` after a coefficient", "ok", "no no no ok no !junk"
    NO_SPACES = "a sum without blanks", "ok", "no ok ok ok ok no"
    DOUBLE_EQUALS = "`==`", "ok", "!ok no ok ok no no"
    ONLY_IN_BOUNDS = (
        "a variable only in Bounds",
        "create",
        "!create !drop create create create !create",
    )
    ONLY_IN_LIST = "a variable only in a list", "create", "!create !drop no create create !create"
    NO_END = "a file without `End`", "ok", "ok !ok ok no !ok no"
    AFTER_END = "text after `End`", "drop", "drop drop drop no no drop"
    BRACKET_NAME = "square brackets in a name", "ok", "ok no no no no !ok"
    KEYWORD_NAME = "a keyword as a name", "ok", "ok ok !junk ok ok ok"
    TINY_COEFFICIENT = "a coefficient of 1e-9 or less", "ok", "ok ok drop !drop ok ok ok"
    HUGE_COEFFICIENT = "a coefficient of 1e20 or more", "ok", "ok junk no no ok junk"
    EXPONENT = "a number with an exponent", "ok", "ok ok ok ok ok ok junk"
    HUGE_BOUND = "a bound from 1e20 up to 1e30", "inf", "inf inf inf !inf finite finite"
    HUGER_BOUND = "a bound of 1e30 or more", "inf", "inf inf inf !inf finite inf"

    NEGATIVE_UPPER = "a negative `UP` alone", "free", "free !free zero !zero zero free"
    MARKED_LOWER = (
        "a marked integer with only a lower bound",
        "open",
        "open open open open cut open",
    )
    BINARY_THEN_UPPER = "another bound after `BV`", "cut", "!first no wide !first no no"
    UPPER_THEN_BINARY = "`BV` after another bound", "cut", "cut no cut !real no no"
    REPEATED_ENTRY = "a repeated matrix entry", "?", "!first no sum !first no no"
    REPEATED_COST = "a repeated cost", "?", "!first last last !first no no"
    REPEATED_SIDE = "a repeated right side or range", "?", "!first last last !first no no"
    REPEATED_BOUND = "a repeated bound", "?", "!first no !last !first no no"
    MPS_REPEATED_ROW = "a row declared twice", "?", "two no no !two no !two"
    SPLIT_COLUMN = "a column in two pieces", "?", "two !two no !two no !two"
    UNDECLARED_ROW = "an undeclared row", "?", "!drop no drop !drop no no"
    UNDECLARED_COLUMN = "a column only in BOUNDS", "create", "!drop no create create no no"
    OBJECTIVE_SIDE = "a right side on the objective", "minus", "minus minus minus minus plus minus"
    SECOND_SET = "a second RHS, RANGES or BOUNDS set", "?", "both first first both no first"
    SENSE_SAME_LINE = "`OBJSENSE MAX` on one line", "ok", "ok min ok ok no no"
    SENSE_NEXT_LINE = "a maximization", "ok", "ok ok ok ok no !min"
    SENSE_BEFORE_NAME = "OBJSENSE before NAME", "ok", "ok no no ok no no"
    QUADOBJ = "a quadratic objective in MPS", "ok", "ok ok ok ok no ok no"
    QUADOBJ_MIRRORED = "both triangles in QUADOBJ", "sum", "sum no sum !sum no sum"
    QMATRIX = "a QMATRIX section", "ok", "ok ok ok ok no no no"
    QMATRIX_UNSYMMETRIC = "an unsymmetric QMATRIX or QCMATRIX", "sum", "no no sum no no no"
    QCMATRIX = "a quadratic row in MPS", "ok", "ok ok ok no no no no"
    MPS_SEMICONTINUOUS = "an `SC` bound", "ok", "ok ok ok ok no !ok junk"
    SC_INTEGER = "an `SC` bound on an integer", "ok", "ok ok ok relax no !ok junk"
    SC_ZERO = "an `SC` bound of 0", "?", "shut shut shut shut no !open"
    SC_EMPTY = "an `SC` bound without a value", "?", "no !shut !shut no no !open"
    MPS_SOS = "an SOS section", "ok", "ok ok ok no no ok no"
    MPS_INDICATOR = "an INDICATORS section", "ok", "ok ok ok no no no no"
    FORTRAN_EXPONENT = "an exponent written with `D`", "ok", "one ok one ok no no"
    MPS_FRACTION = "a fraction in MPS", "ok", "one no one no no no ok"
    REMARK = "a `$` remark", "ok", "!ok ok ok !ok ok no"

    def __init__(self, subject: str, ours: str, readings: str) -> None:
        self.subject = subject
        self.ours = None if ours == "?" else ours
        self._cells = dict(zip(SOLVERS, readings.split(), strict=False))
        self._cells.setdefault("scip-exact", self._cells["scip"])

    def reading(self, solver: str) -> str:
        """What the solver does with the construct."""
        return self._cells[solver].lstrip("!")

    def remarks(self, solver: str) -> bool:
        """Whether the solver prints a message as it reads the construct."""
        return self._cells[solver].startswith("!")

    def agrees(self, solver: str) -> bool:
        """Whether the solver reads the construct as we do."""
        return self.reading(solver) == self.ours

    @property
    def silently_contested(self) -> bool:
        """Whether two of the major solvers read it as different models, without a word."""
        cells = {self._cells[solver] for solver in MAJOR_SOLVERS} - {REFUSED}
        return len({cell for cell in cells if cell[0] != "!"}) > 1

    def survey(self, solvers: tuple[str, ...] = SURVEYED_SOLVERS) -> list[str]:
        """One line for each reading, such as `takes the first: Gurobi and HiGHS`."""
        groups: dict[str, list[str]] = {}
        for solver in solvers:
            groups.setdefault(self.reading(solver), []).append(SOLVERS[solver])
        return [f"{phrase(reading)}: {listed(names)}" for reading, names in groups.items()]


def phrase(reading: str) -> str:
    """A reading in words, to follow a solver's name."""
    return _PHRASES[reading]


def require_solver(solver: str | None) -> None:
    """Refuse a solver that the table does not have."""
    if solver is not None and solver not in SOLVERS:
        help = f"choose {listed(SOLVERS, 'or')}"
        raise cannot_run(Code.USAGE, f"there is no dialect `{solver}`", help=help)
