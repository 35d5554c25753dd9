import itertools
import math

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from optform.analysis.activity import activity, reach
from optform.ir.model import Variable
from optform.ir.polynomial import Polynomial, monomial_of, product_of

values = st.integers(-4, 4).map(mpq)
points = st.lists(values, min_size=3, max_size=3)
monomials = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3)), max_size=3).map(monomial_of)
term_lists = st.lists(st.tuples(monomials, values), max_size=6)
polynomials = term_lists.map(lambda terms: Polynomial.collect(terms)[0])


def test_a_monomial_has_one_form():
    assert monomial_of([(2, 1), (0, 1), (2, 2), (1, 0)]) == ((0, 1), (2, 3))
    assert product_of(1, 0) == product_of(0, 1) == ((0, 1), (1, 1))
    assert product_of(1, 1) == ((1, 2),)


@given(term_lists, points)
def test_collecting_keeps_the_value_and_no_zero(terms, point):
    polynomial, constant = Polynomial.collect(terms)
    expected = sum(c * math.prod(point[j] ** k for j, k in monomial) for monomial, c in terms)
    assert polynomial.at(point) + constant == expected
    assert all(polynomial.coefficients())


@given(polynomials, points, st.permutations(range(3)))
def test_scaling_and_renumbering(polynomial, point, order):
    moved = [point[order.index(j)] for j in range(3)]
    assert polynomial.scaled(mpq(-2, 3)).renumbered(order).at(moved) == (
        polynomial.at(point) * mpq(-2, 3)
    )


def test_the_matrix_shares_a_product_between_its_triangles():
    form = Polynomial({0: mpq(9)}, {product_of(0, 1): mpq(3), product_of(1, 1): mpq(5)})
    assert sorted(form.matrix_entries()) == [(0, 1, mpq(3, 2)), (1, 0, mpq(3, 2)), (1, 1, 5)]
    assert (form.degree, len(form), Polynomial().degree) == (2, 3, 0)


ends = st.tuples(st.none() | st.integers(-2, 1), st.none() | st.integers(-1, 2)).filter(
    lambda pair: None in pair or pair[0] <= pair[1]
)


@given(polynomials, st.lists(ends, min_size=3, max_size=3))
def test_the_activity_holds_every_value(polynomial, intervals):
    box = [tuple(None if end is None else mpq(end) for end in pair) for pair in intervals]
    grids = [range(-3 if a is None else a, 4 if b is None else b + 1) for a, b in intervals]
    found = [polynomial.at(point) for point in itertools.product(*grids)]
    least, most = activity(polynomial, box)
    assert least is None or least <= min(found)
    assert most is None or most >= max(found)


def test_a_linear_activity_is_tight():
    box = [(mpq(1), mpq(2)), (mpq(-1), None)]
    assert activity(Polynomial({0: mpq(3), 1: mpq(-1)}), box) == (None, 7)


def test_a_variables_reach_follows_its_type():
    assert reach(Variable("x", mpq(1, 2), mpq(7, 2), integer=True)) == (1, 3)
    assert reach(Variable("x", mpq(2), mpq(5), semicontinuous=True)) == (0, 5)
