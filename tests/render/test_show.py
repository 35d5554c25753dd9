"""`optform show`: the text, the LaTeX and the JSON."""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from gmpy2 import mpq
from rich.console import Console

import optform
from optform.cli import main
from optform.ir.model import Constraint, Model, SosSet, Variable
from optform.ir.polynomial import Polynomial
from optform.render.statistics import statistics_of
from optform.render.summary import Summary

FIXTURES = Path(__file__).parents[2] / "fixtures" / "mof"
CERTIFICATE = """\
VER 1.0
VAR 2
x y
INT 2
0 1
OBJ max
2 0 1 1 1
CON 3 2
x_low G 0 1 0 1
y_low G 0 1 1 1
cap L 3 2 0 2 1 2
RTP range 1 1
SOL 1
best 1 0 1
DER 2
half L 3/2 OBJ { lin 1 2 1/2 } -1
whole L 1 OBJ { rnd 1 3 1 } -1
"""
ODD_NAMES = [
    "[bold red]x[/]",
    ":smile:",
    "\x1b[31mred",
    "two\nlines",
    "7",
    r"\input{x}",
    "#$%&_{}~^",
    '<a|b>--"!`',
    "größe_α_量",
]


def summary(model):
    return Summary("plan.lp", "lp", model, statistics_of(model))


def odd_model():
    body = Polynomial(dict.fromkeys(range(len(ODD_NAMES)), mpq(1)), {((6, 12),): mpq(-1, 3)})
    return Model(
        [Variable(name) for name in ODD_NAMES],
        body,
        mpq(1, 10**9),
        constraints=[
            *(Constraint(name, Polynomial({0: mpq(2)}), mpq(1)) for name in ODD_NAMES),
            Constraint("a_label_that_is_too_wide_to_align", Polynomial(), lazy=True),
        ],
        sos_sets=[SosSet("", 2, {})],
        name="100%\n\\end",
    )


def large_model(size=100):
    variables = [Variable(f"x{j}", mpq(0), mpq(j + 2), integer=True) for j in range(size)]
    everything = Polynomial({j: mpq(j + 1) for j in range(size)})
    rows = [Constraint(f"c{j}", Polynomial({j: mpq(1)}), mpq(1)) for j in range(size)]
    return Model(variables, everything, mpq(3**110), constraints=rows)


def run(*arguments, **options):
    return CliRunner(**options).invoke(main, ["show", *arguments])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    (tmp_path / "proof.vipr").write_text(CERTIFICATE)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["workshop.mof.json", "cubic.mof.json", "proof.vipr"])
@pytest.mark.parametrize("form", ["text", "latex", "json"])
def test_the_command(name, form, snapshot):
    result = run(name, *([] if form == "text" else [f"--{form}"]))
    assert (result.exit_code, result.stderr) == (0, "")
    assert (json.loads(result.stdout) if form == "json" else result.stdout) == snapshot


def test_the_api_gives_what_the_command_prints():
    shown = optform.show("proof.vipr")
    assert run("proof.vipr").stdout == f"{shown}\n"
    assert run("proof.vipr", "--latex").stdout == f"{shown.to_latex()}\n"
    assert json.loads(run("proof.vipr", "--json").stdout) == shown.to_json()


def test_models_and_certificates_have_the_same_keys():
    assert optform.show("proof.vipr").to_json().keys() == summary(Model()).to_json().keys()


def test_a_false_claim_is_shown_as_unchecked():
    Path("proof.vipr").write_text(CERTIFICATE.replace("range 1 1", "range 9 9"))
    result = run("proof.vipr")
    assert result.exit_code == 0
    assert "the maximum is 9" in result.stdout
    assert "does not check the claim" in result.stdout


def test_a_malformed_proof_gets_the_readers_error():
    Path("proof.vipr").write_text(CERTIFICATE.replace("rnd", "guess"))
    result = run("proof.vipr")
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith("proof.vipr:17:")


def test_two_forms_at_once_are_refused():
    assert run("proof.vipr", "--json", "--latex").exit_code == 2


