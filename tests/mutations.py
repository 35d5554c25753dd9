"""Seeded certificates for problems small enough to enumerate: honest, forged and corrupted.

`honest` proves the truth. `forged` has one false step, and then proves correctly whatever that step
allows, so a checker that misses the step accepts a false claim. `corrupted` changes an honest
certificate blindly. `Case.is_false` judges a claim without any of optform's logic.
"""

import io
import itertools
import math
import random
from copy import deepcopy
from dataclasses import dataclass, replace

from gmpy2 import mpq

from optform.formats.vipr.text import write_certificate
from optform.ir.certificate import (
    Assumption,
    Certificate,
    Claim,
    Combination,
    Cutoff,
    Derivation,
    LocalBound,
    Problem,
    Rounding,
    Row,
    Sense,
    Solution,
    Statement,
    Unsplit,
    WeakCombination,
)

AT_LEAST, EQUAL, AT_MOST = Sense.AT_LEAST, Sense.EQUAL, Sense.AT_MOST
ONE, HALF = mpq(1), mpq(1, 2)
ABSURD = Row({}, AT_LEAST, ONE)

# Every variable is within 0 and 3, and a corruption moves a number by at most 1.
WINDOW = range(-1, 5)


@dataclass
class Case:
    problem: Problem
    claim: Claim
    solutions: list[Solution]
    derivations: list[Derivation]

    def certificate(self):
        steps = self.derivations
        return Certificate(self.problem, self.claim, self.solutions, len(steps), iter(steps), "1.1")

    def text(self):
        write_certificate(self.certificate(), out := io.StringIO())
        return out.getvalue()

    def is_false(self):
        """Whether a point in the window refutes the claim, or none reaches its primal bound."""
        values, claim = list(_objective_values(self.problem)), self.claim
        if claim.infeasible:
            return bool(values)
        sign = -1 if self.problem.maximize else 1
        dual, primal = (claim.upper, claim.lower) if sign < 0 else (claim.lower, claim.upper)
        beaten = dual is not None and any(sign * value < sign * dual for value in values)
        missed = primal is not None and all(sign * value > sign * primal for value in values)
        return beaten or missed


def _dot(coefficients, point):
    return sum(value * point[j] for j, value in coefficients.items())


def _satisfies(point, rows):
    gaps = ((_dot(row.coefficients, point) - row.rhs, row.sense) for row in rows)
    return all(gap * sense >= 0 if sense else gap == 0 for gap, sense in gaps)


def _objective_values(problem):
    """The objective at every feasible vertex. At most one variable may be continuous."""
    rows, count = [statement.row for statement in problem.constraints], len(problem.variables)
    continuous = [j for j in range(count) if j not in problem.integers]
    assert len(continuous) <= 1
    for point in itertools.product(*([0] if j in continuous else WINDOW for j in range(count))):
        candidates = [point]
        for j in continuous:
            ends = [
                (row.rhs - _dot(row.coefficients, point)) / row.coefficients[j]
                for row in rows
                if j in row.coefficients
            ]
            candidates = [(*point[:j], end, *point[j + 1 :]) for end in {*ends, *WINDOW}]
        yield from (_dot(problem.objective, x) for x in candidates if _satisfies(x, rows))


def _problem(rng):
    """Variable `j` has its bounds in the rows `2j` and `2j + 1`."""
    count = rng.choice([2, 2, 3])

    def vector(scale=1):
        return {j: mpq(scale * rng.choice([-3, -2, -1, 1, 2, 3])) for j in range(count)}

    rows = [
        Row({j: ONE}, sense, mpq(value))
        for j in range(count)
        for sense, value in [(AT_LEAST, 0), (AT_MOST, rng.randint(2, 3))]
    ]
    for _ in range(rng.randint(1, 3)):
        coefficients = vector(rng.choice([1, 2]))
        near = _dot(coefficients, [rng.randint(0, 2) for _ in range(count)]) + rng.randint(-1, 1)
        rows.append(Row(coefficients, rng.choice([AT_LEAST, AT_MOST] * 2 + [EQUAL]), near))
    names, integers = [f"x{j}" for j in range(count)], frozenset(range(count))
    statements = [Statement(f"c{i}", row) for i, row in enumerate(rows)]
    return Problem(names, integers, rng.random() < 0.5, vector(), statements, 2 * count)


