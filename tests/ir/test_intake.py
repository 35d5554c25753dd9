from fractions import Fraction

import pytest

import optform
from optform import Constraint, Model, Polynomial, Variable
from support import FIXTURES

EXAMPLES = FIXTURES / "examples"
USES = {
    "write": lambda model, folder: optform.write(model, folder / "out.lp"),
    "diff": lambda model, folder: optform.diff(model, EXAMPLES / "plan.lp"),
    "solve": lambda model, folder: optform.solve(model),
    "check": lambda model, folder: optform.check(model, EXAMPLES / "plan.sol"),
    "verify": lambda model, folder: optform.verify(EXAMPLES / "knapsack.vipr", model=model),
}


def model_with(side, index=0):
    row = Constraint("third", Polynomial({index: 3}), lower=side)
    return Model([Variable("x")], Polynomial({0: 1}), constraints=[row])


@pytest.mark.parametrize("use", USES)
def test_a_float_is_refused(use, tmp_path):
    with pytest.raises(TypeError, match="float"):
        USES[use](model_with(0.1), tmp_path)


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("index", [-1, 1])
def test_a_stray_index_is_refused(use, index, tmp_path):
    with pytest.raises(ValueError, match="no variable"):
        USES[use](model_with(1, index), tmp_path)


@pytest.mark.parametrize("side", [1, Fraction(1, 7)])
def test_integers_and_fractions_stay_exact(side, tmp_path):
    model, proof = model_with(side), tmp_path / "proof.vipr"
    assert optform.solve(model, certificate=proof).objective_value == Fraction(side, 3)
    assert optform.verify(proof, model=model).valid
