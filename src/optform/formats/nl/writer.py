"""Write NL in its text form, and the two files with its names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate

from gmpy2 import mpq

from optform.diagnostics import Code, Diagnostic, InputError, Severity, quoted
from optform.formats.capacity import ANY_DEGREE, SOS, Capacity
from optform.formats.names import CONTROLS, Namer, Spelling, title_of
from optform.formats.nl.counts import groups, put_in_order
from optform.formats.nl.expressions import PLUS, POWER, SUM, TIMES
from optform.formats.nl.names import paths_beside
from optform.formats.writing import Spellings
from optform.ir.model import Constraint, Model, Variable
from optform.ir.numbers import ZERO
from optform.ir.polynomial import Polynomial

Spell = Callable[[mpq], str]

_NAMES = Spelling(rf"[^{CONTROLS}\u2028\u2029\ufeff]", r"\s")


def _fit(model: Model) -> None:
    """A suffix has one value for each variable, so no two sets can share a member."""
    counts = Counter(j for sos in model.sos_sets for j in sos.weights)
    if shared := [model.variables[j].name for j, count in counts.items() if count > 1]:
        message = f"NL cannot have a variable in two SOS sets, such as {quoted(shared[0])}"
        raise InputError(
            Diagnostic(Code.CANNOT_HOLD, Severity.ERROR, message, help="use --linearize")
        )
    put_in_order(model)


CAPACITY = Capacity(
    "NL",
    ANY_DEGREE,
    ANY_DEGREE,
    ranged_rows=True,
    no_variables=False,
    logic=(SOS,),
    weights="natural",
    order=_fit,
    variable_names=_NAMES,
    row_names=_NAMES,
    quirks={"scip": {}},
)


def companions(model: Model, path: str) -> dict[str, list[str]]:
    """The lines of each file beside the model's. SCIP needs every row to have a name."""
    if (paths := paths_beside(path)) is None:
        return {}
    namer = Namer(row.name for row in model.constraints)
    rows = [row.name or namer.fresh(f"c{i}") for i, row in enumerate(model.constraints, 1)]
    return dict(
        zip(paths, (model.names, [*rows, namer.fresh(model.objective_name or "obj")]), strict=True)
    )


def lines(model: Model, capacity: Capacity) -> Iterator[str]:
    rows, spelt = model.constraints, Spellings().of
    jacobian, gradient = [_entries(row.body) for row in rows], _entries(model.objective)
    yield from _counts(model, sum(map(len, jacobian)), len(gradient))
    yield from _sets(model)
    for i, row in enumerate(rows):
        yield f"C{i}"
        yield from _expression(row.body, ZERO, spelt)
    yield f"O0 {int(model.maximize)}"
    yield from _expression(model.objective, model.constant, spelt)
    yield from ["r", *(_interval(row, spelt) for row in rows)] if rows else ()
    yield from ["b", *(_interval(variable, spelt) for variable in model.variables)]
    heights = Counter(j for entries in jacobian for j, _ in entries)
    yield f"k{len(model.variables) - 1}"
    yield from map(str, accumulate(heights[j] for j in range(len(model.variables) - 1)))
    for header, entries in [
        *((f"J{i}", entries) for i, entries in enumerate(jacobian)),
        ("G0", gradient),
    ]:
        yield from [f"{header} {len(entries)}"] if entries else ()
        yield from (f"{j} {spelt(value)}" for j, value in entries)


def _entries(body: Polynomial) -> list[tuple[int, mpq]]:
    """A variable that is only in a product is listed too, with 0."""
    return sorted(
        (
            dict.fromkeys(body.variables(), ZERO) | body.linear if body.products else body.linear
        ).items()
    )


def _counts(model: Model, in_rows: int, in_objective: int) -> Iterator[str]:
    rows, sizes = model.constraints, Counter(groups(model))
    both, of_rows, of_objective = (sizes[group] + sizes[group + 1] for group in (0, 2, 4))
    ranges, equalities = sum(row.ranged for row in rows), sum(row.equality for row in rows)
    longest = [
        max((len(part.name.encode("utf-8", "replace")) for part in parts), default=0)
        for parts in (rows, model.variables)
    ]
    yield f"g3 1 1 0\t# problem {title_of(model) or 'unknown'}"
    for numbers, meaning in (
        (
            (len(model.variables), len(rows), 1, ranges, equalities),
            "variables, rows, objectives, ranges, equalities",
        ),
        (
            (sum(bool(row.body.products) for row in rows), int(bool(model.objective.products))),
            "nonlinear rows, objectives",
        ),
        ((0, 0), "network rows"),
        (
            (both + of_rows, both + of_rows * bool(of_objective) + of_objective, both),
            "nonlinear variables in rows, objectives, both",
        ),
        ((0, 0, 0, 1), "network variables, functions, arithmetic, flags"),
        (
            (sizes[7], sizes[8], sizes[1], sizes[3], sizes[5]),
            "binaries, integers, nonlinear integers in both, rows, objectives",
        ),
        ((in_rows, in_objective), "terms in rows, objectives"),
        (longest, "longest names of rows, variables"),
        ((0, 0, 0, 0, 0), "defined variables"),
    ):
        yield f" {' '.join(map(str, numbers))}\t# {meaning}"


def _sets(model: Model) -> Iterator[str]:
    numbered = enumerate(model.sos_sets, 1)
    members = sorted(
        (j, n if s.kind == 1 else -n, w) for n, s in numbered for j, w in s.weights.items()
    )
    for place, suffix in ((1, "sosno"), (2, "ref")) if members else ():
        yield f"S0 {len(members)} {suffix}"
        yield from (f"{member[0]} {member[place]}" for member in members)


def _expression(body: Polynomial, constant: mpq, spelt: Spell) -> Iterator[str]:
    count = len(body.products) + bool(constant or not body.products)
    yield from () if count == 1 else [f"o{PLUS}"] if count == 2 else [f"o{SUM}", str(count)]
    for monomial, value in body.products.items():
        yield from [f"o{TIMES}", f"n{spelt(value)}"] if value != 1 else ()
        for place, (j, power) in enumerate(monomial, 1):
            yield from [f"o{TIMES}"] * (place < len(monomial))
            yield from [f"v{j}"] if power == 1 else [f"o{POWER}", f"v{j}", f"n{power}"]
    yield from [f"n{spelt(constant)}"] * (count > len(body.products))


def _interval(part: Constraint | Variable, spelt: Spell) -> str:
    lower, upper = part.lower, part.upper
    if lower is None:
        return "3" if upper is None else f"1 {spelt(upper)}"
    if upper is None:
        return f"2 {spelt(lower)}"
    return f"4 {spelt(lower)}" if lower == upper else f"0 {spelt(lower)} {spelt(upper)}"
