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
