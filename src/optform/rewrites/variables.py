"""Rewrites of variables and their bounds."""

from __future__ import annotations

from gmpy2 import mpq

from optform.diagnostics import counted, listed, quoted
from optform.formats.reading import INFINITY
from optform.formats.table import SEMICONTINUOUS
from optform.ir.model import Indicator, Variable
from optform.ir.notation import bounds_text
from optform.ir.numbers import (
    ONE,
    ZERO,
    ceil,
    decimal_multiplier,
    floor,
    is_decimal,
    is_integer,
    magnitude,
)
from optform.rewrites.draft import Draft, Step
from optform.rewrites.implied import implied_box


def plain_semicontinuous(draft: Draft) -> Step | None:
    """Make a semi-continuous variable ordinary where that is the same, and the target needs it."""
    held = SEMICONTINUOUS in draft.capacity.logic
    found = []
    for variable in draft.model.variables:
        if not variable.semicontinuous:
            continue
        if _crossed(variable):
            variable.lower = variable.upper = ZERO
        elif variable.hull != (variable.lower, variable.upper) or (held and variable.upper != 0):
            continue
        variable.semicontinuous = False
        found.append(variable)
    obstacle = "cannot mark {} as semi-continuous"
    return _step(found, obstacle, "dropped that mark from {}, where it adds no value")


def rescale_semicontinuous(draft: Draft) -> Step | None:
    """The gap next to 0 cannot move into a row, so the variable itself is scaled or negated."""
    changes: dict[int, tuple[mpq, mpq]] = {}
    for j, variable in enumerate(draft.model.variables):
        if not variable.semicontinuous:
            continue
        ends = [end for end in (variable.lower, variable.upper) if end is not None]
        factor = ONE
        if not variable.integer and not all(_spellable(draft, end) for end in ends):
            factor = mpq(decimal_multiplier(ends))
            if not all(_spellable(draft, factor * end) for end in ends):
                factor /= mpq(10) ** magnitude(factor * max(map(abs, ends)))
        # CPLEX and SCIP lose the value 0 of a variable whose bounds are negative.
        if variable.upper is not None and variable.upper < 0 and not draft.capacity.huge_sides:
            factor = -factor
        if factor != 1:
            changes[j] = 1 / factor, ZERO
    draft.substitute(changes)
    found = [draft.model.variables[j] for j in changes]
    return _step(found, "cannot state the bounds of the semi-continuous {}", "rescaled {}")


def imply_bounds(draft: Draft) -> Step | None:
    """Take each missing bound from the rows."""
    variables = draft.model.variables
    if draft.capacity.infinite_bounds or not any(None in variable.hull for variable in variables):
        return None
    found = []
    for variable, (lower, upper) in zip(variables, implied_box(draft.model), strict=True):
        if lower is None or upper is None:
            side = "lower" if lower is None else "upper"
            raise draft.refusal(
                f"{draft.capacity.title} needs finite bounds, but {quoted(variable.name)} has no"
                f" {side} bound, and no row implies one",
                "give it one",
            )
        if None in variable.hull:
            variable.lower = lower if variable.lower is None else variable.lower
            variable.upper = upper if variable.upper is None else variable.upper
            found.append(variable)
    bounds = listed((bounds_text(variable) for variable in found), most=3)
    step = _step(found, "needs finite bounds for {}", "")
    return step and step._replace(action=f"took the bounds that the rows imply, {bounds}")


def round_integer_bounds(draft: Draft) -> Step | None:
    """Round an integer's bounds inwards, where they cannot be written as they are."""
    capacity, found = draft.capacity, []
    fractional = capacity.any_bounds and capacity.fractional_integer_bounds
    for variable in draft.model.variables:
        lower, upper = variable.lower, variable.upper
        if variable.integer and not all(
            end is None
            or is_integer(end)
            or (fractional and (capacity.fractions or is_decimal(end)))
            for end in (lower, upper)
        ):
            variable.lower = None if lower is None else ceil(lower)
            variable.upper = None if upper is None else floor(upper)
            found.append(variable)
    return _step(
        found, "cannot state the bounds of the integer {}", "rounded the bounds of {} inwards"
    )


def shift_to_zero(draft: Draft) -> Step | None:
    """Count each variable from its lower bound."""
    if draft.capacity.any_bounds:
        return None
    variables = draft.model.variables
    changes = {j: (ONE, variable.lower) for j, variable in enumerate(variables) if variable.lower}
    draft.substitute(changes)
    found = [variables[j] for j in changes]
    return _step(found, "has only the lower bound 0, unlike {}", "shifted {} to start at 0")


def bounds_to_rows(draft: Draft) -> Step | None:
    """Move a bound that cannot be written into a row, and leave a looser one in its place."""
    capacity, found = draft.capacity, []
    natural, crossing = not capacity.any_bounds, capacity.any_bounds and capacity.crossed_bounds
    for j, variable in enumerate(draft.model.variables):
        lower, upper = variable.lower, variable.upper
        move_lower = lower is not None and not _spellable(draft, lower)
        move_upper = upper is not None and (
            not _spellable(draft, upper)
            or (natural and not is_integer(upper))
            or (not crossing and _crossed(variable))
        )
        if not (move_lower or move_upper):
            continue
        if variable.semicontinuous and move_lower:
            message = f"{capacity.title} cannot state the lower bound of {quoted(variable.name)}"
            raise draft.refusal(message, "rescale the variable", variable.lower_line)
        if move_lower and lower is not None:
            draft.add_row(f"{variable.name}_lower", {j: ONE}, lower, None)
            variable.lower = floor(lower) if _spellable(draft, floor(lower)) else None
        if move_upper and upper is not None:
            draft.add_row(f"{variable.name}_upper", {j: ONE}, None, upper)
            looser = ceil(upper if variable.lower is None else max(upper, variable.lower))
            variable.upper = looser if _spellable(draft, looser) else None
        found.append(variable)
    return _step(found, "cannot state the bounds of {}", "moved a bound of {} into a row")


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
    model.objective = model.objective.renumbered(index)
    for row in model.constraints:
        row.body = row.body.renumbered(index)
        row.indicator = row.indicator and Indicator(
            index[row.indicator.variable], row.indicator.value
        )
    return _step(found, "has its integer variables first, unlike {}", "moved {} forward")


def rank_sos_weights(draft: Draft) -> Step | None:
    """Weights only give an order, so their ranks will do."""
    sets = [sos for sos in draft.model.sos_sets if not all(map(is_decimal, sos.weights.values()))]
    for sos in sets:
        sos.weights = {j: mpq(rank) for rank, j in enumerate(sos.members, 1)}
    if not sets:
        return None
    action = f"numbered the members of {counted(len(sets), 'SOS set')} in the same order"
    return Step(f"has no fractions for the weights of {quoted(sets[0].name)}", action, sets[0].line)


def _spellable(draft: Draft, value: mpq) -> bool:
    capacity = draft.capacity
    return (capacity.fractions or is_decimal(value)) and (
        capacity.huge_sides or abs(value) < INFINITY
    )


def _crossed(variable: Variable) -> bool:
    return (
        variable.lower is not None
        and variable.upper is not None
        and variable.lower > variable.upper
    )


def _step(found: list[Variable], obstacle: str, action: str) -> Step | None:
    if not found:
        return None
    names = listed((quoted(variable.name) for variable in found), most=3)
    line = found[0].lower_line or found[0].upper_line
    return Step(obstacle.format(quoted(found[0].name)), action.format(names), line)
