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

REFUSED = "refuses"
GARBLED = "misreads"

_PHRASES = {
    REFUSED: "refuses it",
    GARBLED: "misreads it",
    "reads": "reads it as meant",
    "drops": "drops it",
    "takes_first": "takes the first",
    "takes_last": "takes the last",
    "adds_up": "adds them up",
    "takes_both": "takes both",
    "creates": "creates the variable",
    "makes_two": "makes two of them",
    "as_written": "takes the terms as written",
    "halves": "halves the terms",
    "truncates": "reads only the leading digits",
    "keeps_zero": "keeps the lower bound 0",
    "frees": "removes the lower bound",
    "cuts": "keeps it within 0 and 1",
    "keeps_wider": "keeps the other bounds",
    "ignores_binary": "keeps the other bounds and makes it continuous",
    "relaxes": "makes it continuous",
    "sets_unit": "sets the bounds 0 and 1",
    "no_upper": "reads no upper bound",
    "zero_upper": "reads an upper bound of 0",
    "infinite": "reads infinity",
    "finite": "reads a finite number",
    "negates": "reads minus the constant",
    "keeps_sign": "reads the constant itself",
    "minimizes": "minimizes",
}


def _row(
    subject: str, ours: str = "reads", warns: str = "", exact_scip: str = "", **others: str
) -> tuple[str, str, dict[str, str], list[str]]:
    """Each further argument is a word of `_PHRASES`, with the solvers that do that."""
    readings = dict.fromkeys(SOLVERS, ours)
    readings |= {solver: reading for reading, names in others.items() for solver in names.split()}
    readings["scip-exact"] = exact_scip or readings["scip"]
    also = ["scip-exact"] if "scip" in warns and not exact_scip else []
    return subject, ours, readings, [*warns.split(), *also]


