"""What the commands must not assume about their terminal, their reader, or themselves."""

import json
import os
import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

from optform.cli import main
from optform.formats.streams import Input
from support import FIXTURES, run

EXAMPLES = FIXTURES / "examples"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    "command",
    ["lint slips.lp", "show boxes.pip", "solve short.lp", "verify wrong.vipr", "rule A108"],
)
def test_a_narrow_encoding_gets_ascii_for_our_symbols(command, encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    arguments = [sys.executable, "-m", "optform", *command.split()]
    done = subprocess.run(arguments, cwd=EXAMPLES, env=environment, capture_output=True)
    assert done.stdout and not re.search(rb"\\[ux][0-9a-f]{2}", done.stdout + done.stderr)


def test_sarif_has_what_github_requires(scratch):
    files = [scratch("empty.lp", ""), EXAMPLES / "slips.lp"]
    (log,) = json.loads(run("lint", "--output-format", "sarif", *files).stdout)["runs"]
    for rule in log["tool"]["driver"]["rules"]:
        assert 0 < len(rule["fullDescription"]["text"]) <= 1024 and rule["help"]["text"]
    regions = [result["locations"][0]["physicalLocation"]["region"] for result in log["results"]]
    assert [len(region) for region in regions] == [4, 4, 4]


@pytest.mark.parametrize(
    ("command", "goes_on"),
    [
        ("lint bad.lp good.lp", "S110"),
        ("fmt bad.lp good.lp", "reformatted good.lp"),
        ("verify --jobs 1 bad.lp good.vipr", "good.vipr: valid"),
        ("convert bad.lp out.mps", ""),
    ],
)
def test_an_internal_error_names_its_file_and_the_others_are_done(
    scratch, monkeypatch, command, goes_on
):
    for name in ("bad.lp", "good.lp"):
        scratch(name, "min\n x\n")
    scratch("good.vipr", (EXAMPLES / "knapsack.vipr").read_text())
    start = Input.__init__
    monkeypatch.setattr(
        Input,
        "__init__",
        lambda self, name, *more: 1 // (name != "bad.lp") and start(self, name, *more),
    )
    result = CliRunner().invoke(main, command.split(), env={"OPTFORM_TRACEBACK": None})
    assert "bad.lp: error X104 internal-error: ZeroDivisionError" in result.output
    assert (result.exit_code, goes_on in result.output) == (2, True)
