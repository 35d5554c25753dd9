import collections
import itertools
import math

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from optform.analysis import convexity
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


@settings(max_examples=150)
@given(
    st.randoms(use_true_random=True),
    st.sampled_from([2, 4, 40]),
    st.sampled_from([-40, -9, -1, 0, 1]),
)
def test_large_blocks_are_decided_as_by_exact_elimination(dice, width, power):
    """A Gram matrix, moved by a multiple of the identity that may be far below the factor's rounding."""
    size, matrix = dice.randrange(13, 41), collections.defaultdict(mpq)
    for _ in range(dice.choice([size - 1, size, 2 * size])):
        terms = [(j, dice.randint(-9, 9)) for j in dice.sample(range(size), min(width, size))]
        for (i, a), (j, b) in itertools.product(terms, repeat=2):
            matrix[i, j] += a * b
    shift = dice.choice([-1, 0, 1]) * mpq(10) ** power
    scales = [mpq(3) ** dice.randint(-30, 30) for _ in range(size)]
    rows = {i: {} for i in range(size)}
    for i, j in itertools.product(range(size), repeat=2):
        if value := (matrix[i, j] + shift * (i == j)) * scales[i] * scales[j]:
            rows[i][j] = value
    entries = [(i, j, value) for i, row in rows.items() for j, value in row.items()]
    direction = negative_direction(entries)
    assert (direction is None) == (convexity._by_elimination(rows) is None)
    if direction:
        assert sum(v * direction.get(i, 0) * direction.get(j, 0) for i, j, v in entries) < 0


@pytest.mark.parametrize("width", [3, 60])
@pytest.mark.parametrize("shift", [1, -1])
def test_a_clear_case_needs_no_exact_elimination(monkeypatch, width, shift):
    monkeypatch.delattr(convexity, "_eliminate")
    matrix = collections.defaultdict(mpq, {(j, j): mpq(shift, 100) for j in range(60)})
    for start in range(61 - width):
        for i, j in itertools.product(range(start, start + width), repeat=2):
            matrix[i, j] += 1
    if width == 60:  # or every pair of variables would show it
        matrix = {(i, j): v + (i % 7 * (j % 7)) + i * j for (i, j), v in matrix.items()}
        monkeypatch.setattr(convexity, "_indefinite_pair", lambda block: None)
    assert (negative_direction((i, j, v) for (i, j), v in matrix.items()) is None) == (shift > 0)
