"""What holds for LP, PIP and MPS alike: above all, that they read the same compiled and on Lark."""

import codecs
import gzip
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optform
from optform.diagnostics import Severity
from optform.formats.dialects import SOLVERS
from optform.formats.reading import Numbers
from optform.formats.streams import open_input
from optform.ir.numbers import DEFAULT_LIMITS
from readers import GOOD, READERS, attempt, both_ways, fixture, fixtures
from support import ANSWERS, CORPUS, corpus

FAULTY = fixtures("errors", *READERS)
OPTIONS = st.fixed_dictionaries(
    {"recover": st.booleans(), "dialect": st.none() | st.sampled_from(list(SOLVERS))}
)


def words(text):
    return text.split()


NAMES = words("x y z w1 " * 12 + "e1 inf nan free bin end st Bonds x[1,2] (a RHS $r PWLOBJ")
NUMBERS = words("1 2 3.5 0.25 " * 6 + "0 .5 7. 1e2 1E-2 1/3 1/0 1D3 1e20 1e30 inf 1,5")
JUNK = [
    *NAMES[-17:],
    *NUMBERS[-16:],
    *words("+ - * ^ ^2 [ ] / <= >= = < -> : c: \\ ; − ≤ $ S1:: Bounds General End Subject"),
    *words("N L UP FR BV S1 'MARKER' 'INTORG' ROWS COLUMNS RANGES BOUNDS QUADOBJ OBJSENSE ENDATA"),
    *["", " ", "\t", "\n", "\n\n", "\xa0", "\n*"],
]


def algebraic_text(dice, format):
    """A model that is mostly plain, with some oddities."""
    pick = dice.choice

    def term(most):
        factors = [pick(NAMES) + pick(["", "", "", "^2", " ^2", "^0"][: 6 if most > 1 else 1])]
        factors += [pick(NAMES) for _ in range(dice.randrange(most))]
        number = pick(["", "", f"{pick(NUMBERS)} ", f"{pick(NUMBERS)} "])
        return number + pick([" ", " * ", "*"]).join(factors) if dice.randrange(12) else "4"

    def terms(make):
        signs = [" + ", " - "] * 6 + [" +", " -", "\n + ", " + -", "+", " \\ note\n - "]
        return pick(["", "", "- "]) + make() + "".join(pick(signs) + make() for _ in some())

    def total(half):
        text = terms(lambda: term(3 if format == "pip" else 1))
        if format == "pip" or dice.randrange(4):
            return text
        inside = terms(lambda: pick(["", "2 "]) + pick(NAMES) + pick([" ^2", "^ 2", " * y", " z"]))
        return f"{text} {pick('++-')} [ {inside} ]{half}{pick(['', ' + z'])}"

    def side():
        return pick(["", "", "-", "+"]) + pick(NUMBERS)

    def bound():
        name = pick(NAMES)
        forms = [f"{side()} <= {name} <= {side()}", f"{side()} <= {name}", f"{name} free"]
        return pick([*forms, f"{name} {pick(['<=', '>=', '='])} {side()}"])

    def some():
        return range(dice.randrange(4))

    senses = [" <= ", " >= ", " = "] * 3 + ["<", " => ", "\n == "]
    lines = [pick(["Minimize", "max"]), pick(["", " obj: "]) + total(" / 2"), "Subject To"]
    lines += [f" {pick(['', 'c: ', 'end:'])}{total('')}{pick(senses)}{side()}" for _ in some()]
    lines += ["Bounds", *(f" {bound()}" for _ in some())]
    lines += [pick(["General", "Binary", "Integers"]), " ".join(pick(NAMES) for _ in some())]
    return "\n".join([*lines, "End\n"])


