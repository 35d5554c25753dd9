"""The server reads each version of a file once, and gives up on one that is outdated."""

import pytest

from optform.reading.reader import Reader
from optform.server.analysis import Analysis, Outdated

ROWS = "".join(f" c{i}: x{i} + y >= 1\n" for i in range(10_000))


@pytest.fixture
def readers(monkeypatch):
    """Each reader that has run."""
    found, run = [], Reader.run
    monkeypatch.setattr(Reader, "run", lambda self: (found.append(self), run(self)))
    return found


def test_findings_symbols_and_the_layout_come_from_one_parse(readers):
    file = Analysis("plan.lp", "Minimize\n x\nBounds\n x <= -1\nEnd\n")
    assert [finding.code for finding in file.findings] == ["M102"]
    assert [mention.line for mention in file.symbols.uses(("variable", "x"))] == [2, 4]
    assert (file.formatted(), len(readers)) == (file.text, 1)


def test_the_reading_of_an_outdated_version_ends_early(readers, monkeypatch):
    file = Analysis("plan.lp", f"Minimize\n y\nSubject To\n{ROWS}End\n")
    run = Reader.run  # the next change arrives once the reading has begun
    monkeypatch.setattr(Reader, "run", lambda self: (setattr(file, "outdated", True), run(self)))
    with pytest.raises(Outdated):
        _ = file.findings
    assert readers[0].parser.position < len(ROWS) / 2


def test_a_large_certificate_is_streamed_for_findings_and_parsed_for_symbols():
    head = "VER 1.0\nVAR 1 x\nINT 0\nOBJ min 0\nCON 1 1\nlow G 2 1 0 1\nRTP infeas\nSOL 0\n"
    steps = "".join(f"d{i} G 2 1 0 1 {{ lin 1 0 1 }} -1\n" for i in range(10_000))
    file = Analysis("big.vipr", f"{head}DER 10001\n{steps}bad G 2 1 7 1 {{ asm }} -1\n")
    streamed = file.findings
    assert [(finding.code, finding.span.line) for finding in streamed] == [("E107", 10_010)]
    assert len(file.symbols.uses(("row", 0))) == 10_001
    assert file.findings == streamed


def test_variables_and_the_objective_keep_their_hover_after_an_error():
    text = "VER 1.0 VAR 1 x INT 1 0 OBJ min 1 0 1 CON 1 1 lo G 1 1 0 1 RTP infeas SOL z DER 0"
    symbols = Analysis("bad.vipr", text).symbols
    assert symbols.describe(("objective", 0)) == "minimize x"
    assert symbols.describe(("variable", 0)) == "variable 0: x ≥ 1, integer"


def test_a_text_that_is_refused_whole_has_a_finding_and_no_symbols():
    file = Analysis("plan.nl", "g3 1 1 0\n 3 1 \x00 0 1\n")
    assert ([finding.code for finding in file.findings], file.symbols) == (["E109"], None)
