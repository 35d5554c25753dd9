"""One slip in a clean file is found on its line, and several are found without a cascade."""

import re
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optform.formats.table import FORMATS
from optform.linter.linting import Request, lint_text

OPTIONS = Request().options_for("/")
WORDS = ["chairs", "tables", "stools", "desks", "shelves", "benches"]


def findings(text, format, options=OPTIONS):
    run = lint_text("model", text, FORMATS[format], options)
    return [(finding.line, finding.code.value) for finding in run.findings]


def algebraic(names, rng):
    def total():
        return " + ".join(f"{rng.randint(2, 9)}.5 {name}" for name in rng.sample(names, len(names)))

    rows = [f" row{i}: {total()} <= {rng.randint(10, 99)}" for i in range(rng.randint(3, 5))]
    bounds = [f" {name} <= {rng.randint(2, 9)}" for name in names]
    head = ["Maximize", f" gain: {total()}", "Subject To"]
    return [*head, *rows, "Bounds", *bounds, "General", f" {names[0]}", "End"]


def mps(names, rng):
    rows = ["wood", "time", "room"]
    entries = [f" {name} {row} {rng.randint(2, 9)}.5" for name in names for row in ["cost", *rows]]
    return [
        *["NAME shop", "ROWS", " N cost", *(f" G {row}" for row in rows), "COLUMNS", *entries],
        *["RHS", *(f" RHS {row} {rng.randint(2, 9)}.5" for row in rows)],
        *["BOUNDS", *(f" UP BND {name} {rng.randint(2, 9)}" for name in names), "ENDATA"],
    ]


def siqp(names, rng):
    n, value = len(names), lambda: f"{rng.randint(2, 9)}.5"
    return [
        *[f"{n} {n} 0 1", "u", " ".join("7" * n)],
        *["Q", f"{n}", *(f"{j} {j} {value()}" for j in range(n))],
        *["c", f"{n}", *(f"{j} {value()}" for j in range(n))],
        *["D", f"{n}", *(f"0 {j} {value()}" for j in range(n)), "e", "1", f"0 {value()}"],
    ]


def vipr(names, rng):
    n = len(names)
    ones = " ".join(f"{j} 1" for j in range(n))
    return [
        *["VER 1.0", f"VAR {n}", " ".join(names), "INT 0", "OBJ min", f"{n} {ones}"],
        *[f"CON {n} {n}", *(f"low{j} G {rng.randint(2, 9)}.5 1 {j} 1" for j in range(n))],
        *["RTP range 1 inf", "SOL 0", "DER 3"],
        *(f"step{k} G 1.5 OBJ {{ lin {n} {ones} }} -1" for k in range(3)),
    ]


class Slip(NamedTuple):
    """What is done to a line that has the pattern, and the codes that may report it."""

    pattern: str
    replacement: str
    codes: str