def mps_text(dice, format):
    pick = dice.choice
    rows = dice.sample(["a", "b", "c", "d", "e", "f", "$r", "1"], 5)
    columns = dice.sample(sorted(set(NAMES)), 4)

    def value():
        return pick(["", "", "-", "+"]) + pick(NUMBERS[:24] if dice.randrange(4) else NUMBERS)

    def entries(name):
        used, lines = dice.sample(["cost", *rows], dice.randrange(5)), []
        used += [] if dice.randrange(10) else used[:1]
        while used:
            pairs = [f"{used.pop()} {value()}" for _ in used[: pick([1, 2])]]
            lines.append(
                " ".join([pick(["", " "]) + name, *pairs]) + pick([""] * 9 + [" $ x", "\n"])
            )
        return lines

    lines = ["NAME", "ROWS", " N cost", *(f" {pick('LLGGEEN')} {row}" for row in rows), "COLUMNS"]
    for column in columns + ([] if dice.randrange(8) else columns[:1]):
        lines += [
            pick(["* note", " M 'MARKER' 'INTORG'", " M 'MARKER' 'INTEND'"]),
            *entries(column),
        ]
    lines += ["RHS", *entries(pick(["R", ""])), "RANGES", *entries("R")[:1], "BOUNDS"]
    for _ in range(dice.randrange(5)):
        kind = pick(["UP", "UP", "LO", "FX", "LI", "UI", "SC", "MI", "PL", "FR", "BV"])
        number = "" if kind in ("MI", "PL", "FR", "BV") else value()
        lines.append(f" {kind} B {pick(columns)} {number}")
    lines += [pick(["QUADOBJ", "QMATRIX", f"QCMATRIX {rows[0]}"])]
    lines += [f" {pick(columns)} {pick(columns)} {value()}" for _ in range(dice.randrange(3))]
    return "\n".join([*lines, "ENDATA\n"])


def generated(dice, format):
    return (mps_text if format == "mps" else algebraic_text)(dice, format)


def mutated(dice, text):
    """The text with a few words or lines dropped, doubled, replaced or put in."""
    for _ in range(dice.randrange(1, 4)):
        parts = re.split(dice.choice([r"(\s+)", r"(\s+)", r"(?<=\n)", r"\b"]), text)
        place = dice.randrange(len(parts))
        old, new = parts[place], dice.choice(JUNK)
        parts[place] = dice.choice(["", new, f"{old} {new} ", old + new, old + dice.choice(parts)])
        text = "".join(parts)
    return text


def check(format, text, options):
    """Both ways agree, and each remark has a place in the file and some advice."""
    for found in both_ways(format, text, **options).diagnostics:
        assert 1 <= found.line <= text.count("\n") + 1
        assert found.span.column >= 1
        assert found.help


DICE = st.randoms(use_true_random=True)


@pytest.mark.parametrize("format", READERS)
@settings(max_examples=400)
@given(DICE, OPTIONS)
def test_both_ways_agree_on_generated_files(format, dice, options):
    check(format, generated(dice, format), options)


@pytest.mark.parametrize("format", READERS)
@settings(max_examples=400)
@given(DICE, OPTIONS)
def test_both_ways_agree_on_mutated_files(format, dice, options):
    texts = [generated(dice, format), fixture(dice.choice(fixtures(format, format)))[1]]
    check(format, mutated(dice, dice.choice(texts)), options)


@pytest.mark.parametrize("format", ["lp", "pip"])
def test_a_long_sum(format):
    """Long enough for the parser to pause in it, and to fill the cache of numbers."""
    terms = [f"{'+-'[i % 2]} {i}.{i:07} x{i % 4500}" for i in range(5000)]
    square = "+ [ 2 x1 ^2 ] / 2" if format == "lp" else "+ x1^2"
    text = f"Minimize\n {' '.join(terms)} {square} + 3\nEnd\n"
    model = both_ways(format, text).model
    assert (len(model.objective), model.constant) == (4501, 3)
    assert model.objective.linear[2] == Fraction("2.0000002") + Fraction("4502.0004502")


