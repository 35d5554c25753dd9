"""What solvers do not all read alike."""

from __future__ import annotations

from collections.abc import Iterator

from optform.diagnostics import Code, Fix, Span, counted, listed
from optform.formats.dialects import MAJOR_SOLVERS, REFUSED, SOLVERS, Point, phrase
from optform.formats.parsing import Record
from optform.formats.table import FORMATS
from optform.ir.model import Model
from optform.linter.registry import Finding, file_rule, model_rule, record_rule
from optform.linter.rules.meaning import BINARY_POINTS
from optform.linter.source import Source
from optform.linter.terms import NUMBERS

_SURVEYED = ["lp", "mps"]
_HAVE_THEIR_OWN_RULE = (*BINARY_POINTS, Point.NEGATIVE_UPPER)
_HELP = {
    Point.SENSE_SAME_LINE: "put `MAX` on the next line",
    Point.INTEGERS_SECTION: "write `General`",
    Point.FORTRAN_EXPONENT: "write the exponent with `E`",
    Point.REVERSED_BOUND: "write the lower bound first, with `<=`",
    Point.TINY_COEFFICIENT: "scale the row up, or choose another unit for the variable",
    Point.HUGE_COEFFICIENT: "scale the row down, or choose another unit for the variable",
}


@file_rule(Code.SOLVERS_DISAGREE, _SURVEYED)
def solvers_disagree(source: Source) -> Iterator[Finding]:
    """Two of Gurobi, CPLEX, SCIP and HiGHS read this as different models, without a word.

    The file then means whatever the solver at hand makes of it. The finding names each reading.

    ```mps bad
    OBJSENSE MAX
    ROWS
     N gain
     L heat
    COLUMNS
     tile gain 3 heat 2
    ENDATA
    ```
    ```mps good
    OBJSENSE
        MAX
    ROWS
     N gain
     L heat
    COLUMNS
     tile gain 3 heat 2
    ENDATA
    ```
    """
    for point, spans in source.points.items():
        if point.silently_contested and point not in _HAVE_THEIR_OWN_RULE:
            odd = listed(
                SOLVERS[s] for s in MAJOR_SOLVERS if point.reading(s) not in (point.ours, REFUSED)
            )
            for span in spans:
                message = (
                    f"solvers read {point.subject} differently: in {odd} this is another model"
                )
                help = _HELP.get(point, "write it another way")
                yield Finding(span, message, help, details=point.survey(), fix=_fix(point, span))


def _fix(point: Point, span: Span) -> Fix | None:
    start = span.column - span.text_column
    word = span.text[start : span.end_column - span.text_column]
    if point is Point.SENSE_SAME_LINE:
        gap = span._replace(column=span.column - (start - len(span.text[:start].rstrip())))
        return Fix.replacing(gap, f"\n    {word}")._replace(title="move it to the next line")
    if point is Point.INTEGERS_SECTION:
        return Fix.replacing(span, "General")
    if point is Point.FORTRAN_EXPONENT:
        return Fix.replacing(span, word.replace("D", "E").replace("d", "e"))
    return None


@file_rule(Code.SOLVER_MISREADS, [*_SURVEYED, "pip"])
def solver_misreads(source: Source) -> Iterator[Finding]:
    """The solver named with `--for` refuses this, or reads it as another model.

    Without `--for`, the rule finds nothing. Each construct is reported once, where it first occurs.
    The examples are for `--for gurobi`, which takes `10` for a variable's name.

    ```lp bad
    Minimize
     cost: x + 10
    Subject To
     need: x >= 2
    End
    ```
    ```lp good
    Minimize
     cost: x + 10 one
    Subject To
     need: x >= 2
    Bounds
     one = 1
    End
    ```
    """
    if (solver := source.solver) is None:
        return
    help = f"`optform convert --for {solver}` writes a file that it reads right"
    if source.format == "pip":
        if solver != "scip":
            yield Finding(source.line_span(1), f"{SOLVERS[solver]} does not read PIP", help)
        return
    for point, spans in source.points.items():
        if not point.agrees(solver) and not _is_reported(source, point):
            message = f"{point.subject}: {SOLVERS[solver]} {phrase(point.reading(solver))}"
            yield Finding(
                spans[0], message, _HELP.get(point, help), _others(spans), fix=_fix(point, spans[0])
            )


def _is_reported(source: Source, point: Point) -> bool:
    """Whether the rule for different readings says already that the solver reads another model."""
    solver = source.solver or ""
    named = solver in MAJOR_SOLVERS and point.reading(solver) != REFUSED
    general = point.silently_contested and point not in _HAVE_THEIR_OWN_RULE
    return named and general and Code.SOLVERS_DISAGREE in source.enabled


@model_rule(Code.SOLVER_MISREADS, _SURVEYED)
def beyond_the_solver(source: Source, model: Model) -> Iterator[Finding]:
    if source.solver and not source.broken:
        from optform.linter.capacities import beyond_capacity

        help = f"`optform convert --for {source.solver}` mends this, or says why it cannot"
        for span, message in beyond_capacity(source, source.solver):
            yield Finding(span, f"{SOLVERS[source.solver]} {message}", help)


@record_rule(Code.SOLVER_MISREADS, _SURVEYED)
def number_too_long(source: Source, record: Record) -> Iterator[Finding]:
    for token in source.tokens if source.solver else ():
        if len(token) > 20 and token.type in NUMBERS:
            longest = FORMATS[source.format].capacity_for(source.solver).longest_number
            if len(token) > (longest or len(token)) and not source.earlier_line("long", "", token):
                solver = SOLVERS[source.solver or ""]
                message = f"{solver} cannot read a number of more than {longest} characters"
                yield Finding(source.span(token), message, "round it, or scale the row")


@record_rule(Code.BEYOND_SPEC, ["pip"], default=False)
def beyond_pip_spec(source: Source, record: Record) -> Iterator[Finding]:
    """The format's definition forbids this, although optform reads it.

    PIP is held against POLIP's definition. LP and MPS have none, so there the rule reports what one
    of Gurobi, CPLEX, SCIP and HiGHS refuses or misreads, and names them. Each construct is reported
    once, where it first occurs.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     band: 1 <= x + y <= 5
    End
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     low: x + y >= 1
     high: x + y <= 5
    End
    ```
    """
    from optform.linter.pip_definition import beyond_pip

    for token, construct in beyond_pip(source, record):
        if not source.earlier_line("beyond", construct, token):
            help = "`optform convert` to PIP writes the definition's syntax"
            yield Finding(source.span(token), f"PIP's definition does not allow {construct}", help)


@file_rule(Code.BEYOND_SPEC, _SURVEYED, default=False)
def beyond_common_ground(source: Source) -> Iterator[Finding]:
    for point, spans in source.points.items():
        if not point.silently_contested and (
            odd := [s for s in MAJOR_SOLVERS if not point.agrees(s)]
        ):
            verdicts = listed(
                f"{SOLVERS[solver]} {phrase(point.reading(solver))}" for solver in odd
            )
            help = "`optform convert --for SOLVER` writes a file that that solver reads right"
            yield Finding(spans[0], f"{point.subject}: {verdicts}", help, _others(spans))


def _others(spans: list[Span]) -> str:
    return f"and in {counted(len(spans) - 1, 'more place')}" if len(spans) > 1 else ""