NAME = f"({'|'.join(WORDS)})"
NUMBERS = [Slip(r"(\d)\.5", r"\1,5", "S112"), Slip(r"(\d\.5)", r"−\1", "S111")]
ALGEBRAIC = [
    *NUMBERS,
    Slip(r"(:.*? )(\w)(\w)([a-z]+ \+)", r"\1\3\2\4", "S102"),
    Slip(rf"(:.*? ){NAME}", r"\1\2s", "S102"),
    Slip(r"^ ([a-z])([a-z]+)( <= \d)?$", r" \1\1\2\3", "S101"),
    Slip(r" \+ ", " ", "S103"),
    Slip(r" \+ \d\.5 ", " ", "S103"),
    Slip(rf"{NAME} \+", r"\1 + \1 +", "S104"),
    Slip(r"row\d", "gain", "S105"),
    Slip(r"^( \w+ <= \d)$", r"\1\1", "S106"),
    Slip(r"^(Maxi|Subj|Bou|Gen)\w", r"\1", "S108"),
    Slip(r"<=", "≤", "S111"),
    Slip(r"^( \w+ <=) (\d)$", r"\1 -\2", "M102"),
    Slip(r"(:.*<=) (\d+)", r"\1 -\2", "M104"),
    Slip(r"(:.*) <= \d+", r"\1", "E101"),
    Slip(r"<= \d+", "<= 4;", "E101"),
]
SLIPS = {
    "lp": ALGEBRAIC,
    "pip": ALGEBRAIC,
    "mps": [
        *NUMBERS,
        Slip(r"^ ([a-z])([a-z])([a-z]+ (cost|room))", r" \1\2\2\3", "S102"),
        Slip(r"(\w+ )(wood|time|room) ", r"\1\2x ", "E105 E108"),
        Slip(r"BND (\w+)", r"BND \1x", "S101"),
        Slip(r"^(COLU|BOU|ENDA)\w", r"\1", "S108"),
        Slip(r"^( [a-z]+ \w+) \d\.5$", r"\1", "E101"),
        Slip(r"\.5", ".S", "E101"),
        Slip(r"UP", "UO", "E101"),
    ],
    "siqp": [
        *NUMBERS,
        Slip(r"^(\d)$", r"1\1", "E106"),
        Slip(r"\d (\d\.5)$", r"9 \1", "E107"),
        Slip(r"^(\d \d) (\d\.5)$", r"\1-\2", "Q104"),
        Slip(r"\.5", ".S", "E101"),
    ],
    "vipr": [
        *NUMBERS,
        Slip(r"^(VAR|CON|DER) \d", r"\1 9", "E106"),
        Slip(r"lin \d", "lin 9", "E106"),
        Slip(r"1 \d 1$(?<=\.5 1 . 1)", "1 9 1", "E107"),
        Slip(r"(lin \d) 0", r"\1 99", "E107"),
        Slip(r" G ", " >= ", "E101"),
        Slip(r"lin", "lni", "E101 S108"),
    ],
}
WRITERS = {"lp": algebraic, "pip": algebraic, "mps": mps, "siqp": siqp, "vipr": vipr}


@pytest.mark.parametrize("format", SLIPS)
@given(data=st.data(), rng=st.randoms(use_true_random=True))
def test_one_slip_is_found_on_its_line_and_nowhere_else(format, data, rng):
    lines = WRITERS[format](rng.sample(WORDS, rng.randint(3, 6)), rng)
    assert findings("\n".join(lines), format) == []
    slip = data.draw(st.sampled_from(SLIPS[format]))
    place = rng.choice([k for k, line in enumerate(lines) if re.search(slip.pattern, line)])
    lines[place] = re.sub(slip.pattern, slip.replacement, lines[place], count=1)
    found = findings("\n".join(lines), format)
    assert any(line == place + 1 and code in slip.codes for line, code in found), (lines, found)
    # A pasted minus is read as a minus, which may make the model infeasible in earnest.
    assert {line for line, code in found if code != "M104"} <= {place + 1}, (lines, found)


