"""Each rule at its edges, on the variables x and y (integers) and z (continuous)."""

import itertools
import re

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from optform.checker import faults, rules
from optform.checker.reference import Checker
from optform.ir.certificate import (
    Assumption,
    Claim,
    Combination,
    Cutoff,
    Incomplete,
    LocalBound,
    Problem,
    Rounding,
    Row,
    Sense,
    Statement,
    Unsplit,
    WeakCombination,
)

SENSES = {"<=": Sense.AT_MOST, "=": Sense.EQUAL, ">=": Sense.AT_LEAST}


def vector(text):
    terms = re.findall(r"(-?)([0-9/]*)([xyz])", text)
    return {"xyz".index(name): mpq(sign + (size or "1")) for sign, size, name in terms}


def row(text):
    left, sense, rhs = text.split()
    return Row(vector(left), SENSES[sense], mpq(rhs))


def checker(*rows, objective="x", maximize=False):
    statements = [Statement(f"c{i}", row(text)) for i, text in enumerate(rows)]
    return Checker(Problem(list("xyz"), frozenset([0, 1]), maximize, vector(objective), statements))


def times(*values):
    return {index: mpq(value) for index, value in enumerate(values)}


def local(text, source):
    coefficients, sense, value = row(text)
    return LocalBound(sense, *coefficients, source, value)


def between(lower, upper):
    return Claim(False, *(None if end is None else mpq(end) for end in (lower, upper)))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("x >= 2", "x >= 1", True),
        ("x >= 1", "x >= 2", False),
        ("x = 1", "x <= 1", True),
        ("x = 1", "x = 2", False),
        ("x >= 1", "x = 1", False),
        ("x >= 1", "x <= 1", False),
        ("2x >= 2", "x >= 1", False),
        ("0 >= 1", "x = 7", True),
        ("0 <= -1", "0 >= 1", True),
        ("0 = -1", "y <= 0", True),
        ("0 >= 0", "x >= 0", False),
        ("0 <= 1", "0 >= 1", False),
    ],
)
def test_domination(first, second, expected):
    assert rules.dominates(row(first), row(second)) is expected


HOLDING = {
    "sum": (["x+y >= 1", "y <= 0"], "x >= 1", Combination(times(1, -1))),
    "equation-either-way": (["x = 1"], "-2x <= -2", Combination(times(-2))),
    "zero-multiplier": (["x >= 1", "x <= 9"], "x >= 1", Combination(times(1, 0))),
    "empty-sum": ([], "0 >= 0", Combination({})),
    "round-up": (["2x >= 1"], "x >= 1", Rounding(times("1/2"))),
    "round-negative": (["2x <= -1"], "x <= -1", Rounding(times("1/2"))),
    "round-equation-up": (["2x = 1"], "x >= 1", Rounding(times("1/2"))),
    "round-equation-down": (["2x = 1"], "x <= 0", Rounding(times("1/2"))),
    "round-after-cancelling": (["2x+z >= 1", "z <= 0"], "x >= 1", Rounding(times("1/2", "-1/2"))),
    "weak-scaled-bound": (["x+z >= 3", "-2z >= -2"], "x >= 2", WeakCombination(times(1), [])),
    "weak-fixed": (["x+z <= 3", "z = 1"], "x <= 2", WeakCombination(times(1), [])),
    "weak-tightest": (
        ["x+z >= 3", "z <= 5", "z <= 1", "z <= 4"],
        "x >= 2",
        WeakCombination(times(1), []),
    ),
    "weak-absurd": (["x >= 1", "x <= 0"], "z = 5", WeakCombination(times(1, -1), [])),
}


@pytest.mark.parametrize(("rows", "claimed", "reason"), HOLDING.values(), ids=HOLDING)
def test_a_step_holds(rows, claimed, reason):
    assert checker(*rows).justify(row(claimed), reason) == frozenset()