class Point(Enum):
    """A construct, our reading of it, and the solvers that have another. Some of them warn of it.

    We read a construct as it is meant, unless `ours` says more. Exact SCIP does as SCIP does.
    """

    LEFT_CONSTANT = _row(
        "a constant on the left of a row",
        misreads="gurobi",
        refuses="cplex scip glpk cbc",
        drops="highs",
        warns="gurobi highs",
    )
    CONSTANT = _row(
        "a constant in the objective", misreads="gurobi cbc", refuses="glpk", warns="gurobi"
    )
    LEADING_CONSTANT = _row(
        "a constant before other terms",
        misreads="gurobi cbc",
        refuses="cplex scip glpk",
        warns="gurobi cbc",
    )
    REPEATED_TERM = _row("a variable twice in a sum", ours="adds_up", refuses="glpk cbc")
    RANGED_ROW = _row(
        "a row with two sides", refuses="gurobi cplex scip highs glpk", misreads="cbc", warns="cbc"
    )
    BOUNDS_THEN_BINARY = _row(
        "wider bounds on a binary", ours="cuts", keeps_wider="highs glpk", warns="cplex scip glpk"
    )
    BINARY_THEN_BOUNDS = _row(
        "wider bounds after `Binary`",
        ours="cuts",
        refuses="gurobi scip glpk",
        drops="cplex",
        keeps_wider="highs cbc",
        warns="cplex",
    )
    BINARY_THEN_FIXED = _row(
        "tighter bounds after `Binary`",
        ours="cuts",
        refuses="gurobi glpk",
        drops="cplex",
        warns="cplex",
    )
    INTEGERS_SECTION = _row("an `Integers` section", sets_unit="cplex")
    LP_REPEATED_ROW = _row(
        "a repeated row name", ours="makes_two", refuses="glpk", warns="cplex cbc"
    )
    REVERSED_BOUND = _row(
        "a bound written from high to low",
        misreads="gurobi",
        drops="cplex",
        refuses="glpk cbc",
        warns="cplex",
    )
    LP_QUADRATIC = _row(
        "a quadratic objective", refuses="glpk", misreads="cbc", exact_scip="refuses", warns="cbc"
    )
    UNHALVED = _row(
        "`[ … ]` in the objective without `/ 2`",
        ours="refuses",
        as_written="gurobi highs",
        halves="cplex",
        refuses="scip glpk",
        misreads="cbc",
        warns="cplex cbc",
    )
    LP_QUADRATIC_ROW = _row(
        "a quadratic row", refuses="highs glpk", misreads="cbc", exact_scip="refuses", warns="cbc"
    )
    HALVED_ROW = _row("`[ … ] / 2` in a row", ours="halves", refuses="cplex scip highs glpk cbc")
    SPACED_CARET = _row("a blank after `^`", refuses="scip glpk", misreads="cbc", warns="cbc")
    NEGATED_BRACKET = _row("a minus before `[`", refuses="scip glpk cbc")
    LP_SEMICONTINUOUS = _row("a semi-continuous variable", refuses="glpk", exact_scip="refuses")
    LAZY_ROWS = _row("lazy constraints", refuses="highs glpk", misreads="cbc", warns="cbc")
    LP_SOS = _row("an SOS set", refuses="highs glpk", exact_scip="refuses")
    LP_INDICATOR = _row(
        "an indicator constraint",
        refuses="highs glpk",
        misreads="cbc",
        exact_scip="refuses",
        warns="cbc",
    )
    LP_FRACTION = _row(
        "a fraction", truncates="gurobi cbc", refuses="cplex scip highs glpk", exact_scip="reads"
    )
    JOINED_NUMBER = _row(
        "a number joined to a name", misreads="gurobi", drops="cbc", warns="gurobi"
    )
    EXPONENT_NAME = _row("a name like an exponent", refuses="cplex")
    STAR = _row(
        "`*` after a coefficient", refuses="gurobi cplex scip glpk", misreads="cbc", warns="cbc"
    )
    NO_SPACES = _row("a sum without blanks", refuses="gurobi cbc")
    DOUBLE_EQUALS = _row("`==`", refuses="cplex glpk cbc", warns="gurobi")
    ONLY_IN_BOUNDS = _row(
        "a variable only in Bounds", ours="creates", drops="cplex", warns="gurobi cplex cbc"
    )
    ONLY_IN_LIST = _row(
        "a variable only in a list",
        ours="creates",
        drops="cplex",
        refuses="scip",
        warns="gurobi cplex cbc",
    )
    NO_END = _row("a file without `End`", refuses="highs cbc", warns="cplex glpk")
    AFTER_END = _row("text after `End`", ours="drops", refuses="highs glpk")
    BRACKET_NAME = _row("square brackets in a name", refuses="cplex scip highs glpk", warns="cbc")
    KEYWORD_NAME = _row("a keyword as a name", misreads="scip", warns="scip")
    TINY_COEFFICIENT = _row(
        "a coefficient of 1e-9 or less", drops="scip highs", exact_scip="reads", warns="highs"
    )
    HUGE_COEFFICIENT = _row(
        "a coefficient of 1e20 or more", misreads="cplex cbc", refuses="scip highs"
    )
    EXPONENT = _row("a number with an exponent", exact_scip="misreads")
    HUGE_BOUND = _row(
        "a bound from 1e20 up to 1e30", ours="infinite", finite="glpk cbc", warns="highs"
    )
    HUGER_BOUND = _row("a bound of 1e30 or more", ours="infinite", finite="glpk", warns="highs")

    NEGATIVE_UPPER = _row(
        "a negative `UP` alone", ours="frees", keeps_zero="scip highs glpk", warns="cplex highs"
    )
    MARKED_LOWER = _row("a marked integer with only a lower bound", ours="no_upper", cuts="glpk")
    BINARY_THEN_UPPER = _row(
        "another bound after `BV`",
        ours="cuts",
        takes_first="gurobi highs",
        refuses="cplex glpk cbc",
        keeps_wider="scip",
        warns="gurobi highs",
    )
    UPPER_THEN_BINARY = _row(
        "`BV` after another bound",
        ours="cuts",
        refuses="cplex glpk cbc",
        ignores_binary="highs",
        warns="highs",
    )
    REPEATED_ENTRY = _row(
        "a repeated matrix entry",
        ours="refuses",
        takes_first="gurobi highs",
        refuses="cplex glpk cbc",
        adds_up="scip",
        warns="gurobi highs",
    )
    REPEATED_COST = _row(
        "a repeated cost",
        ours="refuses",
        takes_first="gurobi highs",
        takes_last="cplex scip",
        refuses="glpk cbc",
        warns="gurobi highs",
    )
    REPEATED_SIDE = _row(
        "a repeated right side or range",
        ours="refuses",
        takes_first="gurobi highs",
        takes_last="cplex scip",
        refuses="glpk cbc",
        warns="gurobi highs",
    )
    REPEATED_BOUND = _row(
        "a repeated bound",
        ours="refuses",
        takes_first="gurobi highs",
        refuses="cplex glpk cbc",
        takes_last="scip",
        warns="gurobi scip highs",
    )
    MPS_REPEATED_ROW = _row(
        "a row declared twice",
        ours="refuses",
        makes_two="gurobi highs cbc",
        refuses="cplex scip glpk",
        warns="highs cbc",
    )
    SPLIT_COLUMN = _row(
        "a column in two pieces",
        ours="refuses",
        makes_two="gurobi cplex highs cbc",
        refuses="scip glpk",
        warns="cplex highs cbc",
    )
    UNDECLARED_ROW = _row(
        "an undeclared row",
        ours="refuses",
        drops="gurobi scip highs",
        refuses="cplex glpk cbc",
        warns="gurobi highs",
    )
    UNDECLARED_COLUMN = _row(
        "a column only in BOUNDS",
        ours="creates",
        drops="gurobi",
        refuses="cplex glpk cbc",
        warns="gurobi",
    )
    OBJECTIVE_SIDE = _row("a right side on the objective", ours="negates", keeps_sign="glpk")
    SECOND_SET = _row(
        "a second RHS, RANGES or BOUNDS set",
        ours="refuses",
        takes_both="gurobi highs",
        takes_first="cplex scip cbc",
        refuses="glpk",
    )
    SENSE_SAME_LINE = _row("`OBJSENSE MAX` on one line", minimizes="cplex", refuses="glpk cbc")
    SENSE_NEXT_LINE = _row("a maximization", refuses="glpk", minimizes="cbc", warns="cbc")
    SENSE_BEFORE_NAME = _row("OBJSENSE before NAME", refuses="cplex scip glpk cbc")
    QUADOBJ = _row("a quadratic objective in MPS", refuses="glpk", exact_scip="refuses")
    QUADOBJ_MIRRORED = _row(
        "both triangles in QUADOBJ", ours="adds_up", refuses="cplex glpk", warns="highs"
    )
    QMATRIX = _row("a QMATRIX section", refuses="glpk cbc", exact_scip="refuses")
    QMATRIX_UNSYMMETRIC = _row(
        "an unsymmetric QMATRIX or QCMATRIX", ours="adds_up", refuses="gurobi cplex highs glpk cbc"
    )
    QCMATRIX = _row("a quadratic row in MPS", refuses="highs glpk cbc", exact_scip="refuses")
    MPS_SEMICONTINUOUS = _row("an `SC` bound", refuses="glpk", exact_scip="misreads", warns="cbc")
    SC_INTEGER = _row(
        "an `SC` bound on an integer",
        relaxes="highs",
        refuses="glpk",
        exact_scip="misreads",
        warns="cbc",
    )
    SC_ZERO = _row(
        "an `SC` bound of 0",
        ours="refuses",
        zero_upper="gurobi cplex scip highs",
        refuses="glpk",
        no_upper="cbc",
        warns="cbc",
    )
    SC_EMPTY = _row(
        "an `SC` bound without a value",
        ours="refuses",
        refuses="gurobi highs glpk",
        zero_upper="cplex scip",
        no_upper="cbc",
        warns="cplex scip cbc",
    )
    MPS_SOS = _row("an SOS section", refuses="highs glpk", exact_scip="refuses")
    MPS_INDICATOR = _row("an INDICATORS section", refuses="highs glpk cbc", exact_scip="refuses")
    FORTRAN_EXPONENT = _row(
        "an exponent written with `D`", truncates="gurobi scip", refuses="glpk cbc"
    )
    MPS_FRACTION = _row(
        "a fraction in MPS",
        truncates="gurobi scip",
        refuses="cplex highs glpk cbc",
        exact_scip="reads",
    )
    REMARK = _row("a `$` remark", refuses="cbc", warns="gurobi highs")

    def __init__(self, subject: str, ours: str, readings: dict[str, str], warns: list[str]) -> None:
        self.subject, self._readings, self._warns = subject, readings, warns
        self.ours = None if ours == REFUSED else ours

    def reading(self, solver: str) -> str:
        """What the solver does with the construct."""
        return self._readings[solver]

    def remarks(self, solver: str) -> bool:
        """Whether the solver prints a message as it reads the construct."""
        return solver in self._warns

    def agrees(self, solver: str) -> bool:
        """Whether the solver reads the construct as we do."""
        return self.reading(solver) == self.ours

    @property
    def silently_contested(self) -> bool:
        """Whether two of the major solvers read it as different models, without a word."""
        return len({self.reading(s) for s in MAJOR_SOLVERS if not self.remarks(s)} - {REFUSED}) > 1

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


def size_point(coefficient: mpq, in_row: bool) -> Point | None:
    """Whether a coefficient is outside SCIP's range, which is the narrowest that is silent."""
    if in_row and 0 < abs(coefficient) <= SIZES["scip"].dropped_from_row:
        return Point.TINY_COEFFICIENT
    return Point.HUGE_COEFFICIENT if abs(coefficient) >= SIZES["scip"].too_large else None
