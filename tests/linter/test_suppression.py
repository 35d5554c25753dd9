"""Comments that turn rules off."""

import pytest

import optform

LP = "{}\nmin\n x + y\nst\n{}\n a: x + y {}\n  + x >= 1 {}\n b: y + y >= 1\nend\n"
MPS = "ROWS\n N z\n{}\n N spare {}\n N other\nCOLUMNS\n x z 1\nENDATA\n"
VIPR = """VER 1.0 VAR 1 x INT 0 OBJ min 1 0 1 CON 1 1 low G 2 1 0 1 RTP range 2 inf SOL 0 DER 3
{}
a G 0 OBJ {{ lin 1 0 1 }} -1 {}
b G 1 OBJ {{ lin 1 0 1 }} -1
c G 2 OBJ {{ lin 1 0 1 }} -1
"""


def lines(path, **options):
    return [finding.line for finding in optform.lint(path, **options)]


def one_of(places, place, comment):
    return [comment if k == place else "" for k in range(places)]


@pytest.mark.parametrize("place", [1, 2, 3])
@pytest.mark.parametrize("suffix", ["lp", "pip"])
def test_a_comment_covers_all_lines_of_one_row_before_and_after_fmt(suffix, place, scratch):
    path = scratch(f"m.{suffix}", LP.format(*one_of(4, place, r"\ optform: ignore[S104]")))
    assert lines(path) == [8]
    optform.fmt(path)
    assert [finding.span.text.split()[0] for finding in optform.lint(path)] == ["b:"]


@pytest.mark.parametrize(
    ("directive", "left"),
    [
        ("ignore-file", []),
        ("ignore-file[S104]", []),
        ("ignore-file[M102, repeated-term] as agreed", []),
        ("ignore-file[slips]", []),
        ("ignore-file[S105]", [7, 8]),
        ("ignore-file[S1044]", [7, 8]),
        ("ignore-file[S105", [7, 8]),
        ("ignore[S104]", [7, 8]),
        ("ignored", [7, 8]),
    ],
)
def test_directives_at_the_top(directive, left, scratch):
    assert lines(scratch("m.lp", LP.format(f"\\ optform: {directive}", "", "", ""))) == left


@pytest.mark.parametrize("comments", [("* optform: ignore", ""), ("", "$ optform: ignore[S113]")])
def test_in_mps(comments, scratch):
    assert lines(scratch("m.mps", MPS.format(*comments))) == [5]


@pytest.mark.parametrize("padding", [0, 300_000], ids=["held", "streamed"])
@pytest.mark.parametrize("place", [0, 1])
def test_in_vipr(place, padding, scratch):
    text = VIPR.format(*one_of(2, place, "% optform: ignore[V107]")) + "\n" * padding
    assert lines(scratch("m.vipr", text), select="V107") == [4]


def test_an_unreadable_file_cannot_be_passed_as_clean(scratch):
    path = scratch("m.lp", "\\ optform: ignore-file\nmin\n x\nst\n c: x >= y\nend\n")
    assert lines(path, ignore="ALL") == [5]
