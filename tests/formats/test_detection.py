import pytest

import optform
from optform.diagnostics import Code, InputError
from optform.files.input import Input, open_input
from optform.loading.detection import by_content, by_suffix, detect
from support import CORPUS, FIXTURES, corpus, needs_corpus


def detected(name, text, format=None):
    return detect(Input.of_text(name, text), format).name


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("a.vipr", "vipr"),
        ("a.vipr_ori", "vipr"),
        ("A.PIP", "pip"),
        ("runs.lp/a.siqp.gz", "siqp"),
        ("a.smiqp.zst", "smiqp"),
        ("a.mps.bz2", "mps"),
        ("a.mof.json.XZ", "mof"),
    ],
)
def test_by_suffix(path, name):
    assert by_suffix(path).name == name


@pytest.mark.parametrize("path", ["a.dat", "a.gz", "a.json", "help", "a.lp.bak", "-"])
def test_a_name_that_says_nothing(path):
    assert by_suffix(path) is None


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("% Minimize\n\nVER 1.0\n", "vipr"),
        ("4 2 1 0\nu\n", "siqp"),
        ("4 2 1 0 0 1 U 1", "smiqp"),
        ("4 2 1 0 0 1\nl\n", "smiqp"),
        ("\\ NAME\nMAXIMIZE\n", "lp"),
        ("* min\nNAME a\nROWS\n", "mps"),
        ('{"version": {"major": 1}}', "mof"),
        ("/* plan */\nmax: 3x + 2y;\nc1: x + y <= 4;\n", "lpsolve"),
        ("* #variable= 1 #constraint= 0\nmin: +1 x1 ;\n", "opb"),
        ("min: +1 x1 -2 x2 ;\n+1 x1 +1 x2 >= 1 ;\n", "opb"),
        ("plan\nQCL\nminimize\n2\n", "qplib"),
        ("g3 1 1 0\n 2 1 1 0 0\n", "nl"),
        ("# a cone\nVER\n3\n\nOBJSENSE\nMIN\n", "cbf"),
        ('<?xml version="1.0"?>\n<osil>\n', "osil"),
        ("Variables x;\nEquations e;\ne.. x =g= 1;\n", "gams"),
    ],
)
def test_by_content(text, name):
    assert detected("model.txt", text) == name


@pytest.mark.parametrize("key", corpus("vipr/*valid/*", "lp/*", "mps/*"))
def test_content_and_suffix_agree_on_the_corpus(key):
    with open_input(CORPUS / key) as source:
        assert by_content(source.head) is by_suffix(key)


def test_a_given_format_outranks_the_suffix_and_that_the_content():
    assert detected("a.pip", "VER 1.0") == "pip"
    assert detected("a.pip", "VER 1.0", "siqp") == "siqp"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.vipr", " \n\n", "the file is empty"),
        ("a.txt", "Dear all,\n", "neither the file's name nor its content"),
        ("a.lp", "var x >= 0;\nminimize cost: x;\n", "MathProg model"),
        ("a.txt", "var x;\nminimize cost: x;\nsubto c: x >= 1;\n", "a ZIMPL model"),
        ("a.lp", "edge(1,2).\nreach(X) :- edge(1,X).\n", "Answer Set Programming"),
        ("a.dat", "param n := 3;\n", "AMPL or MathProg data"),
        ("a.dat", "3 2 5\n1 2 0.5\n", "a table of numbers"),
        ("a.lp", "version git-lfs/spec/v1\nsize 12\n", "a Git LFS pointer"),
    ],
)
def test_another_kind_of_file_is_named(name, text, said):
    with pytest.raises(InputError, match=said):
        detected(name, text)


@needs_corpus
def test_a_graph_is_not_taken_for_siqp():
    with pytest.raises(InputError, match="a table of numbers"):
        optform.read(CORPUS / "odd/not-siqp-kcluster.dat")


@pytest.mark.parametrize("rows", ["st.\n c: x >= 1", "Subject To\n c:-x >= 1"])
def test_an_lp_file_with_a_slip_in_its_first_word_is_no_stranger(rows):
    assert detected("a.lp", f"Minimze\n x\n{rows}\nEnd\n") == "lp"


def test_without_a_suffix_a_product_makes_it_pip_and_says_so(scratch):
    notes = []
    model = optform.read(scratch("model", "Minimize\n x y z\nEnd\n"), report=notes.append)
    assert model.degree == 3
    assert [note.code for note in notes] == [Code.UNKNOWN_FORMAT]


def test_without_a_suffix_a_linear_file_is_read_without_remark(scratch):
    notes = []
    model = optform.read(scratch("model", "Minimize\n x + y\nEnd\n"), report=notes.append)
    assert (model.names, notes) == (["x", "y"], [])


def test_an_unknown_format_name_lists_the_known():
    with pytest.raises(optform.CannotRunError, match="vipr"):
        optform.read(FIXTURES / "siqp/mixed.siqp", format="zimpl")
