"""Whatever goes wrong while a command writes, the target is as it was and nothing is left behind."""

import gzip
import os
import resource
import shutil
import signal
import stat
import subprocess
import sys

import pytest

from support import FIXTURES, run

OLD = "Minimize\n   old −  x\nEnd\n"
# Each command, and the file that it replaces.
WRITERS = {
    "convert": (["convert", "plan.lp", "out.mps", "--map", "out.map"], "out.mps"),
    "convert-compressed": (["convert", "knapsack.vipr", "out.vipr.gz"], "out.vipr.gz"),
    "fmt": (["fmt", "untidy.lp"], "untidy.lp"),
    "lint-fix": (["lint", "--fix", "pasted.lp"], "pasted.lp"),
    "complete": (["complete", "knapsack.vipr", "out.vipr"], "out.vipr"),
    "trim": (["trim", "knapsack.vipr", "out.vipr"], "out.vipr"),
    "report": (["report", "knapsack.vipr", "out.html"], "out.html"),
    "solve": (["solve", "plan.lp", "--certificate", "out.vipr"], "out.vipr"),
}
each_writer = pytest.mark.parametrize(("arguments", "target"), WRITERS.values(), ids=WRITERS)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = shutil.copytree(FIXTURES / "examples", tmp_path / "work")
    for _, target in WRITERS.values():
        (folder / target).write_text(
            OLD.replace("−", "-") if target == "untidy.lp" else OLD, encoding="utf-8"
        )
    monkeypatch.chdir(folder)
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def start(arguments, prelude="", **options):
    script = f"import os, sys\n{prelude}\nfrom optform.cli import main\nmain(sys.argv[1:])"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-B", "-c", script, *arguments], **pipes | options)


def has_unnamed_files(folder):
    try:
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
    except (AttributeError, OSError):
        return False
    return True


@each_writer
def test_a_kill_once_all_is_written(folder, arguments, target):
    if not has_unnamed_files(folder):
        pytest.skip("this file system has no unnamed files, so SIGKILL leaves the temporary one")
    before = contents(folder)
    process = start(arguments, "os.fsync = lambda _: os.kill(os.getpid(), 9)")
    process.communicate()
    assert process.returncode == -signal.SIGKILL
    assert contents(folder) == before


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_cleans_up_where_files_must_have_names(folder, number, status):
    before = contents(folder)
    prelude = (
        f"vars(os).pop('O_TMPFILE', 0); os.fsync = lambda _: os.kill(os.getpid(), {int(number)})"
    )
    process = start(WRITERS["convert"][0], prelude)
    assert process.communicate() == (b"", b"")
    assert process.returncode == status
    assert contents(folder) == before


def test_a_kill_midway_through_a_stream(folder):
    if not has_unnamed_files(folder):
        pytest.skip("this file system has no unnamed files, so SIGKILL leaves the temporary one")
    before = contents(folder)
    process = start(["convert", "-", "out.vipr"], stdin=subprocess.PIPE)
    head = (folder / "knapsack.vipr").read_text().partition("DER")[0]
    # The pipe holds far less, so when this returns, most of it has been read and written.
    process.stdin.write((head + "DER 999999\n" + "a L 0 1 0 1 { asm } -1\n" * 200_000).encode())
    process.kill()
    process.communicate()
    assert contents(folder) == before


@each_writer
def test_a_full_disk(folder, arguments, target, tmp_path, monkeypatch):
    before = contents(folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    process = start(
        arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (12, 12))
    )
    _, errors = process.communicate()
    assert process.returncode == 2
    assert b"file-error" in errors
    assert b"Traceback" not in errors
    assert contents(folder) == before


@each_writer
def test_a_file_keeps_its_mode_and_a_link_stays_one(folder, arguments, target):
    real = folder.parent / "real"
    shutil.move(target, real)
    os.symlink(real, target)
    real.chmod(0o640)
    old = real.read_bytes()
    assert run(*arguments).exit_code in (0, 1)
    assert os.path.islink(target)
    assert real.read_bytes() != old
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    "arguments",
    [
        ["convert", "plan.lp", "-", "--to", "pip"],
        ["show", "plan.lp"],
        ["lint", "slips.lp"],
        ["rule"],
        ["fmt", "--diff", "untidy.lp"],
        ["diff", "plan.lp", "short.lp"],
        ["verify", "."],
        ["trim", "knapsack.vipr", "-"],
        ["report", "knapsack.vipr", "-"],
        ["solve", "plan.lp"],
        ["--help"],
        ["--version"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_closed_pipe_ends_quietly(folder, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(arguments, stdout=writer)
    os.close(writer)
    _, errors = process.communicate()
    assert process.returncode == 2
    assert not any(
        word in errors.lower() for word in (b"traceback", b"error", b"pipe", b"exception")
    )


@pytest.mark.parametrize(
    ("command", "suffix", "start_of_text"),
    [
        ("show", "lp", "Minimize\n obj: "),
        ("show", "mps", "NAME x\nROWS\n N "),
        ("show", "siqp", "1 1 0 0\nu\n"),
        ("show", "mof.json", '{"variables": "'),
        ("lint", "pip", "Minimize\n obj: "),
        ("fmt", "lp", "Minimize\n obj: "),
        ("verify", "vipr", "VER 1.0\nVAR 1\n"),
    ],
)
def test_an_endless_word_is_refused_before_it_is_unpacked(scratch, command, suffix, start_of_text):
    """The file holds 4 GB, and ends in damage that only a reader of it all would meet."""
    data = (
        gzip.compress(start_of_text.encode())
        + gzip.compress(b"7" * 2**24) * 256
        + b"\x1f\x8b damaged"
    )
    result = run(command, scratch(f"endless.{suffix}.gz", data))
    assert result.exit_code in (1, 2)
    assert "a word is longer than" in result.output


@pytest.mark.parametrize(
    "arguments",
    [
        ["report", "knapsack.vipr", "wrong.vipr"],
        ["trim", "knapsack.vipr", "plan.lp"],
        ["complete", "knapsack.vipr", "twice.mps"],
        ["solve", "plan.lp", "--certificate", "short.lp"],
        ["convert", "plan.lp", "out.mps", "--map", "boxes.pip"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_file_named_as_another_format_is_not_replaced(folder, arguments):
    before = contents(folder)
    result = run(*arguments)
    assert result.exit_code == 2
    assert "is named as" in result.stderr
    assert contents(folder) == before
