"""Ten times the text takes about ten times as long, also where it is all on one line."""

import time

import pytest

import optform
from support import FIXTURES, needs_compiled, run


def repeated(piece, count):
    return "".join(piece.replace("@", str(k + 1)) for k in range(count))


def seconds_to_lint(path):
    start = time.process_time()
    optform.lint(path)
    return time.process_time() - start


@needs_compiled
@pytest.mark.parametrize(
    ("name", "frame", "piece"),
    [
        ("a.lp", "max: x1;\nc: {0} >= 3 y {0};\n", "+2 x@ "),
        ("a.lp", "max: x;\nc: x + y <= 4;\n{0}\n", "int x;" + " " * 1000),
        ("a.lp", "max: x;\nc: x {0} <= 4;\n", "+ free" + " " * 1000),
        ("a.opb", "min: {0};\n", "+1 * x@" + " " * 50),
        ("a.gms", "Variables x;\n{0}", "* a comment\n" * 3 + "x@ ?\n"),
        ("a.opb", "{0}", "+1 x@\n" * 3),
        ("a.opb", "min: +1 x1 +1 x2 +1 x3 ;\n+1 x1 +1 x2 +1 x3 +1 x{0} >= 1 ;\n", "@"),
        ("a.vipr", "VER 1.0\nVAR 2\nx {0}\nINT 0\nOBJ min 0\n", "y@  "),
        ("a.lp", "Minimize\n x\nSubject To\n c: x{0}>=1\nEnd\n", "+2x(@)" * 5),
    ],
    ids=[
        "both sides",
        "declarations",
        "keywords",
        "stars",
        "no statement ends",
        "no row ends",
        "a long index",
        "more names than counted",
        "no blanks",
    ],
)
def test_lint_takes_linear_time(name, frame, piece, scratch):
    _, short, long = (
        seconds_to_lint(scratch(name, frame.format(repeated(piece, count))))
        for count in (10, 500, 8000)
    )
    assert long < 3 * 16 * short


@pytest.mark.parametrize("mark", "#*%=-/0 ")
@pytest.mark.parametrize("name", ["a.lp", "a", "a.dat"])
def test_a_banner_does_not_stall_detection(name, mark, scratch):
    path = scratch(name, mark * 100_000 + "\nMinimize\n x\nEnd\n!")
    start = time.process_time()
    assert run("lint", path).exit_code in (1, 2)
    assert time.process_time() - start < 5


def test_a_banner_of_hashes_is_a_finding(scratch):
    path = scratch("a.lp", "#" * 72 + "\nMaximize\n 2 y\nSubject To\n c: y + z <= 1\nEnd\n")
    done = run("lint", "--skip-foreign", path)
    assert done.exit_code == 1
    assert "a.lp:1:1: error E101 syntax-error: `#` does not start a comment" in done.output


@pytest.mark.parametrize("sample", sorted((FIXTURES / "foreign").iterdir()), ids=lambda p: p.name)
def test_the_hook_passes_over_another_tool_s_file(sample, scratch):
    assert run("lint", "--skip-foreign", scratch("a.lp", sample.read_text())).exit_code == 0
