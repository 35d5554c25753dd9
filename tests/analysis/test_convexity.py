import itertools
import math

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from optform.analysis.convexity import negative_direction

SIZE = range(4)
squares = st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), min_size=4, max_size=4)


def direction_of(matrix):
    return negative_direction((i, j, mpq(matrix[i][j])) for i in SIZE for j in SIZE if matrix[i][j])


def minor(matrix, rows):
    return sum(
        (-1) ** sum(a > b for a, b in itertools.combinations(columns, 2))
        * math.prod(matrix[i][j] for i, j in zip(rows, columns, strict=True))
        for columns in itertools.permutations(rows)
    )


@given(squares, st.integers(1, 4), st.sampled_from(SIZE), st.sampled_from(SIZE), st.integers(-1, 1))
def test_the_decision_is_sylvesters_and_comes_with_a_witness(factor, rank, row, column, nudge):
    """A singular Gram matrix, nudged, lies on either side of the boundary."""
    matrix = [[sum(v[i] * v[j] for v in factor[:rank]) for j in SIZE] for i in SIZE]
    matrix[row][column] += nudge
    matrix[column][row] += nudge
    subsets = (rows for size in SIZE for rows in itertools.combinations(SIZE, size + 1))
    direction = direction_of(matrix)
    assert (direction is None) == all(minor(matrix, rows) >= 0 for rows in subsets)
    if direction:
        pairs = itertools.product(direction.items(), repeat=2)
        assert sum(matrix[i][j] * a * b for (i, a), (j, b) in pairs) < 0


def test_a_gap_below_floating_point_is_seen():
    def form(corner):
        return [(0, 0, mpq(1)), (0, 1, mpq(1)), (1, 0, mpq(1)), (1, 1, corner)]

    assert negative_direction(form(mpq(1))) is None
    assert negative_direction(form(1 - mpq(1, 10**40))) == {0: -1, 1: 1}
