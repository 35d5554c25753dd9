"""`--for` reports what that solver refuses or misreads, and nothing else."""

import pytest

import optform
from support import run


def lp(objective="x + y", row="x + y >= 1", rest=""):
    return f"Minimize\n cost: {objective}\nSubject To\n need: {row}\n{rest}End\n"


@pytest.mark.parametrize(
    ("text", "line", "fails", "copes"),
    [
        (lp(objective="x + y + 10"), 2, "gurobi", "cplex"),
        (lp(objective="10 + x + y"), 2, "scip", "highs"),
        (lp(objective="x + 1e-10 y"), 2, "scip", "gurobi"),
        (lp(row="x + 1e-14 y >= 1"), 4, "gurobi", "cplex"),
        (lp(row="x + 1e16 y >= 1"), 4, "highs", "scip"),
        (lp(row="x + 1e25 y >= 1"), 4, "scip", "gurobi"),
        (lp(row="x + y >= 1e3"), 4, "scip-exact", "scip"),
        (lp(row="x + 1/3 y >= 1"), 4, "gurobi", "scip-exact"),
        (lp(row="x + y + inflow >= 1"), 4, "scip-exact", "scip"),
        (lp(row=f"x + y >= 1.{'3' * 300}"), 4, "glpk", "cplex"),
        (lp(row="x + [ y ^2 ] >= 1"), 4, "highs", "gurobi"),
        (lp(rest="Bounds\n x <= 2.5\nGeneral\n x\n"), 6, "glpk", "cbc"),
        (lp(rest="SOS\n s: S1:: x:1\n"), 6, "cbc", "scip"),
        ("Minimize\n cost: x\nEnd\n", 3, "glpk", "highs"),
    ],
)
def test_only_the_solver_that_fails_has_a_finding(text, line, fails, copes, scratch):
    def lines(solver):
        found = optform.lint(scratch("m.lp", text), select="P102", for_solver=solver)
        return {finding.line for finding in found}

    assert (lines(fails), lines(copes)) == ({line}, set())


def test_a_different_reading_is_on_by_default_and_said_once(scratch):
    path = scratch("m.lp", lp(row="x + 1e-10 y >= 1"))
    assert [f.code for f in optform.lint(path)] == ["P101"]
    assert [f.code for f in optform.lint(path, for_solver="scip")] == ["P101"]
    assert [f.code for f in optform.lint(path, for_solver="scip", ignore="P101")] == ["P102"]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("solver", ["gurobi", "cplex", "scip", "highs", "glpk", "scip-exact"])
def test_what_convert_writes_for_a_solver_is_clean_for_it(solver, suffix, scratch):
    text = lp("10 + 2e3 x[1] + inflow", "1 <= 1/3 x[1] + inflow + e1 <= 5", "General\n e1\n")
    path = scratch("m.lp", text)
    assert optform.lint(path, for_solver=solver)
    assert run("convert", path, f"out.{suffix}", "--for", solver).exit_code == 0
    assert optform.lint(f"out.{suffix}", for_solver=solver) == []


@pytest.mark.parametrize(
    ("text", "help"),
    [
        (lp(row="x + y > 1", objective="x + y + 1"), "`optform convert --for glpk` "),
        (lp(rest="Bounds\n x <= 1\n y <= 1\nSOS\n s: S1:: x:1 y:2\n"), "--for glpk --linearize` "),
        (lp(rest="SOS\n s: S1:: x:1 y:2\n"), "no file for GLPK can hold this model"),
    ],
)
def test_a_suggested_command_has_been_tried(text, help, scratch):
    (finding,) = optform.lint(scratch("m.lp", text), select="P102", for_solver="glpk")
    assert help in finding.help


def test_a_finding_is_held_against_the_dialect_of_the_file(scratch):
    text = "\\ENCODING=ISO-8859-1\n" + lp(rest="Integers\n x\n")
    path = scratch("m.lp", text)
    assert optform.lint(path, select="P102", for_solver="cplex") == []
    (finding,) = optform.lint(path, select="P102", for_solver="scip")
    assert finding.fix is None
