"""Writing a proof by hand: every fault at once, what a message offers, the steps, and the editor."""

import json

import pytest

import optform
from optform import kernel
from optform.proof import while_typing
from optform.server.analysis import Analysis
from support import CORPUS, FIXTURES, corpus, run

PATH = FIXTURES / "vipr" / "pairs.vipr"
TEXT = PATH.read_text()
ENGINES = ["reference", "fast"] if kernel.available() else ["reference"]
SLIPS = {
    "wrong row": ("lin 2 4 3 2 -1", "lin 2 4 3 1 -1"),
    "needs rounding": ("rnd 1 2 1/3", "lin 1 2 1/3"),
    "one sign": ("lin 2 4 3 2 -1", "lin 2 4 3 2 1"),
    "every sign": ("lin 2 4 3 2 -1", "lin 2 4 -3 2 1"),
    "sense": ("rounded L 1 OBJ { rnd 1 2 1/3", "rounded G 5/3 OBJ { lin 1 2 1/3"),
    "order of a split": ("uns 6 3 5 4", "uns 3 6 4 5"),
}


def slipped(*changes):
    text = TEXT
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize("slip", SLIPS)
def test_what_a_failed_step_says(slip, scratch, snapshot):
    path = scratch("p.vipr", slipped(SLIPS[slip]))
    (text,) = {run("verify", path, "--engine", engine).stdout for engine in ENGINES}
    assert text == snapshot


@pytest.mark.parametrize("engine", ENGINES)
def test_keep_going_reports_each_fault_once(engine, scratch):
    solutions = "SOL 1\none 1 1 1", "SOL 3\nbig 1 0 2\none 1 1 1\nhalf 1 0 1/2"
    path = scratch("p.vipr", slipped(solutions, SLIPS["wrong row"], SLIPS["needs rounding"]))
    done = run("verify", path, "--keep-going", "--json", "--engine", engine)
    answer, first = json.loads(done.stdout), json.loads(run("verify", path, "--json").stdout)
    assert [e["constraint"] for e in answer["errors"]] == ["big", "half", "too_many", "rounded"]
    assert (done.exit_code, answer["errors"][:1]) == (1, first["errors"])
    assert {**answer, "errors": None} == {**first, "errors": None}


def test_nothing_that_rests_on_a_faulty_step_is_proved(scratch):
    path = scratch("p.vipr", slipped(SLIPS["needs rounding"], ("range 1 1", "range 0 0")))
    verdict = optform.verify(path, keep_going=True)
    assert [error.code.value for error in verdict.errors] == ["F101", "F103"]
    assert (verdict.valid, verdict.proved) == (False, None)
    assert "  proved:" not in run("verify", path, "--keep-going").stdout


def test_keep_going_ends_where_the_text_cannot_be_read(scratch):
    path = scratch("p.vipr", slipped(SLIPS["wrong row"], ("uns 6 3 5 4 } -1", "uns 6")))
    assert [error.code.value[0] for error in optform.verify(path, keep_going=True).errors] == [
        "F",
        "E",
    ]


@pytest.mark.parametrize("key", corpus("vipr/invalid/*", "vipr/incomplete/*.vipr"))
def test_keep_going_never_changes_a_verdict(key):
    plain, every = (optform.verify(CORPUS / key, keep_going=flag) for flag in (False, True))
    assert (plain.valid, plain.error, plain.proved) == (every.valid, every.error, every.proved)
    assert len({(error.code, error.span) for error in every.errors}) == len(every.errors)


@pytest.mark.parametrize("name", ["pairs.vipr", "weak.vipr"])
@pytest.mark.parametrize("form", [[], ["--latex"]], ids=["text", "latex"])
def test_the_steps_as_mathematics(name, form, monkeypatch, snapshot):
    monkeypatch.chdir(PATH.parent)
    assert run("show", name, "--steps", *form).stdout == snapshot


def test_the_steps_as_json():
    row = json.loads(run("show", PATH, "--steps", "--json").stdout)["rows"][5]
    assert (row["text"], row["cites"], row["multipliers"]) == ("0 ≥ 1", [4, 2], ["3", "-1"])


def test_a_model_has_no_steps():
    done = run("show", FIXTURES / "solve" / "plan.lp", "--steps")
    assert done.exit_code == 2 and "only a certificate has steps" in done.stderr


def test_the_editor_shows_faulty_steps_while_the_proof_is_unfinished(monkeypatch):
    text = slipped(SLIPS["wrong row"], SLIPS["needs rounding"]).removesuffix(" 5 4 } -1\n")
    found = Analysis("p.vipr", text).findings
    assert [f.line for f in found if f.code.value == "F101"] == [19, 20] and len(found) == 3
    assert Analysis("p.vipr", TEXT).findings == []
    monkeypatch.setattr(while_typing, "LARGEST", 100)
    assert len(Analysis("p.vipr", text).findings) == 1


EXAMPLE = (FIXTURES / "examples" / "knapsack.vipr").read_text()


def with_steps(*steps, text=EXAMPLE):
    return text.replace("DER 2", f"DER {2 + len(steps)}") + "".join(f"{s} -1\n" for s in steps)


@pytest.mark.parametrize(("cutoff", "faulty"), [(11, ["best"]), (12, ["best", "cut"])])
def test_a_sol_step_is_not_blamed_for_an_infeasible_solution(cutoff, faulty, scratch):
    text = with_steps(f"cut G {cutoff} OBJ {{ sol }}").replace("0 2  1 1\n", "0 2  1 2\n")
    errors = optform.verify(scratch("p.vipr", text), keep_going=True).to_json()["errors"]
    assert [error["constraint"] for error in errors] == faulty


def test_a_cited_row_that_is_faulty_is_marked(scratch):
    path = scratch("p.vipr", EXAMPLE.replace("items L 3", "items G 3"))
    first, second, *_ = optform.verify(path, keep_going=True).errors
    assert "faulty itself" not in str(first)
    assert "`items`: x + y ≥ 3 (faulty itself)" in str(second)


def test_rounding_is_not_offered_for_a_false_local_bound(scratch):
    path = scratch("p.vipr", with_steps("w L 7 2 0 2 1 2 { lin weak { 1 U 0 1 1 } 1 3 1 }"))
    assert optform.verify(path).error.help == "it would hold as plain `lin`, without any bounds"


def test_keep_going_says_when_it_could_not_go_on(scratch):
    for text, said in (EXAMPLE.replace("L 3  2  0 1", "L 3  2  7 1"), True), (EXAMPLE, False):
        done = run("verify", scratch("p.vipr", text), "--keep-going")
        assert ("there may be more faults" in done.stdout) is said


def test_long_names_stay_apart(scratch):
    north, south = (f"{'shipment_' * 6}{side}{'_by_rail' * 5}" for side in ("north", "south"))
    path = scratch(
        "p.vipr", EXAMPLE.replace("\nx y\n", f"\n{north} {south}\n").replace("rnd", "lin")
    )
    for command in ["verify"], ["show", "--steps"]:
        text = run(*command, path).stdout
        assert "…north…" in text and "…south…" in text and north not in text
    assert north in json.loads(run("show", path, "--steps", "--json").stdout)["rows"][0]["text"]