@settings(max_examples=300)
@given(st.lists(st.from_regex(r"0{0,3}[0-9]{1,19}(\.0{0,9}[0-9]{0,12})?([eE][+-]?[0-9]{1,3})?", fullmatch=True)))
def test_numbers_are_exact(spellings):
    terms = " ".join(f"- {number} x{j} + {number} y{j}" for j, number in enumerate(spellings))
    linear = both_ways("lp", f"min\n {terms}\nend").model.objective.linear
    exact = [sign * Fraction(number) for number in spellings for sign in (-1, 1)]
    assert [linear.get(j, 0) for j in range(len(exact))] == exact


@pytest.mark.parametrize("name", FAULTY)
def test_one_mistake_is_one_error_when_recovering(name):
    strict, recovering = (both_ways(*fixture(name), recover=on) for on in (False, True))
    assert recovering.diagnostics == strict.diagnostics
    assert [found.severity for found in strict.diagnostics] == [Severity.ERROR]


@pytest.mark.parametrize(
    ("name", "header"),
    [
        *(("lp/logic.lp", header) for header in ("Minimize", "Subject To", "SOS")),
        *(
            ("mps/logic.mps", header)
            for header in ("ROWS", "COLUMNS", "BOUNDS", "SOS", "INDICATORS")
        ),
        ("mps/bakery.mps", "COLUMNS"),
        ("mps/quadratic.mps", "QUADOBJ"),
    ],
)
def test_a_lost_header_is_one_error_where_it_belongs(name, header):
    format, text = fixture(name)
    line = text.splitlines().index(header) + 1
    outcome = both_ways(format, text.replace(f"{header}\n", "", 1), recover=True)
    assert outcome.places == [(line, "syntax-error")]


SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "blank-lines": lambda text: text.replace("\n", "\n \n\n").encode(),
    "trailing-blanks": lambda text: text.replace("\n", " \t \n").encode(),
    "no-last-newline": lambda text: text.rstrip().encode(),
    "control-z": lambda text: f"{text}\x1a".encode(),
    "tabs": lambda text: re.sub(" +", "\t", text).encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "unindented": lambda text: re.sub("(?m)^ +", "", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
KEEPS_COLUMNS = [way for way in SAVED if way not in ("tabs", "unindented")]


@pytest.mark.parametrize("name", GOOD)
def test_a_file_reads_the_same_however_it_was_saved(name, scratch):
    format, text = fixture(name)
    clean = both_ways(format, text).model
    for way in KEEPS_COLUMNS if "blanks-in-names" in name else SAVED:
        with open_input(scratch(f"{way}.{format}", SAVED[way](text))) as source:
            assert both_ways(format, source.text()) == (clean, []), way
        assert optform.read(f"{way}.{format}") == clean, way


MALFORMED = {
    "odd/1448.lp": 1,
    "odd/1449a.lp": 1,
    "odd/1449b.lp": 1,
    "odd/comment.mps": 7,
    "odd/garbage.lp": 2,
    "odd/garbage.mps": 2,
    "odd/nan0.mps": 8,
    "odd/qjh_quadobj_qmatrix.mps": 18,
    "odd/warnings.mps": 12,
}


@pytest.mark.parametrize("key", corpus("**/*.lp", "**/*.pip", "**/*.mps"))
def test_the_corpus_both_ways(key):
    answer, format = ANSWERS.get(key, {}), key.rpartition(".")[2]
    with open_input(CORPUS / key) as source:
        text = source.text()
    model, said = both_ways(format, text)
    if line := answer.get("refused_at") or MALFORMED.get(key):
        assert (model, said[-1].line) == (None, line)
        assert said[-1] in both_ways(format, text, recover=True).diagnostics
        return
    integers = sum(variable.integer for variable in model.variables)
    counts = len(model.variables), len(model.constraints), integers
    for field, count in zip(["variables", "constraints", "integers"], counts, strict=True):
        assert answer.get(field, count) == count
    if "warns_at" in answer:
        assert [found.line for found in said] == [answer["warns_at"]]
