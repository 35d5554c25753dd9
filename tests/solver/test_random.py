"""Thousands of seeded small models, against enumeration or HiGHS, each with its proof checked."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from gmpy2 import mpq
from hypothesis import given, settings

import optform
import small_models
from optform import Constraint, Model, Polynomial, Variable
from optform.analysis.feasibility import violations
from optform.ir.numbers import ceil, floor
from optform.simplex.program import slacks
from optform.solver import prover, relaxation, search, suggestion
from solver.oracle import after, proved

BATCH = 250


def number(random):
    return mpq(random.randint(-6, 6), random.choice([1, 1, 1, 2, 3]))


def interval(random, centre, finite=False):
    """Mostly round the centre; at times open, a single value, or crossed."""
    if random.random() < 0.15:
        return centre, centre
    lower, upper = (centre + way * mpq(random.randint(0, 6), 2) for way in (-1, 1))
    if random.random() < 0.01:
        return upper, lower
    return tuple(side if finite or random.random() < 0.6 else None for side in (lower, upper))


def random_model(seed, integers=0.0, finite=False, size=5):
    """It may have no variables or no rows, and empty, free, repeated and dependent rows."""
    random = Random(seed)
    start = [mpq(random.randint(-2, 2)) for _ in range(random.randint(0, size))]
    variables = []
    for j, centre in enumerate(start):
        integer = random.random() < integers
        variables.append(Variable(f"x{j}", *interval(random, centre, integer and finite), integer))

    def body():
        terms = ((j, number(random)) for j in range(len(start)) if random.random() < 0.75)
        return Polynomial({j: value for j, value in terms if value})

    model = Model(variables, body(), number(random), random.random() < 0.5)
    for _ in range(random.randint(0, size + 1)):
        repeat = model.constraints and random.random() < 0.15
        left = random.choice(model.constraints).body.scaled(mpq(-2)) if repeat else body()
        centre = left.at(start) + (number(random) if random.random() < 0.25 else 0)
        name = random.choice(["", "row", "d", f"r{len(model.constraints)}"])
        model.constraints.append(Constraint(name, left, *interval(random, centre)))
    return model


def by_enumeration(model):
    ranges = (range(int(ceil(v.hull[0])), int(floor(v.hull[1])) + 1) for v in model.variables)
    points = (list(map(mpq, point)) for point in product(*ranges))
    values = [
        model.objective.at(p) + model.constant for p in points if not any(violations(model, p))
    ]
    return (max if model.maximize else min)(values, default=None)


def by_highs(model):
    """The optimum, or `None` if there is none."""
    highspy = pytest.importorskip("highspy", reason="highspy is not installed")
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_heuristic_run_feasibility_jump", False)

    def sides(part):
        lower, upper = part.lower, part.upper
        return float("-inf" if lower is None else lower), float("inf" if upper is None else upper)

    for j, variable in enumerate([*model.variables, Variable("so_that_there_is_one")]):
        lower, upper = sides(variable)
        if variable.integer:  # HiGHS can end at an integer's fractional bound
            lower, upper = float(ceil(variable.lower)), float(floor(variable.upper))
        solver.addCol(float(model.objective.linear.get(j, 0)), lower, upper, 0, [], [])
        solver.changeColIntegrality(j, highspy.HighsVarType(int(variable.integer)))
    for row in model.constraints:
        terms = row.body.linear
        solver.addRow(*sides(row), len(terms), list(terms), list(map(float, terms.values())))
    solver.changeObjectiveSense(highspy.ObjSense(-1 if model.maximize else 1))
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return pytest.approx(solver.getObjectiveValue() + float(model.constant), abs=1e-4)


def optimum(result):
    return float(result.objective_value) if result.termination_status == "OPTIMAL" else None


def outcome(result):
    return result.termination_status, result.objective_bound


def seeds(batch):
    return range(batch * BATCH, (batch + 1) * BATCH)


@pytest.mark.parametrize("batch", range(4))
@pytest.mark.parametrize("integers", [0, 0.6], ids=["lp", "milp"])
def test_against_highs(integers, batch, tmp_path):
    statuses = Counter()
    for seed in seeds(batch):
        model = random_model(seed, integers, finite=True)
        result = proved(model, tmp_path)
        assert optimum(result) == by_highs(model), seed
        statuses[result.termination_status] += 1
    assert statuses.keys() == {"OPTIMAL", "INFEASIBLE", "DUAL_INFEASIBLE"}


@pytest.mark.parametrize("batch", range(3))
def test_against_enumeration(batch, tmp_path):
    for seed in seeds(batch):
        model = random_model(seed, integers=1, finite=True, size=4)
        assert proved(model, tmp_path).objective_value == by_enumeration(model), seed


@settings(max_examples=120)
@given(small_models.models(degree=3, row_degree=2, logic=True))
def test_products_and_logic_against_enumeration(tmp_path, model):
    model.variables[0].integer = True
    assert proved(model, tmp_path).objective_value == by_enumeration(model)


def test_unbounded_integers(tmp_path):
    statuses = Counter(
        proved(random_model(seed, 0.8), tmp_path, stop=after(600)).termination_status
        for seed in range(500)
    )
    assert statuses["TIME_LIMIT"] <= 5 and statuses["DUAL_INFEASIBLE"] > 20


def test_a_stop_at_any_moment_leaves_a_true_range(tmp_path):
    kinds = set()
    for seed in range(300):
        model = random_model(seed, seed % 2, finite=True, size=7)
        early, full = proved(model, tmp_path, stop=after(seed % 23)), optform.solve(model)
        if early.termination_status != "TIME_LIMIT":
            assert outcome(early) == outcome(full), seed
            continue
        assert early.interrupted
        kinds.add((early.objective_value is None, early.objective_bound is None))
        if full.termination_status == "OPTIMAL":
            values = [early.objective_bound, full.objective_value, early.objective_value]
            values = [value for value in values if value is not None]
            assert values == sorted(values, reverse=model.maximize), seed
    assert len(kinds) == 4


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (search, "_MOST_ENTRIES", 0),
        (prover, "_LONG_BITS", 0),
        (relaxation, "WORTH_A_SUGGESTION", 0),
    ],
    ids=["depth-first", "long-fractions", "highs-basis"],
)
def test_what_large_models_use_gives_the_same_answers(module, name, value, tmp_path, monkeypatch):
    models = [random_model(seed, seed % 2 * 0.7, finite=True, size=7) for seed in range(120)]
    expected = [outcome(optform.solve(model)) for model in models]
    monkeypatch.setattr(module, name, value)
    assert [outcome(proved(model, tmp_path)) for model in models] == expected


def test_a_wrong_or_singular_suggestion_costs_only_time(tmp_path, monkeypatch):
    models = [random_model(seed, (seed % 3 == 0) * 0.7, finite=True) for seed in range(300)]
    expected, random = [outcome(optform.solve(model)) for model in models], Random(0)

    def nonsense(program, keep_going):
        sides = [side for index, row in enumerate(program.rows) for side in slacks(index, row)]
        columns = [v for v in sorted({*sides, *program.columns}) if random.random() < 0.4]
        return suggestion.Suggestion(columns, random.sample(sides, len(sides) // 2))

    monkeypatch.setattr(relaxation, "_suggested", nonsense)
    assert [outcome(proved(model, tmp_path)) for model in models] == expected


def test_numbers_beyond_floats(tmp_path, monkeypatch):
    random = Random(0)
    for seed in range(150):
        model = random_model(seed)
        expected = outcome(optform.solve(model))
        factors = (mpq(10) ** random.choice([-400, -14, 0, 0, 14, 25, 400]) for _ in range(9))
        model.constraints = [row.scaled(next(factors)) for row in model.constraints]
        with monkeypatch.context() as patch:
            patch.setattr(relaxation, "WORTH_A_SUGGESTION", 0)
            assert outcome(proved(model, tmp_path)) == expected, seed


def only(model, members):
    """The model with nothing but these sides of rows and bounds."""
    bodies = dict(zip(model.row_keys(), model.constraints, strict=True))
    rows = []
    for member in members:
        if member.kind == "constraint":
            part = bodies[member.name]
            body = part.body
        else:
            j = model.names.index(member.name)
            part, body = model.variables[j], Polynomial({j: mpq(1)})
        lower = part.lower if member.multiplier > 0 or part.lower == part.upper else None
        upper = part.upper if member.multiplier < 0 or part.lower == part.upper else None
        rows.append(Constraint("", body, lower, upper))
    return Model([Variable(name, None, None) for name in model.names], constraints=rows)


@pytest.mark.parametrize("threshold", [10**9, 0], ids=["cold", "suggested"])
def test_a_conflict_adds_up_to_an_absurdity_and_is_irreducible(threshold, monkeypatch):
    monkeypatch.setattr(relaxation, "WORTH_A_SUGGESTION", threshold)
    results = [optform.solve(random_model(seed, size=7)) for seed in range(300)]
    conflicts = [(result.model, result.conflict) for result in results if result.conflict]
    assert max(len(members) for _, members in conflicts) >= 6
    monkeypatch.undo()
    for model, members in conflicts:
        pairs = list(zip(only(model, members).constraints, members, strict=True))
        rows = [row.scaled(member.multiplier) for row, member in pairs]
        assert sum(row.lower for row in rows) == 1
        for j in range(len(model.variables)):
            assert sum(row.body.linear.get(j, 0) for row in rows) == 0
        for left_out in members:
            rest = only(model, [member for member in members if member is not left_out])
            assert optform.solve(rest).termination_status == "OPTIMAL"
