"""A sum that is seen in parts gives the same findings and the same layout as a whole one."""

import pytest

import optform
from optform.formats.algebraic import long_sums
from optform.linter.source import Source

TERMS = " ".join(f"{'+-'[k % 2]} {k}.5 x{k}" + "\n" * (k % 4 == 0) for k in range(30))
SQUARES = " ".join(f"+ 2 x{k} ^2" for k in range(30))
ROWS = f"st\n a: {TERMS} + 1e-10 x3 >= 1\n b: x1 + x2 <= 3\n\n c: {TERMS} + xx + X7 <= 4 \\ last\n"
TEXTS = {
    "rows.lp": f"min\n cost: {TERMS} \\ more\n + 7 + x1\n{ROWS}bounds\n x1 <= 2\nend\n",
    "rows.pip": f"min\n {TERMS} + x1 x2\n{ROWS}end\n",
    "squares.lp": f"min\n x + [ {SQUARES} + x0 ^2 ] / 2\nst\n q: x + [ {SQUARES} ] <= 1\nend\n",
    "open-ended.lp": f"min\n x\n{ROWS}",
    "broken.lp": f"min\n {TERMS}\n{ROWS} d: x1 >= x2\n e: {TERMS} + x1 >= 0\nend\n",
}


def results(path):
    found = optform.lint(path, select="ALL", for_solver="gurobi")
    return found, "broken" in path or optform.fmt(path, check=True).text


@pytest.mark.parametrize("name", TEXTS)
def test_parts_make_no_difference(name, scratch, monkeypatch):
    whole = results(scratch(name, TEXTS[name]))
    kinds, record = set(), Source.record
    monkeypatch.setattr(long_sums, "LONG_SUM", 100)
    monkeypatch.setattr(long_sums, "TOKENS_AT_A_TIME", 10)
    monkeypatch.setattr(Source, "record", lambda self, r: (kinds.add(r.data), record(self, r)))
    assert results(name) == whole
    assert long_sums.MORE in kinds
