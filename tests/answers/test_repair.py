"""Real solvers' answers are read, and repaired to exact ones."""

import json
from pathlib import Path

import pytest
from gmpy2 import mpq

import optform
from answers.writers import WRITERS
from optform.solver import suggestion
from support import ANSWERS, CORPUS, FIXTURES, needs_corpus, run

MODELS, SAMPLES = FIXTURES / "solve", FIXTURES / "answers"
NETLIB = ["afiro", "adlittle", "e226", "stair", "etamacro"]
USUAL_FILES = {
    "cbc",
    "glpk",
    "highs0",
    "cplex",
    "lp_solve",
    "gurobi-json",
    "soplex",
    "qsopt_ex",
    "scip",
}


def assert_exact(assessment, model, folder):
    """What a repair gives passes `check` with no tolerance."""
    assert assessment.repair.succeeded
    (path := folder / "repaired.json").write_text(json.dumps(assessment.to_json()["repaired"]))
    again = optform.check(model, path)
    assert again.valid and again.status_proved == (
        assessment.repaired.termination_status == "OPTIMAL"
    )
    return assessment.repaired.objective_value


@needs_corpus
@pytest.mark.parametrize("solver", WRITERS)
def test_answers_to_netlib(solver, tmp_path):
    # The first two stand for all, except with each solver's usual file.
    for name in NETLIB if solver in USUAL_FILES else NETLIB[:2]:
        model, out = tmp_path / f"{name}.mps", tmp_path / "answer"
        optform.convert(CORPUS / f"mps/{name}.mps", model, report=lambda note: None)
        WRITERS[solver](model, out)
        assessment = optform.check(model, out, repair=True)
        optimum = assert_exact(assessment, model, tmp_path)
        assert optimum == mpq(ANSWERS[f"mps/{name}.mps"]["exact"])
        assert abs(assessment.repair.objective_change) < abs(optimum) / 10**4


@pytest.mark.parametrize("solver", WRITERS)
def test_a_small_lps_answer_is_nearly_right_duals_included(solver, tmp_path):
    model, out = tmp_path / "plan.mps", tmp_path / "answer"
    plan = optform.read(SAMPLES / "plan.lp")
    plan.objective, plan.maximize = plan.objective.scaled(mpq(-1)), False
    optform.write(plan, model, report=lambda note: None)
    WRITERS[solver](model, out)
    assessment = optform.check(model, out, tolerance="1e-4")
    without_duals = ("cbc", "glpk-report", "lp_solve", "scip", "gurobi", "highs3", "highs4")
    assert assessment.valid and assessment.finding == (
        "feasible" if solver in without_duals else "optimal"
    )


@pytest.mark.parametrize(
    "solver", sorted(WRITERS.keys() - {"lp_solve", "soplex", "qsopt_ex", "glpk-interior"})
)
def test_a_milps_answer_is_feasible_but_not_called_optimal(solver, tmp_path):
    model, plain = tmp_path / "knapsack.lp", optform.read(MODELS / "knapsack.lp")
    plain.constant = mpq(0)
    optform.write(plain, model)
    WRITERS[solver](model, out := tmp_path / "answer")
    assessment = optform.check(model, out, repair=True)
    assert assert_exact(assessment, model, tmp_path) == 128
    assert assessment.repaired.termination_status == "LOCALLY_SOLVED"


@pytest.mark.parametrize("extra", [True, False], ids=["highs", "plain"])
@pytest.mark.parametrize(
    "name", ["plan.lp", "least-squares.lp", "revenue.lp", "logic.lp", "cubic.pip", "whole-sums.pip"]
)
def test_a_point_with_noise(name, extra, tmp_path, monkeypatch):
    if not extra:
        monkeypatch.setattr(suggestion, "available", lambda: False)
    best = optform.solve(MODELS / name)
    noisy = {key: value + mpq(1, 10**8) for key, value in best.variable_primal.items()}
    assessment = optform.check(MODELS / name, noisy, repair=True)
    assert assert_exact(assessment, MODELS / name, tmp_path) == best.objective_value
    assert assessment.repair.largest_change == mpq(1, 10**8)


def test_the_words(scratch, snapshot):
    answer = scratch("a.sol", "chairs 2\ntables 2.6666667\n")
    done = run("check", scratch("plan.lp", (MODELS / "plan.lp").read_text()), answer, "--repair")
    assert done.exit_code == 0 and done.stdout == snapshot


