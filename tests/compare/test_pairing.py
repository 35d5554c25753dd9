"""Near items are paired without trying every pair."""

from operator import itemgetter

from hypothesis import given
from hypothesis import strategies as st

from optform.compare.pairing import unpaired

KEYS = [itemgetter(0), itemgetter(1)]
points = st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), max_size=12)


def close(a, b):
    return abs(a - b) <= 2


def near(a, b):
    return all(map(close, a, b))


@given(points, points)
def test_what_is_left_has_no_near_pair_and_the_rest_can_be_paired(first, second):
    ours, theirs = unpaired(first, second, KEYS, close, near)
    assert not any(near(a, b) for a in ours for b in theirs)
    for left, items in ((ours, first), (theirs, second)):
        for item in left:
            items.remove(item)

    def can_pair(items, others):
        if not items:
            return not others
        partners = (b for b in set(others) if near(items[0], b))
        without = (others[: others.index(b)] + others[others.index(b) + 1 :] for b in partners)
        return any(can_pair(items[1:], rest) for rest in without)

    assert can_pair(first, second)


def test_a_chain_of_close_values_takes_few_comparisons():
    tried = []
    first = [(0, place) for place in range(2000)]
    left = unpaired(first, first[::-1], KEYS, close, lambda a, b: tried.append(a) or near(a, b))
    assert (left, len(tried) < 3 * len(first)) == (([], []), True)