class _Prover:
    """Branch and bound on boxes. A box maps (variable, sense) to a bound and the row that gives it."""

    def __init__(self, rng):
        self.rng, self.problem = rng, _problem(rng)
        self.rows = [statement.row for statement in self.problem.constraints]
        self.steps = []
        self.variables = range(len(self.problem.variables))
        self.sign = -1 if self.problem.maximize else 1
        self.box = {
            (index // 2, row.sense): (row.rhs, index)
            for index, row in enumerate(self.rows[: self.problem.bound_count])
        }
        self.usable = [self._cut(i) for i in range(self.problem.bound_count, len(self.rows))]
        self.goal, self.solutions, self.claim = ABSURD, [], Claim(infeasible=True)

    def add(self, row, reason):
        self.steps.append(Derivation(f"d{len(self.rows)}", row, reason))
        self.rows.append(row)
        return len(self.rows) - 1

    def narrowed(self, box, j, sense, value, reason):
        return box | {(j, sense): (mpq(value), self.add(Row({j: ONE}, sense, mpq(value)), reason))}

    def aim(self, *boxes, bluff=False):
        """Claim the optimum within the boxes. A bluff claims the worst point instead."""
        rows = [statement.row for statement in self.problem.constraints]
        points = [x for box in boxes for x in self._points(box) if _satisfies(x, rows)]
        if not points:
            return
        objective = self.problem.objective
        points.sort(key=lambda x: self.sign * _dot(objective, x))
        best, point = _dot(objective, points[0]), points[-1 if bluff else 0]
        self.solutions = [Solution("best", {j: mpq(v) for j, v in enumerate(point) if v})]
        self.claim = Claim(False, _dot(objective, point), _dot(objective, point))
        if bluff or self.rng.random() < 0.5:
            cutoff = Row(objective, Sense(-self.sign), best - self.sign)
            self.usable.append(self.add(cutoff, Cutoff()))
        else:
            self.goal = Row(objective, Sense(self.sign), best)

    def prove(self, box):
        """Derive the goal within a box, and return its index."""
        if (leaf := self._leaf(box)) is not None:
            return leaf
        j = self.rng.choice([j for j in self.variables if box[j, AT_LEAST][0] < box[j, AT_MOST][0]])
        cut = self.rng.randrange(int(box[j, AT_LEAST][0]), int(box[j, AT_MOST][0]))
        return self.join(j, *self.split(box, j, cut, cut + 1))

    def split(self, box, j, down, up):
        ends = [(AT_MOST, down), (AT_LEAST, up)]
        return [self.narrowed(box, j, sense, value, Assumption()) for sense, value in ends]

    def join(self, j, down, up):
        cases = down[j, AT_MOST][1], up[j, AT_LEAST][1]
        return self.add(self.goal, Unsplit(self.prove(down), cases[0], self.prove(up), cases[1]))

    def case(self):
        return Case(self.problem, self.claim, self.solutions, self.steps)

    def _points(self, box):
        ends = [(int(box[j, AT_LEAST][0]), int(box[j, AT_MOST][0])) for j in self.variables]
        return itertools.product(*(range(lower, upper + 1) for lower, upper in ends))

    def _cut(self, index):
        coefficients, sense, rhs = self.rows[index]
        if sense is EQUAL or any(value.numerator % 2 for value in coefficients.values()):
            return index
        side = mpq(sense * math.ceil(sense * rhs / 2))
        halved = {j: value / 2 for j, value in coefficients.items()}
        return self.add(Row(halved, sense, side), Rounding({index: HALF}))

    def _leaf(self, box):
        """Derive the goal from the box and at most one row, if that can be done."""
        if self.goal is not ABSURD:
            gaps = {j: self.sign * value for j, value in self.goal.coefficients.items()}
            if self._least(box, gaps) >= self.sign * self.goal.rhs:
                return self._close(box, self.goal, {}, gaps, self.sign)
        for index in self.usable:
            coefficients, sense, rhs = self.rows[index]
            for factor in [int(sense)] if sense else [1, -1]:
                gaps = {j: -factor * value for j, value in coefficients.items()}
                if (excess := factor * rhs + self._least(box, gaps)) > 0:
                    return self._close(
                        box, Row({}, AT_LEAST, excess), {index: mpq(factor)}, gaps, 1
                    )
        return None

    def _least(self, box, gaps):
        return sum(gap * box[j, _side(gap)][0] for j, gap in gaps.items())

    def _close(self, box, row, multipliers, gaps, sign):
        bounds = [
            LocalBound(_side(gap), j, *reversed(box[j, _side(gap)])) for j, gap in gaps.items()
        ]
        if self.rng.random() < 0.5:
            local = [bound for bound in bounds if bound.source >= self.problem.bound_count]
            return self.add(row, WeakCombination(multipliers, local))
        multipliers |= {bound.source: sign * gaps[bound.variable] for bound in bounds}
        return self.add(row, Combination(multipliers))


def _side(gap):
    return AT_LEAST if gap > 0 else AT_MOST


def honest(seed):
    """A valid certificate, whose claim is the optimum or infeasibility."""
    prover = _Prover(random.Random(seed))
    prover.aim(prover.box)
    prover.prove(prover.box)
    return prover.case()


def _false_bound(sense, value, reason):
    """A forgery that starts with a bound on x0, whose true bounds are the rows 0 and 1."""

    def forge(prover):
        box = prover.narrowed(prover.box, 0, sense, value, reason)
        prover.aim(box)
        prover.prove(box)

    return forge


def _false_split(down, up):
    def forge(prover):
        boxes = prover.split(prover.box, 0, down, up)
        prover.aim(*boxes)
        prover.join(0, *boxes)

    return forge


def _one_branch_twice(prover):
    down, up = prover.split(prover.box, 0, 0, 1)
    prover.aim(down)
    branch = prover.prove(down)
    prover.add(prover.goal, Unsplit(branch, down[0, AT_MOST][1], branch, up[0, AT_LEAST][1]))


def _assumed_global_bound(prover):
    """The weak step lists no bound, as if the assumption were known for good."""
    prover.add(Row({0: ONE}, AT_MOST, mpq(0)), Assumption())
    _false_bound(AT_MOST, 0, WeakCombination({}, []))(prover)


def _self_reference(prover):
    _false_bound(AT_MOST, 0, Combination({len(prover.rows): ONE}))(prover)


def _deep_cutoff(prover):
    prover.aim(prover.box, bluff=True)
    prover.prove(prover.box)


def _claim_past_cutoff(prover):
    """Every step holds, but the contradiction rests on the cutoff."""
    prover.aim(prover.box)
    prover.prove(prover.box)
    prover.claim = Claim(infeasible=True)


def _dropped_integrality(prover):
    prover.aim(prover.box)
    prover.prove(prover.box)
    prover.problem.integers -= {0}


FORGERIES = {
    "flipped-sense": _false_bound(AT_MOST, 0, Combination({0: ONE})),
    "mixed-signs": _false_bound(AT_LEAST, 1, Combination({0: HALF, 1: HALF})),
    "tighter-bound": _false_bound(AT_MOST, 1, Combination({1: ONE})),
    "over-rounded": _false_bound(AT_LEAST, 1, Rounding({0: ONE})),
    "false-local-bound": _false_bound(
        AT_MOST, 0, WeakCombination({}, [LocalBound(AT_MOST, 0, 1, mpq(0))])
    ),
    "bound-of-another-variable": _false_bound(
        AT_LEAST, 2, WeakCombination({}, [LocalBound(AT_LEAST, 0, 2, mpq(2))])
    ),
    "undischarged-assumption": _false_bound(AT_MOST, 0, Assumption()),
    "assumed-global-bound": _assumed_global_bound,
    "self-reference": _self_reference,
    "split-with-a-gap": _false_split(0, 2),
    "one-branch-twice": _one_branch_twice,
    "deep-cutoff": _deep_cutoff,
    "claim-past-cutoff": _claim_past_cutoff,
    "dropped-integrality": _dropped_integrality,
}


def forged(kind, seed):
    """A certificate with one flaw of a kind in `FORGERIES`. Its claim may be true by luck."""
    prover = _Prover(random.Random(seed))
    FORGERIES[kind](prover)
    return prover.case()


def _change_row(case, rng, change):
    constraints = case.problem.constraints
    if rng.random() < 0.6:
        place = rng.randrange(len(constraints))
        constraints[place] = constraints[place]._replace(row=change(constraints[place].row))
    else:
        step = rng.choice(case.derivations)
        step.row = change(step.row)


def _negate_one(vector, rng):
    chosen = rng.choice([*vector] or [None])
    return {key: -value if key == chosen else value for key, value in vector.items()}


def _sign(case, rng):
    step = rng.choice(case.derivations)
    if hasattr(step.reason, "multipliers") and rng.random() < 0.3:
        step.reason.multipliers = _negate_one(step.reason.multipliers, rng)
    elif rng.random() < 0.5:
        _change_row(case, rng, lambda row: row._replace(sense=Sense(-row.sense)))
    else:
        _change_row(
            case, rng, lambda row: row._replace(coefficients=_negate_one(row.coefficients, rng))
        )


def _bound(case, rng):
    shift = rng.choice([ONE, -ONE, HALF, -HALF])
    if rng.random() < 0.7 or case.claim.infeasible:
        _change_row(case, rng, lambda row: row._replace(rhs=row.rhs + shift))
    else:
        end = rng.choice(["lower", "upper"])
        case.claim = replace(case.claim, **{end: getattr(case.claim, end) + shift})


def _index(case, rng):
    """A wrong index alone leaves the claim true, so a bound changes with it."""
    step = rng.choice(case.derivations)
    index = rng.randrange(len(case.problem.constraints) + len(case.derivations))
    if isinstance(step.reason, Unsplit):
        step.reason = step.reason._replace(**{rng.choice(Unsplit._fields): index})
    elif multipliers := getattr(step.reason, "multipliers", None):
        multipliers[index] = multipliers.pop(rng.choice([*multipliers]))
    if rng.random() < 0.7:
        _bound(case, rng)


def _integrality(case, rng):
    case.problem.integers -= {rng.randrange(len(case.problem.variables))}


def _assumption(case, rng):
    """Assume a step in place of proving it, and claim more than is true."""
    step, claim = rng.choice(case.derivations[-2:]), case.claim
    step.reason = Assumption()
    if not claim.infeasible:
        step.row, case.claim, case.solutions = ABSURD, Claim(infeasible=True), []


CORRUPTIONS = {
    "sign": _sign,
    "bound": _bound,
    "index": _index,
    "integrality": _integrality,
    "assumption": _assumption,
}


def corrupted(kind, seed):
    """An honest certificate after one change of a kind in `CORRUPTIONS`."""
    case = deepcopy(honest(seed))
    CORRUPTIONS[kind](case, random.Random(f"{kind} {seed}"))
    return case
