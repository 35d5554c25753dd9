"""Rewrites of variables and their bounds."""

from __future__ import annotations

from gmpy2 import mpq

from optform.diagnostics import listed, quoted
from optform.formats.capacity import TOO_LARGE, Capacity
from optform.ir.model import Variable, renumber
from optform.ir.numbers import ONE, ZERO, ceil, floor, is_decimal, is_integer
from optform.plain_text import bounds_text
from optform.rewrites.draft import Draft, Step
from optform.rewrites.implied import implied_box


def imply_bounds(draft: Draft) -> Step | None:
    """Take each missing bound that the target needs from the rows."""
    variables, capacity = draft.model.variables, draft.capacity
    wanted = {j: v for j, v in enumerate(variables) if _lacks_bound(capacity, v)}
    if not wanted:
        return None
    box = implied_box(draft.model)
    for j, variable in wanted.items():
        lower, upper = box[j]
        if lower is None or upper is None:
            subject = "the semi-continuous " if variable.semicontinuous else ""
            raise draft.refusal(
                f"{capacity.title} needs finite bounds, but {subject}{quoted(variable.name)} has no"
                f" {'lower' if lower is None else 'upper'} bound, and no row implies one",
                "give it one",
                variable.lower_line or variable.upper_line,
            )
        # A looser bound is implied too, and bounds that cross would need a rewrite of their own.
        if variable.lower is None:
            variable.lower = lower if variable.upper is None else min(lower, floor(variable.upper))
        if variable.upper is None:
            variable.upper = max(upper, ceil(variable.lower))
    found = list(wanted.values())
    bounds = listed(map(bounds_text, found), most=3)
    step = step_for(found, "needs finite bounds for {}", "")
    return step and step._replace(action=f"set the bounds that the rows imply, {bounds}")


def _lacks_bound(capacity: Capacity, variable: Variable) -> bool:
    may_lack = capacity.open_semicontinuous if variable.semicontinuous else capacity.infinite_bounds
    return not may_lack and (variable.lower is None or variable.upper is None)


def round_integer_bounds(draft: Draft) -> Step | None:
    """Round an integer's bounds inwards, where they cannot be written as they are."""
    model, capacity, found = draft.model, draft.capacity, []
    # Readers want the variable of an indicator to be plainly binary.
    switches = {row.indicator.variable for row in model.constraints if row.indicator}
    for j, variable in enumerate(model.variables):
        if not variable.integer:
            continue
        lower, upper = variable.lower, variable.upper
        fractional = [end for end in (lower, upper) if end is not None and not is_integer(end)]
        may_stay = capacity.fractional_integer_bounds and j not in switches
        if not all(may_stay and spellable(capacity, end) for end in fractional):
            variable.lower = None if lower is None else ceil(lower)
            variable.upper = None if upper is None else floor(upper)
            found.append(variable)
    obstacle = "cannot state the bounds of the integer {}"
    return step_for(found, obstacle, "rounded the bounds of {} inwards")


def shift_to_zero(draft: Draft) -> Step | None:
    """Count each variable from its lower bound."""
    if draft.capacity.any_bounds:
        return None
    variables = draft.model.variables
    changes = {j: (ONE, variable.lower) for j, variable in enumerate(variables) if variable.lower}
    draft.substitute(changes)
    found = [variables[j] for j in changes]
    return step_for(found, "has only the lower bound 0, unlike {}", "shifted {} to start at 0")


def bounds_to_rows(draft: Draft) -> Step | None:
    """Move a bound that cannot be written into a row, and leave a looser one in its place."""
    capacity, found = draft.capacity, []
    for j, variable in enumerate(draft.model.variables):
        lower, upper = variable.lower, variable.upper
        move_lower = lower is not None and lower is not ZERO and not spellable(capacity, lower)
        move_upper = upper is not None and (
            not spellable(capacity, upper)
            or (not capacity.any_bounds and not is_integer(upper))
            or (not capacity.crossed_bounds and crossed(variable))
        )
        if not (move_lower or move_upper):
            continue
        if variable.semicontinuous and (move_lower or not capacity.open_semicontinuous):
            message = f"{capacity.title} cannot state the bounds of {quoted(variable.name)}"
            raise draft.refusal(message, "rescale the variable", variable.lower_line)
        if move_lower and lower is not None:
            draft.add_row(f"{variable.name}_lower", {j: ONE}, lower, None)
            variable.lower = floor(lower) if spellable(capacity, floor(lower)) else None
        if move_upper and upper is not None:
            draft.add_row(f"{variable.name}_upper", {j: ONE}, None, upper)
            looser = ceil(upper if variable.lower is None else max(upper, variable.lower))
            variable.upper = looser if spellable(capacity, looser) else None
        found.append(variable)
    return step_for(found, "cannot state the bounds of {}", "moved a bound of {} into a row")


def integers_first(draft: Draft) -> Step | None:
    """Put the integer variables before the continuous ones."""
    model = draft.model
    if draft.capacity.variable_names:
        return None
    order = sorted(range(len(model.variables)), key=lambda j: not model.variables[j].integer)
    found = [model.variables[j] for place, j in enumerate(order) if place < j]
    if not found:
        return None
    index = {j: place for place, j in enumerate(order)}
    model.variables = [model.variables[j] for j in order]
    renumber(model, index)
    return step_for(found, "has its integer variables first, unlike {}", "moved {} forward")


def put_in_order(draft: Draft) -> None:
    """Where the target keeps the names, their order is no part of the model, and needs no note."""
    if draft.capacity.order:
        draft.capacity.order(draft.model)


def spellable(capacity: Capacity, value: mpq) -> bool:
    """Whether the target can have this number as a bound."""
    fits = (capacity.huge_sides or abs(value) < TOO_LARGE) and not 0 < abs(
        value
    ) <= capacity.least_side
    return fits and (capacity.fractions or is_decimal(value))


def crossed(variable: Variable) -> bool:
    """Whether the lower bound is above the upper one."""
    lower, upper = variable.lower, variable.upper
    return lower is not None and upper is not None and lower > upper


def step_for(found: list[Variable], obstacle: str, action: str) -> Step | None:
    """The step that changed these variables. In its two texts, `{}` stands for their names."""
    if not found:
        return None
    names = listed((quoted(variable.name) for variable in found), most=3)
    line = found[0].lower_line or found[0].upper_line
    return Step(obstacle.format(quoted(found[0].name)), action.format(names), line)