LINEAR, SQUARE, CUBE = Polynomial({0: mpq(1)}), *(Polynomial({}, {((0, n),): 1}) for n in (2, 3))


@pytest.mark.parametrize(
    ("objective", "row", "traits", "expected"),
    [
        (LINEAR, LINEAR, {}, "LP"),
        (LINEAR, LINEAR, {"integer": True}, "MILP"),
        (LINEAR, LINEAR, {"semicontinuous": True}, "MILP"),
        (SQUARE, LINEAR, {}, "QP"),
        (SQUARE, LINEAR, {"integer": True}, "MIQP"),
        (SQUARE, SQUARE, {}, "QCP"),
        (LINEAR, SQUARE, {"integer": True}, "MIQCP"),
        (LINEAR, CUBE, {"integer": True}, "polynomial"),
    ],
)
def test_the_problem_class(objective, row, traits, expected):
    model = Model([Variable("x", **traits)], objective, constraints=[Constraint("", row, mpq(1))])
    assert summary(model).to_json()["class"] == expected


def test_a_large_model_is_shortened(snapshot):
    assert str(summary(large_model())) == snapshot


def test_in_full_nothing_is_left_out():
    text = str(summary(large_model()).in_full())
    body = text.partition("\n\n")[2]
    assert all(part in body for part in ("100 x99", "c99:", "x99 ≤ 101", str(3**110)))
    assert not any(mark in body for mark in ("…", "≈", "shortened"))
    assert max(map(len, text.split("\n"))) <= 100


def test_the_all_option_lifts_the_shortening():
    names = [{"name": f"x{j}"} for j in range(50)]
    old = json.loads(Path("cubic.mof.json").read_text())
    Path("wide.mof.json").write_text(json.dumps(old | {"variables": old["variables"] + names}))
    assert "(30 more)" in run("wide.mof.json").stdout
    assert "x49" in run("wide.mof.json", "--all").stdout


def test_odd_names(snapshot):
    shown = summary(odd_model())
    assert str(shown) == snapshot(name="text")
    assert shown.to_latex() == snapshot(name="latex")


def test_rich_takes_names_as_text():
    shown, out = summary(odd_model()), io.StringIO()
    Console(file=out, width=100, color_system=None).print(shown)
    assert out.getvalue() == f"{shown}\n"
    assert all(name in out.getvalue() for name in ("[bold red]x[/]", ":smile:", r"\x1b[31mred"))


def test_a_narrow_terminal_loses_nothing():
    shown, out = optform.show("workshop.mof.json"), io.StringIO()
    Console(file=out, width=30, color_system=None).print(shown)
    assert "".join(out.getvalue().split()) == "".join(str(shown).split())
    assert max(map(len, out.getvalue().split("\n"))) <= 30


def test_a_stream_without_the_signs_gets_ascii():
    text = run("workshop.mof.json", charset="latin-1").stdout
    assert text.isascii()
    assert "tables^2 + 0.3 chairs stock <= 64" in text


@pytest.mark.skipif(sys.platform == "win32", reason="there are no pseudo-terminals")
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(no_color, coloured):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "optform", "show", "cubic.mof.json"]
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
    subprocess.run(command, stdout=terminal, env=environment, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as stream:
        assert (b"\x1b[" in stream.read(4096)) is coloured


def test_rich_is_not_imported_for_a_pipe():
    command = [sys.executable, "-X", "importtime", "-m", "optform", "show", "cubic.mof.json"]
    result = subprocess.run(command, capture_output=True, check=True)
    assert b" rich" not in result.stderr
    assert b"\x1b" not in result.stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles():
    summaries = [
        *map(optform.show, ["workshop.mof.json", "cubic.mof.json", "proof.vipr"]),
        *map(summary, [Model(), odd_model(), large_model()]),
        summary(large_model()).in_full(),
    ]
    body = "\n\n".join(shown.to_latex() for shown in summaries)
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    Path("all.tex").write_text(f"{start}\n{body}\n\\end{{document}}\n", "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout
