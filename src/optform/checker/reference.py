"""The reference checker: what has been established so far, and what may be added to it."""

from typing import NamedTuple, assert_never

from gmpy2 import mpq

from optform.checker import faults, rules
from optform.ir.certificate import (
    Assumption,
    Claim,
    Combination,
    Cutoff,
    Incomplete,
    LocalBound,
    Problem,
    Reason,
    Rounding,
    Row,
    Sense,
    Unsplit,
    Vector,
    WeakCombination,
    references,
)
from optform.ir.numbers import ZERO, is_integer

Assumptions = frozenset[int]
NO_ASSUMPTIONS: Assumptions = frozenset()
NOTHING = Row({}, Sense.EQUAL, ZERO)


class Bound(NamedTuple):
    """A variable's bound, and the index of the row that gives it."""

    value: mpq
    source: int


class Checker:
    """Check solutions, then derivations in order, then the claim. A `Fault` means "no".

    The invariant: each row holds at every feasible point that satisfies the row's assumptions
    and, once `sol` is used, the cutoff.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rows: list[Row] = []
        self.assumptions: list[Assumptions] = []
        self.bounds: dict[tuple[int, Sense], Bound] = {}
        self.best: mpq | None = None
        self.best_solution: Vector | None = None
        self.dual_bound: Bound | None = None  # the tightest that a derivation gives
        self.absurdity: int | None = None  # the first derivation that is absurd
        # The side on which a dual bound holds the objective.
        self.dual_sense = Sense.AT_MOST if problem.maximize else Sense.AT_LEAST
        for statement in problem.constraints:
            self._record(statement.row, NO_ASSUMPTIONS)

    def add_solution(self, point: Vector) -> None:
        """Accept a point that is integral where it must be, and satisfies every row."""
        for j, value in point.items():
            if j in self.problem.integers and not is_integer(value):
                raise faults.Fractional(j, value)
        for index, (_, row, _) in enumerate(self.problem.constraints):
            if not rules.holds(activity := rules.dot(row.coefficients, point), row.sense, row.rhs):
                raise faults.Violated(index, activity)
        value = rules.dot(self.problem.objective, point)
        if self.best is None or not rules.holds(value, self.dual_sense, self.best):
            self.best, self.best_solution = value, point

    def require_improving(self, ray: Vector) -> None:
        """Accept a direction in which a solution stays one, and improves for ever."""
        rows = (statement.row for statement in self.problem.constraints)
        integers = self.problem.integers
        if (
            rules.holds(rules.dot(self.problem.objective, ray), self.dual_sense, ZERO)
            or not all(
                rules.holds(rules.dot(row.coefficients, ray), row.sense, ZERO) for row in rows
            )
            or not all(is_integer(value) for j, value in ray.items() if j in integers)
        ):
            raise faults.NotImproving

    def derive(self, claimed: Row, reason: Reason, completion: Vector | None = None) -> None:
        """Accept a row that follows by the reason. An incomplete one needs a `completion`."""
        self._record(claimed, self.justify(claimed, reason, completion))

    def justify(
        self, claimed: Row, reason: Reason, completion: Vector | None = None
    ) -> Assumptions:
        """The assumptions under which the reason gives the row."""
        for index in references(reason):
            if not 0 <= index < len(self.rows):
                raise faults.NotEarlier(index)
        integers = self.problem.integers
        match reason:
            case Assumption():
                return frozenset([len(self.rows)])
            case Combination(multipliers):
                given, used = self.combine(multipliers)
            case Rounding(multipliers):
                given, used = self.combine(multipliers)
                given = rules.rounded(given, claimed.sense, integers)
            case WeakCombination(multipliers, bounds):
                given, used = self.combine(multipliers)
                given, sources = self.correct(given, claimed, bounds)
                used += sources.values()
            case Incomplete(listed):
                allowed = {*listed, *range(len(self.problem.constraints))}
                if completion is None or not allowed.issuperset(completion):
                    raise faults.NoCompletion
                given, _ = self.combine(completion)
                used = listed
            case Unsplit(first, first_case, second, second_case):
                rules.require_split(self.rows[first_case], self.rows[second_case], integers)
                rules.require_domination(self.rows[first], claimed, first)
                rules.require_domination(self.rows[second], claimed, second)
                return (self.assumptions[first] - {first_case}) | (
                    self.assumptions[second] - {second_case}
                )
            case Cutoff():
                if self.best is None:
                    raise faults.NoSolution
                problem, used = self.problem, []
                given = rules.cutoff(problem.objective, problem.maximize, self.best, integers)
            case _:
                assert_never(reason)
        rules.require_domination(given, claimed)
        return self.inherited(used)

    def combine(self, multipliers: Vector) -> tuple[Row, list[int]]:
        """A combination of earlier rows, and the rows that take part in it."""
        nonzero = {index: value for index, value in multipliers.items() if value}
        return rules.combination(nonzero, self.rows), list(nonzero)

    def inherited(self, indices: list[int]) -> Assumptions:
        """All the assumptions of these rows."""
        sets = {self.assumptions[index] for index in indices} - {NO_ASSUMPTIONS}
        return sets.pop() if len(sets) == 1 else NO_ASSUMPTIONS.union(*sets)

    def learn(self, index: int) -> None:
        """Note what a row without assumptions says of a variable and, if derived, of the claim."""
        row = self.rows[index]
        if len(row.coefficients) == 1:
            (variable,), sense, value = rules.as_bound(row)
            for side in sense.sides:
                old = self.bounds.get((variable, side))
                self.bounds[variable, side] = _tighter(old, Bound(value, index), side)
        if index < len(self.problem.constraints):
            return
        if rules.is_absurd(row):
            self.absurdity = index if self.absurdity is None else self.absurdity
        elif row.sense != -self.dual_sense and row.coefficients == self.problem.objective:
            self.dual_bound = _tighter(self.dual_bound, Bound(row.rhs, index), self.dual_sense)

    def forget(self, index: int) -> None:
        """Free a row that is not needed again, by making it say nothing."""
        self.rows[index], self.assumptions[index] = NOTHING, NO_ASSUMPTIONS

    def proved(self) -> Claim:
        """The most that the accepted solutions and rows show."""
        if self.absurdity is not None and self.best is None:
            return Claim(infeasible=True)
        tightest, loosest = (min, max) if self.problem.maximize else (max, min)
        bounds = [self.implied_bound(), self.dual_bound.value if self.dual_bound else None]
        dual = tightest((bound for bound in bounds if bound is not None), default=None)
        if self.absurdity is not None:
            dual = self.best
        elif dual is not None and self.best is not None:
            # Rows may rest on the cutoff, so they say nothing beyond the best solution.
            dual = loosest(dual, self.best)
        if self.problem.maximize:
            return Claim(lower=self.best, upper=dual)
        return Claim(lower=dual, upper=self.best)

    def implied_bound(self) -> mpq | None:
        """The dual bound that the variables' bounds give: a weak step without multipliers."""
        goal = Row(self.problem.objective, self.dual_sense, ZERO)
        try:
            return self.correct(NOTHING, goal, [])[0].rhs
        except faults.MissingBound:
            return None

    def conclude(self, claim: Claim) -> None:
        """Accept a claim that asks for no more than is proved."""
        maximize, best, proved = self.problem.maximize, self.best, self.proved()
        primal, dual = claim.primal_bound(maximize), claim.dual_bound(maximize)
        if best is not None and (
            claim.infeasible or (dual is not None and not rules.holds(best, self.dual_sense, dual))
        ):
            raise faults.Contradicted(best)
        if primal is not None:
            if best is None:
                raise faults.NoSolution
            if not rules.holds(primal, self.dual_sense, best):
                raise faults.NotReached(best)
        if proved.infeasible:
            return
        reached = proved.dual_bound(maximize)
        if claim.infeasible or (
            dual is not None
            and (reached is None or not rules.holds(reached, self.dual_sense, dual))
        ):
            raise faults.NotDerived

    def correct(
        self, given: Row, claimed: Row, bounds: list[LocalBound]
    ) -> tuple[Row, dict[int, int]]:
        """Correct a weak step. Also returns, for each variable that took a bound, the bound's row."""
        local: dict[tuple[int, Sense], Bound] = {}
        for bound in bounds:
            rules.require_bound(bound, self.rows[bound.source])
            key = bound.variable, bound.sense
            local[key] = _tighter(local.get(key), Bound(bound.value, bound.source), bound.sense)
        sources = {}

        def take(variable: int, sense: Sense) -> mpq | None:
            found = local.get((variable, sense)) or self.bounds.get((variable, sense))
            if found is None:
                return None
            sources[variable] = found.source
            return found.value

        return rules.corrected(given, claimed, take), sources

    def _record(self, row: Row, assumptions: Assumptions) -> None:
        self.rows.append(row)
        self.assumptions.append(assumptions)
        if not assumptions:
            self.learn(len(self.rows) - 1)


def _tighter(old: Bound | None, new: Bound, sense: Sense) -> Bound:
    return old if old is not None and rules.holds(old.value, sense, new.value) else new