SPLIT = Unsplit(0, 1, 0, 2)
FAILING = {
    "itself": ([], "x >= 1", Combination(times(1)), faults.NotEarlier),
    "later-with-zero": ([], "0 >= 0", Combination(times(0)), faults.NotEarlier),
    "negative-index": (["x >= 1"], "x >= 1", Combination({-1: mpq(1)}), faults.NotEarlier),
    "mixed": (["x >= 1", "x <= 9"], "2x >= 10", Combination(times(1, 1)), faults.MixedSigns),
    "negated": (["x >= 1"], "-x >= -1", Combination(times(-1)), faults.NotImplied),
    "round-continuous": (["2z >= 1"], "z >= 1", Rounding(times("1/2")), faults.NotIntegral),
    "round-fraction": (["x >= 1"], "1/2x >= 1", Rounding(times("1/2")), faults.NotIntegral),
    "round-integer": (["x >= 1"], "x >= 2", Rounding(times(1)), faults.NotImplied),
    "round-to-equation": (["2x = 1"], "x = 1", Rounding(times("1/2")), faults.NotImplied),
    "split-gap": (["y = 0", "x <= 0", "x >= 2"], "y = 0", SPLIT, faults.NotASplit),
    "split-overlap": (["y = 0", "x <= 0", "x >= 0"], "y = 0", SPLIT, faults.NotASplit),
    "split-fraction": (["y = 0", "x <= 1/2", "x >= 3/2"], "y = 0", SPLIT, faults.NotASplit),
    "split-two-sides": (["y = 0", "x <= 0", "y >= 1"], "y = 0", SPLIT, faults.NotASplit),
    "split-equations": (["y = 0", "x = 0", "x = 1"], "y = 0", SPLIT, faults.NotASplit),
    "split-continuous": (["y = 0", "z <= 0", "z >= 1"], "y = 0", SPLIT, faults.NotIntegral),
    "split-halves": (["y = 0", "1/2x <= 0", "1/2x >= 1"], "y = 0", SPLIT, faults.NotIntegral),
    "split-first-weak": (["x <= 0", "x >= 1"], "x >= 1", Unsplit(0, 0, 1, 1), faults.NotImplied),
    "split-second-weak": (["x <= 0", "x >= 1"], "x <= 0", Unsplit(0, 0, 1, 1), faults.NotImplied),
    "weak-wrong-side": (
        ["x+z >= 3", "z >= 1"],
        "x >= 2",
        WeakCombination(times(1), []),
        faults.MissingBound,
    ),
    "weak-equation": (
        ["x+z = 3", "z <= 1"],
        "x = 2",
        WeakCombination(times(1), []),
        faults.NotImplied,
    ),
    "weak-wrong-sense": (["x <= 3"], "x >= 3", WeakCombination(times(1), []), faults.NotImplied),
    "weak-unused-false-bound": (
        ["x >= 3", "z <= 1"],
        "x >= 3",
        WeakCombination(times(1), [local("z <= 0", 1)]),
        faults.FalseBound,
    ),
    "cutoff-alone": ([], "x <= 0", Cutoff(), faults.NoSolution),
    "incomplete-alone": (["x >= 1"], "x >= 2", Incomplete([0]), faults.NoCompletion),
}


@pytest.mark.parametrize(("rows", "claimed", "reason", "fault"), FAILING.values(), ids=FAILING)
def test_a_step_fails(rows, claimed, reason, fault):
    with pytest.raises(fault):
        checker(*rows).derive(row(claimed), reason)


def assuming(*rows):
    """Row 0 is `x + z ≥ 3`, and the assumptions follow."""
    proof = checker("x+z >= 3")
    for text in rows:
        proof.derive(row(text), Assumption())
    return proof


def test_only_what_is_used_passes_on_assumptions():
    proof = assuming("z <= 1", "y <= 0")
    bounds = [local("z <= 1", 1), local("y <= 0", 2)]
    assert proof.justify(row("x >= 2"), Combination(times(1, -1, 0))) == {1}
    assert proof.justify(row("x >= 2"), WeakCombination(times(1), bounds)) == {1}


def test_an_assumption_is_no_global_bound():
    with pytest.raises(faults.MissingBound):
        assuming("z <= 1").derive(row("x >= 2"), WeakCombination(times(1), []))


def test_a_split_lifts_each_case_from_its_own_branch_only():
    proof, absurd = assuming("y <= 0", "y >= 1"), row("0 >= 1")
    proof.derive(absurd, Combination(times(0, -1, 1)))
    assert proof.justify(absurd, Unsplit(3, 1, 3, 2)) == {1, 2}
    assert proof.justify(row("y <= 0"), Unsplit(1, 1, 3, 2)) == {1}
    assert proof.justify(row("y <= 0"), Unsplit(3, 2, 1, 1)) == {1}


