"""Rows and reasons as the page says them. Every value is text by the time it leaves Python."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from optform.checker.rules import is_absurd
from optform.diagnostics import printable, shortened
from optform.ir.certificate import (
    Combination,
    Incomplete,
    Problem,
    Reason,
    Rounding,
    Row,
    Unsplit,
    Vector,
    WeakCombination,
)
from optform.ir.numbers import readable, rounded_text
from optform.ir.polynomial import Polynomial
from optform.plain_text import SYMBOLS, polynomial_text, row_text

MOST_TERMS = 200
_LONGEST_NAME = 200
_LONGEST_SPELT_OBJECTIVE = 6
_LONGEST_LABEL_NUMBER = 9


def name_text(name: str) -> str:
    """A name of bounded length, without characters that would hide or reorder its neighbours."""
    return printable(shortened(name, _LONGEST_NAME))


def objective_text(problem: Problem) -> str:
    """`3 x + 2 y`."""
    costs = _sum(problem.objective)
    return printable(polynomial_text(costs, problem.variables, most=10 * MOST_TERMS))


def full_text(row: Row, problem: Problem) -> str:
    """A row with its variables' names, unless its left side is a long objective."""
    if len(row.coefficients) > _LONGEST_SPELT_OBJECTIVE and row.coefficients == problem.objective:
        return f"objective {SYMBOLS[row.sense]} {readable(row.rhs)}"
    return printable(row_text(row, problem.variables, MOST_TERMS))


def near_text(value: mpq) -> str:
    """A decimal to put beside a fraction, if the fraction is too long to size up."""
    text = readable(value)
    return rounded_text(value) if "/" in text and len(text) > _LONGEST_LABEL_NUMBER else ""


def case_label(row: Row, problem: Problem) -> str:
    """A branch's assumption, for a box in the tree."""
    left = polynomial_text(_sum(row.coefficients), problem.variables, most=3)
    return f"{printable(left)} {SYMBOLS[row.sense]} {_brief(row.rhs)}"


def result_label(row: Row, problem: Problem) -> str:
    """What a branch shows, for a box in the tree."""
    if is_absurd(row):
        return "contradiction"
    if row.coefficients and row.coefficients == problem.objective:
        return f"objective {SYMBOLS[row.sense]} {_brief(row.rhs)}"
    return case_label(row, problem)


def citations(reason: Reason, problem: Problem) -> Iterator[tuple[str, int]]:
    """Each row that a reason cites, after its multiplier or the part that it plays."""
    match reason:
        case Combination() | Rounding() | WeakCombination():
            yield from ((f"{readable(value)} ×", i) for i, value in reason.multipliers.items())
        case Incomplete(rows):
            yield from (("may use", index) for index in rows)
        case Unsplit():
            yield from zip(("if", "then"), (reason.first_case, reason.first), strict=True)
            yield from zip(("if", "then"), (reason.second_case, reason.second), strict=True)
    for sense, j, source, value in reason.bounds if isinstance(reason, WeakCombination) else ():
        yield f"{name_text(problem.variables[j])} {SYMBOLS[sense]} {readable(value)} by", source


def _sum(coefficients: Vector) -> Polynomial:
    return Polynomial(dict(sorted(coefficients.items())))


def _brief(value: mpq) -> str:
    text = readable(value)
    return text if len(text) <= _LONGEST_LABEL_NUMBER else f"≈{rounded_text(value, 7)}"
