"""Rewrites of the objective's sense and constant."""

from __future__ import annotations

from gmpy2 import mpq

from optform.ir.numbers import ONE, is_integer, readable
from optform.rewrites.draft import Draft, Step


def negate_objective(draft: Draft) -> Step | None:
    """Maximize by minimizing the negative."""
    if draft.capacity.maximize or not draft.model.maximize:
        return None
    draft.scale_objective(-ONE)
    return Step("cannot maximize", "negated the objective")


def move_constant(draft: Draft) -> Step | None:
    """Put the objective's constant on a variable that is fixed at 1, or leave it to the way back."""
    capacity, constant = draft.capacity, draft.model.constant
    if not constant or (capacity.constant and (capacity.any_constant or _is_double(constant))):
        return None
    obstacle = f"has no place for the objective's constant {readable(constant)}"
    if not capacity.constant_on_variable:
        draft.drop_constant()
        return Step(obstacle, "left the constant out")
    name = draft.put_constant_on_variable()
    return Step(obstacle, f"put the constant on the variable `{name}`, fixed at 1")


def _is_double(value: mpq) -> bool:
    """Whether the value is of a moderate size, and floating point holds it exactly."""
    return abs(value.numerator) < 2**53 and is_integer(value * 2**20)
