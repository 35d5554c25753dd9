"""Convex objectives: against an enumeration of faces in fractions, and with forged proofs."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from math import prod
from random import Random

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import optform
from optform import Constraint, Model, Polynomial, Variable
from optform.formats.vipr.text import head_text
from optform.ir.certificate import Certificate, Claim, Row, Sense, Solution, Statement
from optform.ir.polynomial import degree_of, monomial_of, product_of
from optform.rewrites.milp import as_milp
from optform.solver import relaxation
from optform.solver.translation import Translation
from solver.oracle import after, proved
from solver.test_random import random_model
from support import CORPUS, FIXTURES, needs_corpus, run


def squares(random, variables, rank):
    """The terms of a sum of squares, which is singular if there are fewer of them than variables."""
    for _ in range(rank):
        weights = {j: random.randint(-2, 2) for j in variables}
        for j, k in product(variables, repeat=2):
            yield product_of(j, k), mpq(weights[j] * weights[k])


def random_siqp(seed):
    random = Random(seed)
    whole, real = random.randint(0, 2), random.randint(1, 3)
    count = whole + real
    variables = [
        Variable(f"x{j}", mpq(0), mpq(random.randint(1, 3)), j < whole) for j in range(count)
    ]
    terms = [(((j, 1),), mpq(random.randint(-12, 8))) for j in range(count)]
    terms += [
        (product_of(j, k), mpq(random.randint(-5, 5)))
        for j in range(whole)
        for k in range(j, count)
    ]
    terms += squares(random, range(whole, count), random.randint(1, real))
    model = Model(variables, Polynomial.collect(terms)[0], mpq(random.randint(-3, 3)))
    for i in range(random.randint(0, 2)):
        body = Polynomial({j: mpq(c) for j in range(count) if (c := random.randint(-1, 3))})
        side = mpq(random.randint(0, 7))
        model.constraints.append(
            Constraint(f"r{i}", body, side if random.random() < 0.5 else None, side)
        )
    return model


def solved(matrix):
    """The one solution of an augmented square system, or `None`."""
    for k in range(len(matrix)):
        pivot = next((i for i in range(k, len(matrix)) if matrix[i][k]), None)
        if pivot is None:
            return None
        matrix[k], matrix[pivot] = matrix[pivot], matrix[k]
        top = matrix[k] = [value / matrix[k][k] for value in matrix[k]]
        for i, row in enumerate(matrix):
            if i != k and row[k]:
                matrix[i] = [a - row[k] * b for a, b in zip(row, top, strict=True)]
    return [row[-1] for row in matrix]


def by_faces(model):
    """A vertex of the set of optima is the only stationary point of some face, so try them all."""
    n, exact = (
        len(model.variables),
        lambda value: Fraction(int(value.numerator), int(value.denominator)),
    )
    hessian = [[Fraction(0)] * n for _ in range(n)]
    for j, k, value in model.objective.matrix_entries():
        hessian[j][k] = 2 * exact(value)
    costs = [exact(model.objective.linear.get(j, mpq(0))) for j in range(n)]
    unit = [[Fraction(j == k) for k in range(n)] for j in range(n)]
    rows = [(unit[j], v.lower, v.upper) for j, v in enumerate(model.variables)]
    for row in model.constraints:
        rows.append(
            ([exact(row.body.linear.get(j, mpq(0))) for j in range(n)], row.lower, row.upper)
        )
    whole = [j for j, v in enumerate(model.variables) if v.integer]
    planes = [(a, exact(b)) for a, *sides in rows[len(whole) :] for b in set(sides) - {None}]
    values = []
    for point in product(*(range(int(model.variables[j].upper) + 1) for j in whole)):
        for size in range(n - len(whole) + 1):
            for face in combinations(planes, size):
                tight = [*((unit[j], Fraction(v)) for j, v in enumerate(point)), *face]
                top = [[*hessian[j], *(a[j] for a, _ in tight), -costs[j]] for j in range(n)]
                x = solved(top + [[*a, *[Fraction(0)] * len(tight), b] for a, b in tight])
                sums = x and [sum(p * q for p, q in zip(a, x, strict=False)) for a, _, _ in rows]
                if x and all(
                    (low is None or s >= low) and s <= high
                    for s, (_, low, high) in zip(sums, rows, strict=True)
                ):
                    values.append(model.objective.at(list(map(mpq, x[:n]))) + model.constant)
    return min(values, default=None)


@pytest.mark.parametrize("batch", range(4))
def test_mixed_siqp_against_enumeration(batch, tmp_path):
    statuses = Counter()
    for seed in range(30 * batch, 30 * batch + 30):
        result = proved(model := random_siqp(seed), tmp_path)
        assert result.objective_value == by_faces(model), seed
        statuses[result.termination_status] += 1
    assert statuses.keys() == {"OPTIMAL", "INFEASIBLE"}


def disguised(model, seed):
    """The same model as a maximization in shifted variables, with a fixed factor in each product."""
    random, count = Random(seed), len(model.variables)
    shifts = [mpq(random.randint(0, 3)) for _ in range(count)]

    def shifted(body):
        for monomial, value in body.terms():
            factors = [j for j, power in monomial for _ in range(power)]
            for kept in product([True, False], repeat=len(factors)):
                pairs = list(zip(factors, kept, strict=True))
                weight = value * prod(shifts[j] for j, keep in pairs if not keep)
                yield monomial_of((j, 1) for j, keep in pairs if keep), weight

    terms = [
        ((*m, (count, 1)), -value / 2) if degree_of(m) == 2 else (m, -value)
        for m, value in shifted(model.objective)
    ]
    objective, constant = Polynomial.collect(terms)
    variables = [
        replace(v, lower=v.lower - shift, upper=v.upper - shift)
        for v, shift in zip(model.variables, shifts, strict=True)
    ]
    other = Model(
        [*variables, Variable("two", mpq(2), mpq(2))], objective, constant - model.constant
    )
    other.maximize = True
    for row in model.constraints:
        body, offset = Polynomial.collect(shifted(row.body))
        lower = None if row.lower is None else row.lower - offset
        other.constraints.append(Constraint(row.name, body, lower, row.upper - offset))
    return other


def test_maximizing_with_negative_bounds_and_fixed_factors(tmp_path):
    for seed in range(30):
        least = by_faces(model := random_siqp(seed))
        most = proved(disguised(model, seed), tmp_path).objective_value
        assert most == (None if least is None else -least), seed


def random_qp(seed, size=5):
    """Free variables, equations, dependent rows and unbounded ones included."""
    model, random = random_model(seed, size=size), Random(seed)
    terms = squares(random, range(len(model.variables)), random.randint(1, size))
    signed = ((monomial, -c if model.maximize else c) for monomial, c in terms)
    model.objective = Polynomial.collect([*model.objective.terms(), *signed])[0]
    return model


@pytest.mark.parametrize("threshold", [10**9, 0], ids=["pivots", "guessed"])
def test_a_qps_duals_or_ray_prove_its_status(threshold, tmp_path, monkeypatch):
    monkeypatch.setattr(relaxation, "CURVED_VARIABLES", threshold)
    statuses = Counter()
    for seed in range(250):
        result = proved(random_qp(seed), tmp_path)
        assert result.termination_status != "OPTIMAL" or result.constraint_dual is not None, seed
        statuses[result.termination_status] += 1
    assert statuses.keys() == {"OPTIMAL", "INFEASIBLE", "DUAL_INFEASIBLE"}


def test_a_stop_in_any_round_leaves_a_true_range(tmp_path):
    for seed in range(60):
        full = optform.solve(model := random_siqp(seed)).objective_value
        early = proved(model, tmp_path, stop=after(seed * 7 % 90))
        values = [v for v in (early.objective_bound, full, early.objective_value) if v is not None]
        assert values == sorted(values), seed


@needs_corpus
def test_the_specs_mixed_example(tmp_path):
    assert proved(CORPUS / "siqp/mqp_e.dat", tmp_path).objective_value == mpq(-1538553, 448)


def holds_of(model, claim):
    """Whether a claim is true, by the enumeration."""
    optimum = by_faces(model)
    if claim.infeasible or optimum is None:
        return optimum is None and claim.upper is None
    return (claim.lower is None or claim.lower <= optimum) and (
        claim.upper is None or optimum <= claim.upper
    )


NUDGES = st.sampled_from([mpq(1, 10**30), mpq(1, 7), mpq(-1, 7), mpq(3), mpq(-3)])


@settings(max_examples=80)
@given(st.integers(0, 500), st.data())
def test_no_false_claim_passes_with_a_changed_tangent(tmp_path, seed, data):
    """The forger changes a tangent, and then honestly solves the MILP that has it."""
    model = random_siqp(seed)
    translation = Translation(model, milp := as_milp(model, ""))
    best = optform.solve(model).variable_primal
    if best is None or milp.convex is None:
        return
    terms, sense, rhs = milp.convex.tangent(dict(enumerate(best.values())))
    j, nudge = (
        data.draw(st.sampled_from([None, *range(len(best)), milp.convex.variable])),
        data.draw(NUDGES),
    )
    terms = {
        k: v for k, v in (terms if j is None else terms | {j: terms.get(j, 0) + nudge}).items() if v
    }
    problem = translation.with_tangents([Row(terms, sense, rhs + nudge * (j is None))])
    (tmp_path / "milp.vipr").write_text(head_text(Certificate(problem, Claim(), [], 0, iter(()))))
    optform.solve(tmp_path / "milp.vipr", certificate=tmp_path / "forged.vipr")
    assert optform.verify(tmp_path / "forged.vipr").valid
    verdict = optform.verify(tmp_path / "forged.vipr", model=model)
    assert not verdict.valid or holds_of(model, verdict.model_claim)
    if j is None and nudge > 0:
        assert "does not lie below" in verdict.error.message


@settings(max_examples=80)
@given(st.integers(0, 500), st.data())
def test_no_false_claim_passes_with_a_changed_q(tmp_path, seed, data):
    model = random_siqp(seed)
    optform.solve(model, certificate=tmp_path / "proof.vipr")
    real = st.sampled_from([j for j, v in enumerate(model.variables) if not v.integer])
    change = product_of(data.draw(real), data.draw(real)), data.draw(NUDGES)
    other = replace(model, objective=Polynomial.collect([*model.objective.terms(), change])[0])
    verdict = optform.verify(tmp_path / "proof.vipr", model=other)
    assert not verdict.valid or holds_of(other, verdict.model_claim)


@settings(max_examples=60)
@given(st.integers(0, 500), NUDGES, st.booleans(), st.booleans())
def test_no_false_claim_passes_with_a_changed_range(tmp_path, seed, nudge, lower, upper):
    model, path = random_siqp(seed), tmp_path / "proof.vipr"
    if (value := optform.solve(model, certificate=path).objective_value) is None:
        return
    value -= model.constant
    claim = f"range {value + nudge * lower} {value + nudge * upper}"
    path.write_text(path.read_text().replace(f"range {value} {value}", claim))
    verdict = optform.verify(path, model=model)
    assert verdict.valid == (nudge * lower <= 0 <= nudge * upper)


def test_a_solution_is_valued_in_the_model(scratch, snapshot):
    """Without tangents the MILP's optimum is lower than any that the model has."""
    model = optform.read(FIXTURES / "solve/least-squares.lp")
    problem = Translation(model, as_milp(model, "")).problem
    head = Certificate(problem, Claim(upper=mpq(-12)), [Solution("s", {0: mpq(2)})], 0, iter(()))
    done = run(
        "verify", scratch("p.vipr", head_text(head)), "--model", FIXTURES / "solve/least-squares.lp"
    )
    assert done.exit_code == 1 and done.stdout == snapshot


@pytest.mark.parametrize("sense", [Sense.AT_MOST, Sense.EQUAL])
def test_no_row_may_hold_the_convex_part_down(sense, scratch):
    model = optform.read(FIXTURES / "solve/least-squares.lp")
    problem = Translation(model, as_milp(model, "")).problem
    problem.constraints.append(Statement("lid", Row({2: mpq(1)}, sense, mpq(0))))
    path = scratch("p.vipr", head_text(Certificate(problem, Claim(), [], 0, iter(()))))
    assert optform.verify(path).valid and not optform.verify(path, model=model).valid


def test_a_proof_about_the_rows_alone_bounds_no_objective(scratch):
    model = optform.read(FIXTURES / "solve/no-room.pip")
    optform.solve(model, certificate=scratch("p.vipr", ""))
    with open("p.vipr") as file:
        scratch("range.vipr", file.read().replace("RTP infeas", "RTP range -inf 0"))
    assert (
        optform.verify("range.vipr").valid and not optform.verify("range.vipr", model=model).valid
    )
