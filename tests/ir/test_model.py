"""Models, claims and their notation."""

import pytest
from gmpy2 import mpq

from optform import plain_text as notation
from optform.ir.certificate import (
    Claim,
    Cutoff,
    Incomplete,
    LocalBound,
    Row,
    Sense,
    Unsplit,
    WeakCombination,
    references,
)
from optform.ir.model import Constraint, Indicator, Model, SosSet, Variable
from optform.ir.polynomial import Polynomial

X = Polynomial({0: mpq(1)})


def test_a_negative_factor_swaps_a_constraints_sides():
    row = Constraint("c", X, mpq(1), None, Indicator(1, True), lazy=True)
    assert row.scaled(mpq(-2)) == Constraint(
        "c", Polynomial({0: mpq(-2)}), None, mpq(-2), Indicator(1, True), lazy=True
    )


def test_lines_take_no_part_in_equality():
    assert Variable("x", upper_line=3) == Variable("x")
    assert Constraint("c", X, line=3) == Constraint("c", X)
    assert Claim(line=3) == Claim()


def test_indicators_and_sos_sets_use_variables():
    model = Model(
        [Variable(name) for name in "abcde"],
        constraints=[Constraint("", X, mpq(0), indicator=Indicator(1, False))],
        sos_sets=[SosSet("s", 2, {2: mpq(9), 3: mpq(1)})],
    )
    assert model.used_variables() == {0, 1, 2, 3}
    assert model.sos_sets[0].members == [3, 2]
    assert notation.constraint_text(model.constraints[0], model.names) == "b = 0 ⇒ a ≥ 0"


def test_a_negative_factor_swaps_a_claims_ends():
    assert Claim(False, mpq(1), None).mapped(mpq(-2), mpq(10)) == Claim(False, None, mpq(8))
    assert Claim(True).mapped(mpq(-2), mpq(10)) == Claim(True)


def test_a_reason_names_every_row_that_it_cites():
    weak = WeakCombination({4: mpq(0)}, [LocalBound(Sense.AT_MOST, 9, 7, mpq(1))])
    reasons = [weak, Unsplit(1, 2, 3, 4), Incomplete([5]), Cutoff()]
    assert [references(reason) for reason in reasons] == [[4, 7], [1, 2, 3, 4], [5], []]


@pytest.mark.parametrize(
    ("lower", "upper", "maximize", "text"),
    [
        (2, 2, False, "the minimum is 2"),
        (1, 2, True, "the maximum is between 1 and 2"),
        (5, None, False, "no solution is better than 5; there may be no solution at all"),
        (None, 5, True, "no solution is better than 5; there may be no solution at all"),
        (5, None, True, "there is a solution with an objective value of at least 5"),
        (None, 5, False, "there is a solution with an objective value of at most 5"),
    ],
)
def test_a_claim_says_no_more_than_it_means(lower, upper, maximize, text):
    ends = (None if end is None else mpq(end) for end in (lower, upper))
    assert notation.claim_text(Claim(False, *ends), maximize) == text


def test_rows_are_written_as_on_paper():
    row = Row({2: mpq(1, 3), 0: mpq(-1), 1: mpq(5, 2)}, Sense.AT_MOST, mpq(3))
    assert notation.row_text(row, "xyz") == "-x + 2.5 y + 1/3 z ≤ 3"
    assert notation.row_text(row, "xyz", most=1) == "-x + … (2 more) ≤ 3"
    assert notation.row_text(Row({}, Sense.AT_LEAST, mpq(1)), "") == "0 ≥ 1"
