"""Rewrites of constraints and of the objective."""

from __future__ import annotations

from dataclasses import replace

from gmpy2 import mpq

from optform.diagnostics import listed
from optform.formats.names import Namer
from optform.formats.reading import INFINITY
from optform.ir.model import Constraint, Variable
from optform.ir.numbers import ONE, ZERO, decimal_multiplier, magnitude, readable
from optform.ir.polynomial import Polynomial
from optform.rewrites.draft import Draft, Step

TINY = mpq(1, 10**9)
"""SCIP and HiGHS drop a coefficient that is no larger than this."""


def drop_free_rows(draft: Draft) -> Step | None:
    """Drop the rows whose sides are both infinite."""
    rows = draft.model.constraints
    found = [] if draft.capacity.free_rows else [i for i, row in enumerate(rows) if row.free]
    step = _step(
        draft, found, "has no row without a side, like {}", "dropped {}, which always holds"
    )
    if step:
        draft.model.constraints = [row for row in rows if not row.free]
    return step


def split_ranged_rows(draft: Draft) -> Step | None:
    """Make two rows of one that has two sides."""
    rows = draft.model.constraints
    found = [i for i, row in enumerate(rows) if row.ranged and not _holds_range(draft, row)]
    step = _step(draft, found, "cannot give {} two sides", "split {} in two")
    if step:
        chosen, split = set(found), []
        for index, row in enumerate(rows):
            if index not in chosen:
                split.append(row)
                continue
            low, high = (
                row.name and draft.fresh_row_name(f"{row.name}_{e}") for e in ("lower", "upper")
            )
            split += [replace(row, name=low, upper=None), replace(row, name=high, lower=None)]
        draft.model.constraints = split
    return step


def _holds_range(draft: Draft, row: Constraint) -> bool:
    assert row.lower is not None and row.upper is not None
    if not draft.capacity.ranged_rows or draft.capacity.huge_sides:
        return draft.capacity.ranged_rows
    # RANGES holds a positive width, which must stay finite when the row is scaled.
    width = (row.upper - row.lower) * _row_factor(draft, row)
    return 0 < width < INFINITY and not row.body.products and not row.indicator


def scale_rows(draft: Draft) -> Step | None:
    """Multiply a row so that each of its numbers can be written, and is read as it is."""
    rows = draft.model.constraints
    factors = {i: factor for i, row in enumerate(rows) if (factor := _row_factor(draft, row)) != 1}
    for index, factor in factors.items():
        rows[index] = rows[index].scaled(factor)
    if not factors:
        return None
    scaled = listed((f"{draft.row(i)} by {readable(f)}" for i, f in factors.items()), most=3)
    first = next(iter(factors))
    obstacle = f"cannot state the numbers of {draft.row(first)} exactly"
    return Step(obstacle, f"multiplied {scaled}", rows[first].line)


def _row_factor(draft: Draft, row: Constraint) -> mpq:
    sides = [side for side in (row.lower, row.upper) if side]
    factor = _factor(draft, row.body, sides)
    if (
        sides
        and not draft.capacity.huge_sides
        and (largest := factor * max(map(abs, sides))) >= INFINITY
    ):
        factor /= mpq(10) ** (magnitude(largest) - 18)
        if _tiny(draft, row.body, factor):
            message = f"the numbers of `{row.name}` are too far apart for {draft.capacity.title}"
            raise draft.refusal(message, "rescale its variables", row.line)
    return factor


def _factor(draft: Draft, body: Polynomial, others: list[mpq]) -> mpq:
    factor = (
        ONE if draft.capacity.fractions else mpq(decimal_multiplier(body.coefficients() + others))
    )
    if smallest := _tiny(draft, body, factor):
        factor *= mpq(10) ** (-6 - magnitude(smallest))
    return factor


def _tiny(draft: Draft, body: Polynomial, factor: mpq) -> mpq | None:
    """The smallest coefficient after scaling, if the solver would drop it."""
    if draft.capacity.tiny_coefficients or not body:
        return None
    smallest = factor * min(map(abs, body.coefficients()))
    return smallest if smallest <= TINY else None


def negate_objective(draft: Draft) -> Step | None:
    """Maximize by minimizing the negative."""
    if draft.capacity.maximize or not draft.model.maximize:
        return None
    draft.scale_objective(-ONE)
    return Step("cannot maximize", "negated the objective")


def move_constant(draft: Draft) -> Step | None:
    """Put the objective's constant on a variable that is fixed at 1, or leave it to the way back."""
    model = draft.model
    if draft.capacity.constant or not model.constant:
        return None
    obstacle = f"has no place for the objective's constant {readable(model.constant)}"
    if not draft.capacity.constant_on_variable:
        draft.drop_constant()
        return Step(obstacle, "left the constant out")
    name = Namer(model.names).fresh("constant")
    linear = {**model.objective.linear, len(model.variables): model.constant}
    model.objective, model.constant = Polynomial(linear, model.objective.products), ZERO
    model.variables.append(Variable(name, ONE, ONE))
    return Step(obstacle, f"put the constant on the variable `{name}`, fixed at 1")


def scale_objective(draft: Draft) -> Step | None:
    """Multiply the objective so that each of its numbers can be written."""
    factor = _factor(draft, draft.model.objective, [draft.model.constant])
    if factor == 1:
        return None
    draft.scale_objective(factor)
    return Step(
        "cannot state the objective's numbers exactly", f"multiplied it by {readable(factor)}"
    )


def add_first_row(draft: Draft) -> Step | None:
    """Give a model without constraints one that always holds."""
    model = draft.model
    if draft.capacity.empty_parts or (model.constraints and model.variables):
        return None
    if not model.variables:
        model.variables.append(Variable("unused", ZERO, ZERO))
    draft.add_row("always", {}, ZERO, None)
    return Step("needs a row and a variable", "added a row that always holds")


def _step(draft: Draft, found: list[int], obstacle: str, action: str) -> Step | None:
    if not found:
        return None
    names, line = listed(map(draft.row, found), most=3), draft.model.constraints[found[0]].line
    return Step(obstacle.format(draft.row(found[0])), action.format(names), line)
