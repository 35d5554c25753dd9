"""The proof that a solve builds up. Each step passes the checker before it counts."""

from __future__ import annotations

import shutil
from typing import IO, NamedTuple, TextIO

from gmpy2 import mpq

from optform.checker.faults import NotImplied
from optform.checker.reference import Checker
from optform.formats.vipr.text import derivation_text, head_text
from optform.ir.certificate import (
    Assumption,
    Certificate,
    Claim,
    Combination,
    Derivation,
    Problem,
    Reason,
    Rounding,
    Row,
    Sense,
    Solution,
    Unsplit,
    Vector,
    references,
)
from optform.ir.numbers import ONE, ceil, floor, is_integer
from optform.simplex.factorization import common_denominator, common_divisor
from optform.simplex.pacing import PacedList, PacedVector
from optform.solver.incumbent import costs_of

_ABSURD = Row({}, Sense.AT_LEAST, ONE)
_LONG_BITS = 512


class Proved(NamedTuple):
    """The row at `place` says that the cost is at least `bound`, or with `None`, is absurd."""

    place: int
    bound: mpq | None


class Prover:
    """Works in terms of the cost, which is the objective, negated if that is maximized.

    The steps go to a file as they are made. `used` has the constraints that any of them cites.
    """

    def __init__(self, problem: Problem, steps: IO[str] | None) -> None:
        self.problem = problem
        self.checker = Checker(problem)
        self.sign = -ONE if problem.maximize else ONE
        self.costs = costs_of(problem)
        self.step = _step(self.costs, problem.integers)
        self.count = 0
        self.used: set[int] = set()
        self._steps = steps
        self._prefix = "d"
        while any(name.startswith(self._prefix) for name, _, _ in problem.constraints):
            self._prefix += "_"

    def rounded_up(self, cost: mpq) -> mpq:
        """The least cost that a solution can have, from this one up."""
        return ceil(cost / self.step) * self.step if self.step else cost

    def assume(self, variable: int, sense: Sense, value: mpq) -> int:
        """Assume a bound, and return its index."""
        return self._derive(Row({variable: ONE}, sense, value), Assumption())

    def tightened(self, index: int, sense: Sense) -> tuple[int, Row] | None:
        """Round one side of a constraint that no integers can meet exactly. Gives the new row."""
        coefficients, _, rhs = self.problem.constraints[index].row
        step = _step(coefficients, self.problem.integers)
        if step is None or is_integer(rhs / step):
            return None
        whole = (floor if sense is Sense.AT_MOST else ceil)(rhs / step)
        row = Row(_times(1 / step, coefficients), sense, whole)
        return self._derive(row, Rounding({index: 1 / step})), row

    def implied(self, row: Row, multipliers: Vector, rounded: bool) -> int:
        """Derive a row from multiples of others, and return its index."""
        return self._derive(row, (Rounding if rounded else Combination)(multipliers))

    def contradiction(self, multipliers: Vector) -> Proved:
        """Derive `0 ≥ 1`."""
        self._pace_if_long(multipliers)
        # The rule takes any absurdity, but these multipliers are shown as they are.
        given, _ = self.checker.combine(multipliers)
        if given.rhs != 1:
            raise NotImplied(given, None)
        return Proved(self._derive(_ABSURD, Combination(multipliers)), None)

    def bound(self, multipliers: Vector, cost: mpq) -> Proved:
        """Derive a bound on the cost, rounded up if the cost only takes multiples of a step."""
        self._pace_if_long(multipliers)
        bound = self.rounded_up(cost)
        if self.step and bound != cost:
            return self._by_multiple(1 / self.step, Rounding, multipliers, bound)
        # Long fractions cost a gcd for each sum, and the file would repeat their denominator.
        long = cost.denominator.bit_length() > _LONG_BITS
        factor = mpq(common_denominator(multipliers.values())) if long else ONE
        return self._by_multiple(factor, Combination, multipliers, bound)

    def unsplit(self, first: Proved, first_case: int, second: Proved, second_case: int) -> Proved:
        """Derive what holds in both branches."""
        bound = min((p.bound for p in (first, second) if p.bound is not None), default=None)
        reason = Unsplit(first.place, first_case, second.place, second_case)
        place = self._derive(_ABSURD if bound is None else self._row(bound), reason)
        for used in reason:
            self.checker.forget(used)
        return Proved(place, bound)

    def claim(self, final: Proved | None, point: Vector | None) -> Claim:
        """What the last step and a solution show."""
        if point is not None:
            self.checker.add_solution(point)
        best = self.checker.best
        dual = None if final is None or final.bound is None else self.sign * final.bound
        if final and final.bound is None:
            claim = Claim(infeasible=True)
        else:
            claim = Claim(False, best, dual) if self.problem.maximize else Claim(False, dual, best)
        self.checker.conclude(claim)
        return claim

    def write(self, claim: Claim, out: TextIO) -> None:
        """The certificate. Its head is only known at the end."""
        assert self._steps
        best = self.checker.best_solution
        solutions = [] if best is None else [Solution("best", best)]
        out.write(head_text(Certificate(self.problem, claim, solutions, self.count, iter(()))))
        self._steps.seek(0)
        shutil.copyfileobj(self._steps, out)

    def _by_multiple(
        self, factor: mpq, rule: type[Combination | Rounding], multipliers: Vector, bound: mpq
    ) -> Proved:
        """Derive a positive multiple of the bound by the rule, and from that the bound."""
        row = self._row(bound)
        multiple = Row(_times(factor, row.coefficients), row.sense, factor * row.rhs)
        place = self._derive(multiple, rule(_times(self.sign * factor, multipliers)))
        if factor != 1:
            scaled, place = place, self._derive(row, Combination({place: 1 / factor}))
            self.checker.forget(scaled)
        return Proved(place, bound)

    def _pace_if_long(self, multipliers: Vector) -> None:
        """The checker copies the multipliers, but looks up a row for each."""
        if isinstance(multipliers, PacedVector) and not isinstance(self.checker.rows, PacedList):
            self.checker.rows = PacedList(self.checker.rows)

    def _row(self, cost: mpq) -> Row:
        return Row(self.problem.objective, self.checker.dual_sense, self.sign * cost)

    def _derive(self, row: Row, reason: Reason) -> int:
        place = len(self.problem.constraints) + self.count
        text = ""
        if self._steps:  # first, since a stop must not come between the check and the writing
            derivation = Derivation(f"{self._prefix}{place}", row, reason)
            text = derivation_text(derivation, self.problem.objective)
        self.checker.derive(row, reason)
        self.count += 1
        self.used.update(i for i in references(reason) if i < len(self.problem.constraints))
        if self._steps:
            self._steps.write(text)
        return place


def _times(factor: mpq, vector: Vector) -> Vector:
    if factor == 1:
        return vector
    return {key: factor * value for key, value in vector.items()}


def _step(coefficients: Vector, integers: frozenset[int]) -> mpq | None:
    """The largest number of which a sum is a multiple in every solution, if there is one."""
    if not coefficients or not integers.issuperset(coefficients):
        return None
    return common_divisor(coefficients.values())
