import pytest
from click.shell_completion import BashComplete

from optform.cli import main


@pytest.mark.parametrize(
    ("words", "typed", "expected"),
    [
        ([], "con", ["convert"]),
        (["convert", "--to"], "s", ["siqp", "smiqp"]),
        (["rule"], "m102", ["M102"]),
        (["lint", "--select"], "M102,likely-t", ["M102,likely-typo"]),
    ],
)
def test_completion(words, typed, expected):
    shell = BashComplete(main, {}, "optform", "_OPTFORM_COMPLETE")
    assert [item.value for item in shell.get_completions(words, typed)] == expected
