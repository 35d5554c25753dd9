"""Multiply a row or the objective, so that its numbers can be written and are read as they are."""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm

from gmpy2 import mpq

from optform.analysis.coefficients import coefficients_of
from optform.diagnostics import InputError, listed
from optform.formats.capacity import TOO_LARGE, Capacity
from optform.ir.model import Constraint, Model
from optform.ir.numbers import ONE, decimal_multiplier, magnitude, readable
from optform.ir.polynomial import Polynomial
from optform.rewrites.draft import Draft, Step

_TEN = mpq(10)
# A tiny coefficient is raised to about this power of ten, well clear of any solver's threshold.
_COMFORTABLE = -6


def scale_rows(draft: Draft) -> Step | None:
    """Multiply each row that needs it."""
    rows, factors = draft.model.constraints, {}
    for index, row in enumerate(() if _all_fit(draft.capacity, rows) else rows):
        if (factor := row_factor(draft.capacity, row)) is None:
            raise _too_far_apart(draft, draft.row(index), row.line)
        if factor != 1:
            factors[index], rows[index] = factor, row.scaled(factor)
    if not factors:
        return None
    scaled = listed((f"{draft.row(i)} by {readable(f)}" for i, f in factors.items()), most=3)
    first = next(iter(factors))
    obstacle = f"cannot state the numbers of {draft.row(first)} exactly"
    return Step(obstacle, f"multiplied {scaled}", rows[first].line)


def _all_fit(capacity: Capacity, rows: list[Constraint]) -> bool:
    """Whether every number of every row can stay, which is much quicker to see than row by row."""
    sides = [side for row in rows for side in (row.lower, row.upper) if side]
    if _to_decimals(capacity, sides) != 1 or max(map(abs, sides), default=ONE) >= TOO_LARGE:
        return False
    if capacity.least_side and min(map(abs, sides), default=ONE) <= capacity.least_side:
        return False
    groups = coefficients_of(row.body for row in rows)
    together = (Polynomial(dict(enumerate(some))) for some in groups)
    return all(row_factor(capacity, Constraint("", body)) == 1 for body in together)


def row_factor(capacity: Capacity, row: Constraint) -> mpq | None:
    """The positive number that the row must be multiplied by, or `None` if none will do."""
    coefficients = row.body.coefficients()
    sides = [side for side in (row.lower, row.upper) if side]
    factor = _to_decimals(capacity, coefficients + sides)
    ceilings = [] if capacity.huge_sides else [(side, TOO_LARGE) for side in sides]
    if not (capacity.sizes and coefficients):
        return _fitted(factor, ceilings)
    sizes = list(map(abs, coefficients))
    ceilings.append((max(sizes), capacity.sizes.too_large))
    sizes += map(abs, sides if capacity.least_side else ())
    return _fitted(factor, ceilings, (min(sizes), capacity.sizes.dropped_from_row))


def scale_objective(draft: Draft) -> Step | None:
    """Multiply the objective if it needs it."""
    model, capacity = draft.model, draft.capacity
    coefficients = model.objective.coefficients()
    factor = _to_decimals(capacity, [*coefficients, model.constant])
    if capacity.sizes:
        sizes = list(map(abs, coefficients))
        sizes += [abs(model.constant)] if model.constant and capacity.least_side else []
        floor = (min(sizes), capacity.sizes.dropped_from_objective) if sizes else None
        least = min(map(abs, model.objective.products.values()), default=None)
        if least is not None and least * factor <= capacity.least_product:
            floor = least, capacity.least_product
        ceilings = [(_largest_in_objective(model), TOO_LARGE)]
        if least is not None and capacity.least_product:  # it takes products as entries of rows
            most = max(map(abs, model.objective.products.values()))
            ceilings.append((2 * most, capacity.sizes.too_large))
        if (fitted := _fitted(factor, ceilings, floor)) is None:
            raise _too_far_apart(draft, "the objective", 0)
        factor = fitted
    if factor == 1:
        return None
    draft.scale_objective(factor)
    obstacle = "cannot state the objective's numbers exactly"
    return Step(obstacle, f"multiplied it by {readable(factor)}")


def _largest_in_objective(model: Model) -> mpq:
    """The size of the largest number that the objective is written with. Products are doubled."""
    doubled = (2 * value for value in model.objective.products.values())
    return max(map(abs, [model.constant, *model.objective.linear.values(), *doubled]))


def _to_decimals(capacity: Capacity, numbers: Iterable[mpq]) -> mpq:
    if not capacity.decimals:
        return mpq(lcm(*{int(number.denominator) for number in numbers}))
    return ONE if capacity.fractions else mpq(decimal_multiplier(numbers))


def _fitted(
    factor: mpq, ceilings: list[tuple[mpq, mpq]], floor: tuple[mpq, mpq] | None = None
) -> mpq | None:
    """The factor times a power of ten that keeps each number inside the limit that it comes with."""
    if floor and factor * floor[0] <= floor[1]:
        factor *= _TEN ** (_COMFORTABLE - magnitude(factor * floor[0]))
    for value, limit in ceilings:
        if (excess := factor * abs(value) / limit) >= 1:
            factor /= _TEN ** (magnitude(excess) + 1)
    return None if floor and factor * floor[0] <= floor[1] else factor


def _too_far_apart(draft: Draft, subject: str, line: int) -> InputError:
    message = f"the numbers of {subject} are too far apart for {draft.capacity.title}"
    return draft.refusal(message, "measure its variables in other units", line)
