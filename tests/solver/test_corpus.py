"""Real models give their recorded answers, with proof."""

import shutil
import subprocess
import sys

import pytest
from gmpy2 import mpq

import optform
from solver.oracle import after, proved
from support import ANSWERS, CORPUS, FIXTURES, corpus, needs_corpus

STATUSES = {"optimal": "OPTIMAL", "infeasible": "INFEASIBLE", "unbounded": "DUAL_INFEASIBLE"}
QUADRATIC = ("2821", "qjh", "qptestnw", "qpunbounded", "quad", "column-only-in-bounds")

PROGRAMS = corpus("lp/*", "mps/*", where=lambda answer: answer.get("integers") == 0)
SMALL = corpus("lp/*", "mps/*", where=lambda answer: answer.get("small"))
WRITTEN = corpus("writers/*", "reports/*", where=lambda answer: "status" in answer)


def linear(keys):
    return [key for key in keys if not any(word in key for word in QUADRATIC)]


def assert_accepted_by_viprchk(certificate):
    if shutil.which("viprchk") and certificate.exists():
        done = subprocess.run(["viprchk", certificate], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


def assert_recorded(key, folder):
    answer, result = ANSWERS[key], proved(CORPUS / key, folder)
    assert result.termination_status == STATUSES[answer["status"]]
    if "exact" in answer:
        assert result.objective_value == mpq(answer["exact"])
    elif "optimum" in answer:
        assert float(result.objective_value) == pytest.approx(answer["optimum"], abs=1e-8)
    assert_accepted_by_viprchk(folder / "proof.vipr")


@pytest.mark.parametrize("key", linear(PROGRAMS))
def test_linear_programs(key, tmp_path):
    pytest.importorskip("highspy", reason="highspy is not installed")
    assert_recorded(key, tmp_path)


@pytest.mark.parametrize("key", [*SMALL, *linear(WRITTEN), *corpus("siqp/qp_e.dat")])
def test_small_models(key, tmp_path):
    assert_recorded(key, tmp_path)


@needs_corpus
def test_the_model_on_which_exact_scip_is_wrong(tmp_path):
    result = proved(CORPUS / "vipr/models/scip-wrong-optimum.lp", tmp_path)
    assert (result.termination_status, result.objective_value) == ("OPTIMAL", 87)


@pytest.mark.parametrize("key", corpus("mps/adlittle.mps", "mps/woodinfe.mps", "mps/box1.mps"))
def test_without_highspy(key, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert_recorded(key, tmp_path)


@pytest.mark.parametrize("key", corpus("mps/stair.mps"))
def test_without_flint(key, tmp_path, monkeypatch):
    pytest.importorskip("highspy", reason="highspy is not installed")
    monkeypatch.setitem(sys.modules, "flint", None)
    assert_recorded(key, tmp_path)


@pytest.mark.parametrize("key", corpus("mps/e226.mps"))
def test_a_large_model_names_the_missing_extra(key, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    notes = []
    optform.solve(FIXTURES / "solve/plan.lp", report=notes.append)
    assert notes == []
    optform.solve(CORPUS / key, time_limit=0, report=notes.append)
    assert ["`optform[solve]`" in note.message for note in notes] == [True]


@pytest.mark.parametrize("key", corpus("mps/e226.mps"))
def test_highs_stops_when_told_to(key, tmp_path):
    pytest.importorskip("highspy", reason="highspy is not installed")
    assert proved(CORPUS / key, tmp_path, stop=after(2)).interrupted
    stop = after(2)

    def interrupt():
        if stop():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optform.solve(CORPUS / key, stop=interrupt)


@pytest.mark.parametrize("key", corpus("mps/lseu.mps", "mps/bell5.mps"))
def test_a_search_that_is_stopped_proves_its_range(key, tmp_path):
    result, optimum = proved(CORPUS / key, tmp_path, stop=after(1500)), ANSWERS[key]["optimum"]
    assert result.termination_status == "TIME_LIMIT"
    assert result.objective_bound < optimum <= (result.objective_value or optimum) + 0.001
    assert_accepted_by_viprchk(tmp_path / "proof.vipr")