SEVERAL = {
    "lp": """\
Maximize
 gain: 3 x + 2 y + 4 chairs
Subject To
 c1: x + y chairs <= 4         !S103
 c2: x + 3 y + chiars <= 6     !S102
 c3: 2,5 x + chairs >= 1       !S112
 c2: x + chairs <= 8           !S105
 c5: x + y <=                  !E101
 c6: x − y <= 3                !S111
 c7: x + chairs + x <= 9       !S104
Bonds                          !S108
 y <= -1                       !M102
 xx <= 3                       !S101
End
 c8: x >= 1                    !S109
""",
    "pip": """\
Minimize
 cost: x^2 + 2 x * y + z
Subject to
 c1: x * y + z >= 1
 c2: x^1.5 + z <= 4            !E101
 c3: x + y + Z <= 7            !S102
 c4: x + z >= y                !E101
 c5: x ≥ 0                     !S111
Bounds
 3 <= z <= 2                   !M102
End
""",
    "mps": """\
NAME feed
ROWS
 N cost
 G need
 X room                        !E101
COLUMS                         !S108
 hay cost 2 need 1,5           !S112
 hay room 1
 oats cost 3 need              !E101
 oats room 1
RHS
 RHS need 40 rom 10            !E108
BOUNDS
 UP BND hay 3
 UP BND oast 3                 !S101
ENDATA
""",
    "siqp": """\
3 3 0 1
u
4 4 4
Q
3                              !E106
0 0 1
1 1 2
c
3
0 1,5                          !S112
1-2                            !Q104
7 1                            !E107
D
2
0 0 1
0 0 2                          !S107
e
1
0 5
""",
    "vipr": """\
VER 1.0
VAR 2 x y
INT 0
OBJ min 1 0 1
CON 3 2
a G 0,5 1 0 1                  !S112
b G 0 1 5 1                    !E107
c G 1 3 0 1 1 1                !E106
RTP range 0 inf
SOL 0
DER 3                          !E106
d G 0 OBJ { lim 1 0 1 } -1     !E101
e G 0 OBJ { lin 1 0 1 } -1
""",
}


def marked(text):
    """The text without its marks, and the findings that they stand for."""
    lines = enumerate(text.split("\n"), 1)
    return re.sub(r" +!\w+", "", text), [(n, line[-4:]) for n, line in lines if "!" in line]


@pytest.mark.parametrize("format", SEVERAL)
def test_each_independent_mistake_is_reported_once(format):
    text, expected = marked(SEVERAL[format])
    assert findings(text, format) == expected


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("lp", "min\n x\nst\n c: x <= -2\nbounds\n x >= -5; !E101\nend"),
        ("lp", "min\n x\nst\n c: x + y >= 2\nbounds\n x >= -oo !E101\n x <= -1\nend"),
        ("lp", "min\n cost\nst\n a: cost + costs >= 1\n b: costs >= !E101\nend"),
        ("lp", "max\n x + y\nst\n c: x - y <= 4\nbounds\n Y <= 3 !S101\nend"),
        ("lp", "max\n x + y\nst\n c: x + yy <= 4 !S102\n d: x - y <= 1\nend"),
        ("lp", "min\n x + y\nst\n c: 2 (x + y) >= 1 !S102\nend"),
        ("mps", "ROWS\n N z\n G r\nCOLUMNS\n x z 1 r !E101\nRHS\n B r 4\nENDATA"),
        ("mps", "ROWS\n N z\n G r\nCOLUMNS\n x z 1 r 1\n RHS r 4 !S108\nENDATA"),
    ],
)
def test_what_follows_from_a_mistake_is_not_reported(format, text):
    text, expected = marked(text)
    assert findings(text, format) == expected


def with_names(usual, odd):
    return f"min\n {usual} + w\nst\n a: {usual} + w >= 1\n b: {odd} + w >= 1\nend"


@pytest.mark.parametrize(
    "pair",
    ["y Y", "y yy", "y у", "y y/3", "y y,", "x1 xl", "x1 X1", "x1 x_1", "hay hya", "steel stel"],
)
def test_a_typo_is_found_in_short_names_too(pair):
    assert findings(with_names(*pair.split()), "lp") == [(5, "S102")]


@pytest.mark.parametrize(
    "pair", ["x y", "x1 x2", "x1 x11", "x1 y1", "x_a x_b", "x x1", "min_x mix_x", "f(1,2) f(2,1)"]
)
def test_names_that_differ_on_purpose_are_left_alone(pair):
    assert findings(with_names(*pair.split()), "lp") == []


def test_two_short_names_without_their_operator():
    assert findings(with_names("x", "xw"), "pip") == [(5, "S103")]


def test_a_silenced_typo_explains_nothing():
    text = "max\n x + y\nst\n c: x + yy <= 4 \\ optform: ignore[S102]\n d: x - y <= 1\nend"
    assert findings(text, "lp") == [(2, "M105")]
