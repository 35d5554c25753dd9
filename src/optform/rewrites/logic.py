"""Rewrites of semi-continuous variables and SOS sets."""

from __future__ import annotations

from itertools import pairwise

from gmpy2 import mpq

from optform.diagnostics import counted, quoted
from optform.formats.capacity import SEMICONTINUOUS, SOS, Capacity
from optform.formats.dialects import ROUNDING
from optform.ir.model import SosSet, Variable
from optform.ir.numbers import ONE, ZERO, decimal_multiplier, is_integer, magnitude
from optform.rewrites.draft import Draft, Step
from optform.rewrites.variables import crossed, spellable, step_for


def plain_semicontinuous(draft: Draft) -> Step | None:
    """Make a semi-continuous variable ordinary where that is the same, and the target needs it."""
    found = []
    for variable in draft.model.variables:
        if not variable.semicontinuous:
            continue
        if crossed(variable):
            variable.lower = variable.upper = ZERO
        elif variable.hull != (variable.lower, variable.upper) or _holds(draft.capacity, variable):
            continue
        variable.semicontinuous = False
        found.append(variable)
    obstacle = "cannot mark {} as semi-continuous"
    return step_for(found, obstacle, "dropped that mark from {}, where it adds no value")


def _holds(capacity: Capacity, variable: Variable) -> bool:
    """Whether the target takes the mark on a variable whose bounds have 0 between them."""
    ends = variable.lower, variable.upper
    return (
        SEMICONTINUOUS in capacity.logic
        and (capacity.negative_semicontinuous or (variable.lower == 0 and variable.upper != 0))
        and capacity.zero_semicontinuous
        and (capacity.open_semicontinuous or None not in ends)
        and all(end is None or spellable(capacity, end) for end in ends)
    )


def rescale_semicontinuous(draft: Draft) -> Step | None:
    """The gap next to 0 cannot move into a row, so the variable itself is scaled or negated."""
    variables = draft.model.variables
    changes = {
        j: (1 / factor, ZERO)
        for j, variable in enumerate(variables)
        if variable.semicontinuous and (factor := _factor(draft.capacity, variable)) != 1
    }
    draft.substitute(changes)
    found = [variables[j] for j in changes]
    return step_for(found, "cannot state the bounds of the semi-continuous {}", "rescaled {}")


def _factor(capacity: Capacity, variable: Variable) -> mpq:
    ends = [end for end in (variable.lower, variable.upper) if end is not None]
    factor = ONE
    if not variable.integer and not all(spellable(capacity, end) for end in ends):
        factor = mpq(decimal_multiplier(ends))
        if not all(spellable(capacity, factor * end) for end in ends):
            factor /= mpq(10) ** (magnitude(factor * max(map(abs, ends))) - 18)
    negative = variable.upper is not None and variable.upper < 0
    return -factor if negative and not capacity.negative_semicontinuous else factor


def drop_idle_sos_sets(draft: Draft) -> Step | None:
    """Drop a set whose members may all be nonzero, if it is empty or the target cannot have it."""
    model, capacity = draft.model, draft.capacity
    held = SOS in capacity.logic and capacity.idle_sos_sets

    def idle(sos: SosSet) -> bool:
        return len(sos.weights) <= (0 if held else sos.kind)

    if not (sets := list(filter(idle, model.sos_sets))):
        return None
    model.sos_sets = [sos for sos in model.sos_sets if not idle(sos)]
    action = f"dropped {counted(len(sets), 'SOS set')} with too few members to forbid anything"
    return Step(f"cannot state {_title(sets[0])}", action, sets[0].line)


def rank_sos_weights(draft: Draft) -> Step | None:
    """Weights only give an order, so their ranks will do. CPLEX refuses two that are equal as doubles."""
    sets = [
        sos
        for sos in draft.model.sos_sets
        if any(b - a <= (ROUNDING - 1) * abs(b) for a, b in pairwise(sorted(sos.weights.values())))
        or not all(_is_weight(draft.capacity, weight) for weight in sos.weights.values())
    ]
    for sos in sets:
        sos.weights = {j: mpq(rank) for rank, j in enumerate(sos.members, 1)}
    if not sets:
        return None
    action = f"numbered the members of {counted(len(sets), 'SOS set')} in the same order"
    return Step(f"cannot state the weights of {_title(sets[0])}", action, sets[0].line)


def _is_weight(capacity: Capacity, weight: mpq) -> bool:
    if capacity.weights == "natural":
        return is_integer(weight) and 1 <= weight < 2**31
    return spellable(capacity, weight) and (capacity.weights == "any" or weight >= 0)


def _title(sos: SosSet) -> str:
    return f"the SOS set {quoted(sos.name)}" if sos.name else "an SOS set"
