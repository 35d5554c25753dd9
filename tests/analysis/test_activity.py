"""The bounds of a product, held against every point of a small box."""

from itertools import product
from math import prod

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from optform.analysis.activity import running_products

ENDS = st.lists(st.integers(-3, 3), min_size=2, max_size=2).map(sorted)


@given(st.lists(ENDS, min_size=3, max_size=3), st.lists(st.integers(0, 2), max_size=7).map(sorted))
def test_running_products_are_tight(ends, factors):
    box = [(mpq(lower), mpq(upper)) for lower, upper in ends]
    points = list(product(*(range(lower, upper + 1) for lower, upper in ends)))
    values = [
        [prod(point[j] for j in factors[: count + 1]) for point in points]
        for count in range(len(factors))
    ]
    assert list(running_products(factors, box)) == [(min(each), max(each)) for each in values]
