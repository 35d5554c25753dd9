"""Choosing an engine, and what holds with either: `lin incomplete`, pipes and full disks."""

import gzip
import os
import tempfile
import threading

import pytest

import optform
from engines import ENGINES, contents
from optform import kernel
from support import FIXTURES, run

WEAK = (FIXTURES / "vipr/weak.vipr").read_text()

# x ≥ 1/2 is an integer, and x + y = 3.
HEAD = """VER 1.1 VAR 2 x y INT 1 0 OBJ min 1 0 1
CON 2 1  lower G 1/2 1 0 1  link E 3 2 0 1 1 1
RTP range {} inf SOL 0 DER 3
whole G 1 OBJ {{ rnd 1 0 1 }} -1
never L 0 OBJ {{ asm }} -1
"""
INCOMPLETE = {
    "constraints-alone": ("L 5/2 1 1 1", "", True),
    "a-listed-row": ("L 2 1 1 1", "2", True),
    "a-row-listed-twice": ("L 2 1 1 1", "2 2 0", True),
    "a-row-not-listed": ("L 2 1 1 1", "", False),
    "by-a-hair": (f"L 1.{'9' * 60} 1 1 1", "2", False),
    "unbounded": ("G 0 1 1 1", "2", False),
    "an-equation": ("E 6 2 0 2 1 2", "2", True),
    "a-false-equation": ("E 7 2 0 2 1 2", "", False),
    "an-equation-from-an-inequality": ("E 1 OBJ", "2", False),
    "anything-from-an-absurdity": ("L -9 1 1 1", "3", True),
    "an-equation-from-an-absurdity": ("E 9 1 1 1", "3", True),
    "no-left-side": ("G 0 0", "", True),
    "a-false-absurdity": ("G 1 0", "2", False),
    "itself": ("G 9 OBJ", "4", False),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("row", "listed", "holds"), INCOMPLETE.values(), ids=INCOMPLETE)
def test_an_incomplete_step(row, listed, holds, engine, scratch):
    text = HEAD.format(1) + f"open {row} {{ lin incomplete {listed} }} -1\n"
    verdict = optform.verify(scratch("a.vipr", text), engine=engine)
    assert (verdict.valid, verdict.engine) == (holds, engine)
    if holds:
        optform.complete("a.vipr", "b.vipr", engine=engine)
        assert hasattr(contents("b.vipr").derivations[2].reason, "multipliers")
    else:
        assert verdict.error.constraint == "open"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("listed", "valid"), [("2", True), ("2 1", False)])
def test_an_incomplete_step_assumes_all_that_it_lists(listed, valid, engine, scratch):
    text = f"""VER 1.1 VAR 2 x y INT 0 OBJ min 2 0 1 1 1 CON 1 0 sum G 2 2 0 2 1 2
    RTP range 1 inf SOL 0 DER 3
    unused L 9 1 0 1 {{ asm }} -1
    known G 0 0 {{ lin 0 }} -1
    open G 1 OBJ {{ lin incomplete {listed} }} -1"""
    assert optform.verify(scratch("a.vipr", text), engine=engine).valid is valid


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
@pytest.mark.parametrize("engine", ENGINES)
def test_a_named_pipe(engine, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[WEAK], daemon=True).start()
    verdict = optform.verify(pipe, engine=engine)
    assert (verdict.valid, verdict.engine) == (True, engine)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("arguments", ["verify a.vipr.gz", "complete a.vipr -", "trim a.vipr -"])
def test_no_room_for_a_temporary_file(arguments, scratch, monkeypatch):
    scratch("a.vipr", WEAK)
    scratch("a.vipr.gz", gzip.compress(WEAK.encode()))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda dir=None: open("/dev/full", "r+b"))  # noqa: SIM115
    result = run(*arguments.split())
    assert result.exit_code == 2
    assert "cannot write a temporary file" in result.output


def test_without_the_kernel_the_reference_runs(scratch, monkeypatch):
    monkeypatch.setattr(kernel, "available", lambda: False)
    verdict = optform.verify(scratch("a.vipr", WEAK))
    assert (verdict.valid, verdict.engine) == (True, "reference")
    assert "engine: reference" in run("--version").stdout
    result = run("verify", "--engine", "fast", "a.vipr")
    assert result.exit_code == 2
    assert "was not compiled" in result.stdout


def test_an_unknown_engine(scratch):
    assert optform.verify(scratch("a.vipr", WEAK), engine="third").valid is None


PROOF = "VER 1.0 VAR 1 x INT 0 OBJ min 1 0 1 CON 1 0 c G 1 1 0 1 RTP range 1 inf SOL 0 DER 1\n"


def outcomes_in_every_way(scratch, text):
    """Whether a text is valid, plain and compressed, by each engine."""
    paths = scratch("p.vipr", text.encode()), scratch("p.vipr.gz", gzip.compress(text.encode(), 1))
    return {optform.verify(p, engine=e).valid for p in paths for e in (None, "reference")}


@pytest.mark.parametrize("marks", [1, 2, 3])
@pytest.mark.parametrize("name", ["d", ""])
def test_byte_order_marks_give_one_verdict(scratch, marks, name):
    text = "\ufeff" * marks + PROOF + f"{name} G 1 OBJ {{ lin 1 0 1 }} -1\n"
    assert outcomes_in_every_way(scratch, text) == {marks == 1 and name == "d"}


@pytest.mark.parametrize("filling", ["x", "x ", "%"])
@pytest.mark.parametrize(
    "shape", ["{c}\n{p}d {row}", "{p}{c}\nd {row}", "{p}d {c}\n{row}", "{p}d {row} {c}"]
)
def test_a_comment_may_be_of_any_length(scratch, shape, filling):
    text = shape.format(c="%" + filling * 4_000_000, p=PROOF, row="G 1 OBJ { lin 1 0 1 } -1")
    assert outcomes_in_every_way(scratch, text) == {True}
