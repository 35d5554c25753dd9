import pytest
from gmpy2 import mpq

import optform
import peers
from optform.diagnostics import ignore
from support import FIXTURES

SOURCE = FIXTURES / "mps" / "blanks-in-names.mps"


def test_strict_keeps_blanks_in_fixed_mps_and_says_who_refuses_them(tmp_path):
    target = tmp_path / "out.mps"
    written = optform.convert(SOURCE, target, strict=True, report=ignore)
    assert optform.read(target) == optform.read(SOURCE)
    assert any("CPLEX refuses" in note.message for note in written.notes)


@pytest.mark.parametrize("solver", [peers.highs, peers.cbc])
def test_solvers_read_it(solver, tmp_path):
    model = optform.read(SOURCE)
    del model.constraints[1]  # It is quadratic.
    optform.write(model, tmp_path / "out.mps", strict=True, report=ignore)
    assert solver(tmp_path / "out.mps") == pytest.approx(12)


def test_otherwise_they_are_renamed(tmp_path):
    written = optform.convert(SOURCE, tmp_path / "out.mps", report=ignore)
    assert not any(" " in name for name in written.model.names)


def test_a_number_too_long_for_its_columns_is_refused(tmp_path):
    model = optform.read(SOURCE)
    model.objective.linear[0] = mpq(123456789012345, 1000)
    with pytest.raises(optform.InputError, match="cannot spell"):
        optform.write(model, tmp_path / "out.mps", strict=True)
