"""Rewrites that add, drop or split constraints."""

from __future__ import annotations

from dataclasses import replace

from optform.diagnostics import listed
from optform.formats.capacity import TOO_LARGE, Capacity
from optform.ir.model import Constraint, Variable
from optform.ir.numbers import ONE, ZERO
from optform.rewrites.draft import Draft, Step
from optform.rewrites.scaling import row_factor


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
    found = [
        i for i, row in enumerate(rows) if row.ranged and not _holds_range(draft.capacity, row)
    ]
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


def _holds_range(capacity: Capacity, row: Constraint) -> bool:
    assert row.lower is not None and row.upper is not None
    if not capacity.ranges_by_width:
        return capacity.ranged_rows and (capacity.crossed_bounds or row.lower < row.upper)
    # RANGES holds a positive width, which must stay finite when the row is scaled.
    width = (row.upper - row.lower) * (row_factor(capacity, row) or ONE)
    # CBC works a stated lower side out again, from the upper one. That must not cost it its digits.
    is_whole = row.lower.denominator == 1 == row.upper.denominator and width < 2**53
    if 0 < abs(row.lower) * 2**20 < row.upper and not is_whole:
        return False
    return 0 < width < TOO_LARGE and not row.body.products and not row.indicator


def add_first_variable(draft: Draft) -> Step | None:
    """Give a model without variables one that is fixed at 0, for an empty sum to be written with."""
    model, capacity = draft.model, draft.capacity
    if model.variables or (
        capacity.no_variables and (capacity.empty_sums or not model.constraints)
    ):
        return None
    model.variables.append(Variable("unused", ZERO, ZERO))
    return Step("needs a variable", "added `unused`, fixed at 0")


def add_first_row(draft: Draft) -> Step | None:
    """Give a model without constraints one that always holds."""
    if draft.model.constraints or draft.capacity.no_rows:
        return None
    draft.add_row("always", {}, ZERO, None)
    return Step("needs a row", "added one that always holds")


def _step(draft: Draft, found: list[int], obstacle: str, action: str) -> Step | None:
    if not found:
        return None
    names, line = listed(map(draft.row, found), most=3), draft.model.constraints[found[0]].line
    return Step(obstacle.format(draft.row(found[0])), action.format(names), line)