def test_a_completion_may_only_use_what_is_listed():
    proof, completion = assuming("z <= 1", "y <= 0"), times(1, -1)
    assert proof.justify(row("x >= 2"), Incomplete([1, 2]), completion) == {1, 2}
    with pytest.raises(faults.NoCompletion):
        proof.derive(row("x >= 2"), Incomplete([2]), completion)


@pytest.mark.parametrize(
    ("objective", "maximize", "holds", "fails"),
    [
        ("x", False, "x <= 1", "x <= 1/2"),
        ("x", True, "x >= 5", "x >= 11/2"),
        ("1/2x", False, "1/2x <= 1", "1/2x <= 1/2"),
        ("x+z", True, "x+z >= 4", "x+z >= 5"),
    ],
)
def test_a_cutoff_improves_by_one_only_if_integral(objective, maximize, holds, fails):
    proof = checker(objective=objective, maximize=maximize)
    for point in ("3x", "2x", "4x", "3x"):
        proof.add_solution(vector(point))
    proof.derive(row(holds), Cutoff())
    with pytest.raises(faults.NotImplied):
        proof.derive(row(fails), Cutoff())


@pytest.mark.parametrize(
    ("point", "fault"), [("3/2x", faults.Fractional), ("y", faults.Violated)], ids=str
)
def test_a_faulty_solution_proves_nothing(point, fault):
    proof = checker("x >= 1")
    with pytest.raises(fault):
        proof.add_solution(vector(point))
    assert proof.proved() == between(1, None)


def test_a_contradiction_under_a_cutoff_proves_optimality_and_no_more():
    proof = checker("2x >= 1")
    proof.add_solution(vector("x"))
    proof.derive(row("x <= 0"), Cutoff())
    proof.derive(row("0 >= 1"), Combination(times(1, -2)))
    assert proof.proved() == between(1, 1)
    proof.conclude(between(0, 2))
    for claim in (Claim(infeasible=True), between(2, None)):
        with pytest.raises(faults.Contradicted):
            proof.conclude(claim)
    with pytest.raises(faults.NotReached):
        proof.conclude(between(None, 0))


def test_infeasibility_proves_any_dual_bound_but_no_primal_one():
    proof = checker("0 >= 1")
    proof.derive(row("0 >= 1"), Combination(times(1)))
    proof.conclude(between(99, None))
    with pytest.raises(faults.NoSolution):
        proof.conclude(between(None, 99))


def test_a_bound_on_the_wrong_side_of_the_objective_proves_nothing():
    proof = checker("x+y <= 5", objective="x+y")
    proof.derive(row("x+y <= 5"), Combination(times(1)))
    with pytest.raises(faults.NotDerived):
        proof.conclude(between(5, None))


halves = st.integers(-4, 4).map(lambda n: mpq(n, 2))
vectors = st.dictionaries(st.integers(0, 2), halves.filter(bool), max_size=2)
rows = st.builds(Row, vectors, st.sampled_from(Sense), halves)
GRID = list(itertools.product(range(-3, 4), range(-3, 4), [mpq(n, 2) for n in range(-3, 4)]))


def satisfied(constraint, point):
    gap = sum(value * point[j] for j, value in constraint.coefficients.items()) - constraint.rhs
    return gap * constraint.sense >= 0 if constraint.sense else gap == 0


@settings(max_examples=150)
@given(st.lists(rows, min_size=2, max_size=2), vectors, st.tuples(halves, halves))
def test_whatever_is_accepted_holds_at_every_feasible_point(premises, left, factors):
    statements = [Statement("c", premise) for premise in premises]
    proof = Checker(Problem(list("xyz"), frozenset([0, 1]), False, {}, statements))
    multipliers = dict(enumerate(factors))
    total = {
        j: value
        for j in range(3)
        if (value := sum(f * premises[i].coefficients.get(j, 0) for i, f in enumerate(factors)))
    }
    feasible = [point for point in GRID if all(satisfied(p, point) for p in premises)]
    for reason in Combination(multipliers), Rounding(multipliers), WeakCombination(multipliers, []):
        for claimed in map(
            Row._make, itertools.product([total, left], Sense, map(mpq, (-1, 0, 1)))
        ):
            try:
                proof.justify(claimed, reason)
            except faults.Fault:
                continue
            assert all(satisfied(claimed, point) for point in feasible)