@pytest.mark.parametrize(
    ("name", "answer", "status", "words"),
    [
        ("shifts.lp", "cut 2", 1, "no solution has the integers"),
        ("knapsack.lp", "=infeas=", 1, "the answer has no point"),
        ("conflict.lp", "=obj= 0", 1, "the model is in fact infeasible"),
        ("conflict.lp", "=infeas=", 0, "these multiples add up"),
    ],
)
def test_where_there_is_no_solution(name, answer, status, words):
    done = run("check", MODELS / name, "-", "--repair", input=answer)
    assert done.exit_code == status and words in done.stdout


@pytest.mark.parametrize(
    ("stated", "valid"), [("0.30000000000000004", True), ("0.3000001", False), ("1", False)]
)
def test_a_rounded_objective_gets_a_note(stated, valid, scratch):
    model = scratch("m.lp", "Minimize\n 0.1 x + 0.2 y\nSubject To\n x + y >= 2\nEnd\n")
    assessment = optform.check(model, scratch("a.sol", f"# Objective value = {stated}\nx 1\ny 1\n"))
    assert (assessment.valid, bool(assessment.notes)) == (valid, valid)


SOLUTIONS = sorted(path.name for path in SAMPLES.glob("plan.*") if path.suffix != ".lp")


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_file_that_is_cut_short_or_damaged_never_gives_a_traceback(name, scratch):
    lines = (SAMPLES / name).read_text().splitlines(keepends=True)
    for k in range(len(lines)):
        for text in (lines[:k], lines[:k] + lines[k + 1 :], [*lines[:k], lines[k][:-4] + "\n"]):
            assert run("check", SAMPLES / "plan.lp", scratch("a", "".join(text))).exit_code in (
                0,
                1,
                2,
            )


@pytest.mark.parametrize("name", SOLUTIONS)
def test_each_kind_of_file_repairs(name):
    assert optform.check(
        SAMPLES / "plan.lp", SAMPLES / name, repair=True
    ).repair.largest_change < mpq(1, 10**4)


def test_xml_entities_are_never_expanded(scratch):
    text = '<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY e "3">]>\n'
    text += '<CPLEXSolution><variable name="x" value="&e;"/></CPLEXSolution>'
    with pytest.raises(optform.InputError, match="document type"):
        optform.check(SAMPLES / "plan.lp", scratch("a.sol", text))


def test_an_answer_without_names_must_have_the_models_size(scratch):
    with pytest.raises(optform.InputError, match="2 variables, without names, but the model has 3"):
        optform.check(SAMPLES / "plan.lp", scratch("a.sol", "s mip 0 2 o 1\nj 1 0\nj 2 1\ne o f\n"))


@pytest.mark.parametrize(
    ("status", "rows", "reason"),
    [
        ("INFEASIBLE", "x <= 8", "the model in fact has an optimum"),
        ("UNBOUNDED", "x <= 8", "the model in fact has an optimum"),
        ("INFEASIBLE", "x >= 8", "the model is in fact unbounded"),
        ("TIME_LIMIT", "x <= -1", ""),
    ],
)
def test_a_status_is_held_against_the_truth(status, rows, reason, scratch):
    model = scratch("m.lp", f"Maximize\n x\nSubject To\n {rows}\nEnd\n")
    answer = scratch("a.json", json.dumps({"termination_status": status}))
    repair = optform.check(model, answer, repair=True).repair
    assert (repair.succeeded, repair.reason) == (not reason, reason)


def test_the_verdict_stays_when_the_model_cannot_be_solved(scratch):
    model = scratch("m.pip", "Minimize\n x^2 - y^2\nBounds\n y <= 1\nEnd\n")
    done = run("check", model, scratch("a.sol", "y 1\n"), "--repair", "--json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["valid"], answer["repaired"]) == (1, True, None)
    assert "not convex" in answer["repair"]["reason"]


def test_an_integer_times_a_square_is_convex_once_the_integer_is_kept(scratch):
    model = scratch("m.pip", "Minimize\n n x^2 - x\nBounds\n n <= 3\nGeneral\n n\nEnd\n")
    repaired = optform.check(model, {"n": 2.000001, "x": 0.3}, repair=True).repaired
    assert repaired.variable_primal == {"n": 2, "x": mpq(1, 4)}


def test_a_row_that_qsopt_ex_had_to_rename(scratch):
    text = (
        "Minimize\n 3 x + 2 y\nSubject To\n 3 x + y >= 10\n c1: x + y <= 100\n x + 7 y >= 9\nEnd\n"
    )
    WRITERS["qsopt_ex"](model := Path(scratch("m.lp", text)), out := Path("answer"))
    assert optform.check(model, out).finding == "optimal"
