"""The PIP reader, where it differs from LP's."""

import pytest

import optform
import peers
from optform.diagnostics import Code
from readers import algebraic, both_ways, domain, fixture, fixtures, row_text, sum_text
from support import FIXTURES, run


def read(text):
    model, said = both_ways("pip", text)
    assert said == []
    return model


@pytest.mark.parametrize(
    ("row", "meaning"),
    [
        ("x y^2 z * x >= 1", "1 x^2 y^2 z in [1, inf]"),
        ("-2 x + y x +4 x y == 30", "-2 x, 5 x y in [30, 30]"),
        ("2*x^2*y-3<1e1", "2 x^2 y in [-inf, 13]"),
        ("x ^ 3 + x^1 + 2 y^0 => 1", "1 x, 1 x^3 in [-1, inf]"),
        ("x y - y x = 0", " in [0, 0]"),
        ("x; y; >= 1", "1 x y in [1, inf]"),
        ("bin x >= 1", "1 x bin in [1, inf]"),
        ("x end + max >= 1", "1 max, 1 x end in [1, inf]"),
        ("a!#$%&?@_ x(1,2) >= 1", "1 a!#$%&?@_ x(1,2) in [1, inf]"),
    ],
)
def test_a_row(row, meaning):
    assert row_text(read(algebraic(row))) == meaning


@pytest.mark.parametrize("start", ["Maximize", "max", "MAXIMUM", "Maximise"])
@pytest.mark.parametrize("rows", ["Subject to", "such that", "st", "st.", "S.T."])
def test_the_spellings_of_the_first_headers(start, rows):
    model = read(f"{start}\n x\n{rows}\n x <= 1\nend")
    assert (model.maximize, row_text(model)) == (True, "1 x in [-inf, 1]")


@pytest.mark.parametrize(
    ("tail", "values"),
    [
        *((f"{word}; x", "integer [0, inf]") for word in ["General", "Generals", "Gen", "Integer"]),
        *((f"{word}; x", "integer [0, 1]") for word in ["Binary", "Binaries", "Bin"]),
        ("Bound; x free", "[-inf, inf]"),
        ("Bounds; x >= 2", "[2, inf]"),
        ("Bounds; x = 2", "[2, 2]"),
        ("Bounds; x", "[0, inf]"),
        ("Bounds; x <= -1", "[0, -1]"),
        ("Bounds; -Infinity <= x <= +inf", "[-inf, inf]"),
        ("Binary; y; General; x; Bounds; x <= 1e20", "integer [0, inf]"),
    ],
)
def test_a_domain(tail, values):
    assert domain(read(algebraic(tail=tail))) == values


def test_all_that_is_wider_than_the_definition():
    model = read(fixture("pip/lenient.pip")[1])
    assert (sum_text(model, model.objective), model.constant) == ("-1/10 z(1), 2 x^2 y", -3)
    assert [row_text(model, i) for i in (0, 1)] == ["1 x y in [-1, 3]", "1 w, 1 x^2 v in [3, inf]"]


def test_scip_finds_the_optimum_of_the_model_that_we_read(tmp_path):
    optform.convert(FIXTURES / "pip/box.pip", tmp_path / "box.pip", report=lambda _: None)
    assert peers.scip(tmp_path / "box.pip") == pytest.approx(26, abs=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "Minimize\n x\n bin\n x\nSubject to\n x + bin >= 1\nEnd\n",
        "Minimize\n x + end\n end\nEnd\n",
    ],
)
def test_a_line_that_is_a_header_or_a_factor_is_refused(text):
    assert (3, "ambiguous-keyword") in both_ways("pip", text).places


@pytest.mark.parametrize("row", ["x^999999999 >= 1", "1e999999999 x >= 1", "x >= 1e-999999999"])
def test_a_huge_exponent_is_past_a_limit(row):
    model, (error,) = both_ways("pip", algebraic(row))
    assert (model, error.code, error.line) == (None, Code.LIMIT_EXCEEDED, 4)


@pytest.mark.parametrize("name", fixtures("errors", "pip"))
def test_an_error_message(name, snapshot, monkeypatch):
    monkeypatch.chdir(FIXTURES)
    result = run("show", name)
    assert (result.exit_code, result.stderr) == (1, snapshot)


def test_a_label_is_not_multiplied_into_an_open_row():
    text = algebraic("a: x y; b: x >= z; c: x +; d: x^y <= 1")
    assert [line for line, _ in both_ways("pip", text, recover=True).places] == [4, 5, 6, 7]
