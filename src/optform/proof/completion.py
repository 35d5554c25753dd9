"""The multipliers that make a weak or an incomplete step a plain one. The checker vets them."""

from __future__ import annotations

from optform.checker import rules
from optform.checker.reference import Checker
from optform.ir.certificate import Incomplete, Row, Sense, Vector, WeakCombination
from optform.ir.numbers import ONE, ZERO


def weak_multipliers(checker: Checker, claimed: Row, reason: WeakCombination) -> Vector:
    """The combination, with the multiples of bounds that correct it. The step must hold."""
    given, _ = checker.combine(reason.multipliers)
    multipliers = dict(reason.multipliers)
    for j, index in checker.correct(given, claimed, reason.bounds)[1].items():
        source = checker.rows[index]
        if rules.is_absurd(source):
            return {index: ONE}
        gap = claimed.coefficients.get(j, ZERO) - given.coefficients.get(j, ZERO)
        multipliers[index] = multipliers.get(index, ZERO) + gap / source.coefficients[j]
    return multipliers


def found_multipliers(checker: Checker, claimed: Row, reason: Incomplete) -> Vector | None:
    """The best combination that a linear program finds among the constraints and the listed rows."""
    if max(reason.rows, default=-1) >= len(checker.rows):
        return None
    indices = list(dict.fromkeys([*range(len(checker.problem.constraints)), *reason.rows]))
    if claimed.sense is not Sense.EQUAL:
        return _best(checker, indices, claimed.coefficients, claimed.sense)
    # Only equations add up to an equation, although any rows may add up to an absurdity.
    equations = [index for index in indices if checker.rows[index].sense is Sense.EQUAL]
    return _best(checker, indices, None, Sense.AT_LEAST) or _best(
        checker, equations, claimed.coefficients, Sense.AT_LEAST
    )


def _best(checker: Checker, indices: list[int], left: Vector | None, sense: Sense) -> Vector | None:
    """Multipliers for the tightest row with this left side, or for an absurdity."""
    from optform.simplex.program import LpStatus, Program

    rows = [checker.rows[index] for index in indices]
    costs = {j: int(sense) * value for j, value in (left or {}).items()}
    program = Program(sorted(set(costs).union(*(row.coefficients for row in rows))), rows, costs)
    answer = program.solve(program.cold_start(lambda: True))
    if answer.status is LpStatus.UNBOUNDED:
        return None
    return {indices[place]: int(sense) * value for place, value in answer.multipliers.items()}
