"""What is written still means the same once a solver has read it as doubles, and its names as bytes."""

import re

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import optform
import peers
from optform import Constraint, Model, Polynomial, SosSet, Variable
from optform.diagnostics import ignore

sides = st.builds(lambda n, e: n * mpq(10) ** e, st.integers(-999, 999), st.integers(-4, 16))
huge = st.builds(
    lambda top, gap: mpq(top - gap), st.sampled_from([10**20, 5 * 10**19]), st.integers(1, 9000)
)


def written(folder, model, suffix, **options):
    path = folder.getbasetemp() / f"doubles.{suffix}"
    optform.write(model, path, report=ignore, **options)
    return path


@given(sides, sides)
def test_highs_reads_both_sides_of_a_ranged_row(tmp_path_factory, a, b):
    row = Constraint("c", Polynomial({0: mpq(1)}), min(a, b), max(a, b))
    path = written(tmp_path_factory, Model([Variable("x")], constraints=[row]), "mps")
    solver = pytest.importorskip("highspy", reason="highspy is not installed").Highs()
    solver.silent()
    solver.readModel(str(path))
    read = max(solver.getLp().row_lower_), min(solver.getLp().row_upper_)
    assert read == pytest.approx((float(row.lower), float(row.upper)), rel=1e-15, abs=0)


@given(huge, st.integers(0, 5), st.sampled_from(["lp", "mps"]), st.sampled_from(["scip", "highs"]))
def test_no_finite_number_is_written_as_a_solvers_infinity(
    tmp_path_factory, value, place, suffix, solver
):
    cost, square, constant, entry, side, bound = (
        value if k == place else mpq(10**6) for k in range(6)
    )
    model = Model(
        [Variable("x", mpq(0), bound)], Polynomial({0: cost}, {((0, 2),): square}), constant
    )
    model.constraints.append(Constraint("c", Polynomial({0: entry}), None, side))
    text = written(tmp_path_factory, model, suffix, for_solver=solver).read_text()
    assert max(map(float, re.findall(r"(?<=[ -])[0-9][0-9.e-]*", text))) < 1e20


def test_weights_that_are_equal_as_doubles_are_ranked(tmp_path_factory):
    sos = SosSet("s", 2, {0: mpq(10**17 + 2), 1: mpq(10**17), 2: mpq(10**17 + 1)})
    model = Model([Variable(name) for name in "xyz"], sos_sets=[sos])
    (read,) = optform.read(written(tmp_path_factory, model, "lp")).sos_sets
    assert (read.members, sorted(read.weights.values())) == ([1, 2, 0], [1, 2, 3])


@settings(max_examples=30)
@given(
    st.sampled_from(["gurobi", "glpk", "cplex", "scip"]),
    st.sampled_from(["lp", "mps"]),
    st.sampled_from("Lé产"),
    st.sampled_from([254, 255, 256, 300]),
)
def test_long_names_are_counted_in_bytes(tmp_path_factory, solver, suffix, letter, size):
    name = letter * (size // len(letter.encode()))
    row = Constraint(name, Polynomial({0: mpq(1), 1: mpq(1)}), mpq(3), None)
    model = Model([Variable(f"v{name[1:]}"), Variable(name)], row.body, constraints=[row])
    assert peers.SOLVERS[solver](written(tmp_path_factory, model, suffix, for_solver=solver)) == 3


@pytest.mark.parametrize("solver", ["cbc", "glpk", "scip"])
@pytest.mark.parametrize("far", [10**4, 10**10, 10**17])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_near_side_of_a_wide_row_keeps_its_digits(tmp_path_factory, solver, far, sign):
    row = Constraint("c", Polynomial({0: mpq(1)}), *sorted([mpq(-3, 10) * sign, mpq(far) * sign]))
    model = Model([Variable("x", None)], Polynomial({0: mpq(sign)}), constraints=[row])
    assert peers.SOLVERS[solver](written(tmp_path_factory, model, "mps")) == pytest.approx(
        -0.3, 1e-8
    )


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("start", ["v" * 253, "v" * 254, "é" * 63, "é" * 64])
def test_cplex_tells_long_names_apart(tmp_path_factory, suffix, start):
    variables = [Variable(f"{start}a", mpq(1)), Variable(f"{start}b", mpq(7))]
    model = Model(variables, Polynomial({0: mpq(1), 1: mpq(1)}))
    assert peers.cplex(written(tmp_path_factory, model, suffix, for_solver="cplex")) == 8
