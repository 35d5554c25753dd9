"""What solvers do not all read alike."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from optform.diagnostics import Code, Fix, Span, counted, listed
from optform.formats.dialects import MAJOR_SOLVERS, REFUSED, SOLVERS, Point, phrase
from optform.formats.rulebook import Finding, rule
from optform.formats.source import Source
from optform.linter.rules.meaning import BINARY_POINTS

_HAVE_THEIR_OWN_RULE = (*BINARY_POINTS, Point.NEGATIVE_UPPER)
_HELP = {
    Point.SENSE_SAME_LINE: "put `MAX` on the next line",
    Point.INTEGERS_SECTION: "write `General`",
    Point.FORTRAN_EXPONENT: "write the exponent with `E`",
    Point.REVERSED_BOUND: "write the lower bound first, with `<=`",
    Point.TINY_COEFFICIENT: "scale the row up, or choose another unit for the variable",
    Point.HUGE_COEFFICIENT: "scale the row down, or choose another unit for the variable",
}


@rule(Code.SOLVERS_DISAGREE)
def solvers_disagree(source: Source) -> Iterator[Finding]:
    """Two of Gurobi, CPLEX, SCIP and HiGHS read this as different models, without a word.

    The file then means whatever the solver at hand makes of it. The finding names each reading.

    ```mps
    -OBJSENSE MAX
    +OBJSENSE
    +    MAX
     ROWS
      N gain
      L heat
     COLUMNS
      tile gain 3 heat 2
     ENDATA
    ```
    """
    for point, spans in source.reading.contested.items():
        is_ours = point.silently_contested and point not in _HAVE_THEIR_OWN_RULE
        if is_ours and source.format.part("constructs"):
            others = (s for s in MAJOR_SOLVERS if point.reading(s) not in (point.ours, REFUSED))
            odd = listed(SOLVERS[solver] for solver in others)
            message = f"solvers read {point.subject} differently: in {odd} this is another model"
            help = _HELP.get(point, "write it another way")
            for span in spans:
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


@rule(Code.SOLVER_MISREADS)
def solver_misreads(source: Source) -> Iterator[Finding]:
    """The solver named with `--for` refuses this, or reads it as another model.

    Without `--for`, the rule finds nothing. Each construct is reported once, where it first occurs.
    The examples are for `--for gurobi`, which takes `10` for a variable's name.

    ```lp
     Minimize
    - cost: x + 10
    + cost: x + 10 one
     Subject To
      need: x >= 2
    +Bounds
    + one = 1
     End
    ```
    """
    if (solver := source.reading.for_solver) is None:
        return
    help = f"`optform convert --for {solver}` writes a file that it reads right"
    capacity = source.format.capacity
    if capacity.quirks and not capacity.points and solver not in capacity.quirks:
        message = f"{SOLVERS[solver]} does not read {capacity.title}"
        yield Finding(source.line_span(1), message, help)
    for point, spans in _every_point(source).items():
        if not point.agrees(solver) and not _is_reported(source, point):
            message = f"{point.subject}: {SOLVERS[solver]} {phrase(point.reading(solver))}"
            yield Finding(
                spans[0], message, _HELP.get(point, help), _others(spans), fix=_fix(point, spans[0])
            )


def _is_reported(source: Source, point: Point) -> bool:
    """Whether the rule for different readings says already that the solver reads another model."""
    solver = source.reading.for_solver or ""
    named = solver in MAJOR_SOLVERS and point.reading(solver) != REFUSED
    general = point.silently_contested and point not in _HAVE_THEIR_OWN_RULE
    return named and general and Code.SOLVERS_DISAGREE in source.reading.enabled


@rule(Code.SOLVER_MISREADS)
def beyond_the_solver(source: Source) -> Iterator[Finding]:
    if (solver := source.reading.for_solver) is None or not source.format.capacity.points:
        return
    from optform.linter.capacities import beyond_capacity

    help = f"`optform convert --for {solver}` mends this, or says why it cannot"
    for span, message in () if source.broken else beyond_capacity(source, solver):
        yield Finding(span, f"{SOLVERS[solver]} {message}", help)
    longest = source.format.capacity.for_solver(solver).longest_number
    sizes = ((len(source.parsed.text(token)), token) for token in source.numbers())
    if longest and (token := next((token for size, token in sizes if size > longest), None)):
        message = f"{SOLVERS[solver]} cannot read a number of more than {longest} characters"
        yield Finding(source.span(token), message, "round it, or scale the row")


@rule(Code.BEYOND_SPEC, default=False)
def beyond_common_ground(source: Source) -> Iterator[Finding]:
    """The format's definition forbids this, although optform reads it.

    PIP is held against POLIP's definition. LP and MPS have none, so there the rule reports what one
    of Gurobi, CPLEX, SCIP and HiGHS refuses or misreads, and names them. Each construct is reported
    once, where it first occurs.

    ```lp
     Minimize
      cost: x + y
     Subject To
    - band: 1 <= x + y <= 5
    + low: x + y >= 1
    + high: x + y <= 5
     End
    ```
    """
    for point, spans in _every_point(source).items():
        if not point.silently_contested and (
            odd := [s for s in MAJOR_SOLVERS if not point.agrees(s)]
        ):
            verdicts = listed(
                f"{SOLVERS[solver]} {phrase(point.reading(solver))}" for solver in odd
            )
            help = "`optform convert --for SOLVER` writes a file that that solver reads right"
            yield Finding(spans[0], f"{point.subject}: {verdicts}", help, _others(spans))


def _every_point(source: Source) -> dict[Point, list[Span]]:
    """What the reader has settled, and what it has passed since it has one plain meaning."""
    if (constructs := source.format.part("constructs")) is None or not source.built:
        return {}
    found = {point: {s[:2]: s for s in spans} for point, spans in source.reading.contested.items()}
    exponents = ((Point.EXPONENT, token) for token in source.numbers("eE"))
    for point, token in chain(constructs.contested(source), exponents):
        span = source.span(token)
        found.setdefault(point, {}).setdefault(span[:2], span)
    return {point: sorted(spans.values()) for point, spans in found.items()}


def _others(spans: list[Span]) -> str:
    return f"and in {counted(len(spans) - 1, 'more place')}" if len(spans) > 1 else ""
