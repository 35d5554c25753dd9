"""The diff of `fmt --diff`."""

import difflib
import re

from hypothesis import given
from hypothesis import strategies as st

from optform.formatter.differences import unified_diff

lines = st.lists(st.integers(0, 40).map("{}\n".format), max_size=30)
texts = st.builds(lambda some, times: some * times, lines, st.sampled_from([1, 1, 9]))


def patched(old, diff):
    new, reached = [], 0
    for start, count, body in re.findall(r"(?m)^@@ -(\d+)(?:,(\d+))? .*\n((?:[-+ ].*\n)*)", diff):
        start = int(start) - (count != "0")
        hunk = body.splitlines(True)
        before = [line[1:] for line in hunk if line[0] != "+"]
        assert old[start : start + int(count or 1)] == before
        new += old[reached:start] + [line[1:] for line in hunk if line[0] != "-"]
        reached = start + len(before)
    return new + old[reached:]


@given(texts, texts)
def test_the_diff_turns_one_text_into_the_other(old, new):
    assert patched(old, unified_diff("m.lp", "".join(old), "".join(new))) == new


@given(st.sets(st.integers(0, 299)))
def test_scattered_changes_are_shown_as_difflib_shows_them(changed):
    old = [f"{number}\n" for number in range(300)]
    new = [f"new {line}" if number in changed else line for number, line in enumerate(old)]
    expected = "".join(difflib.unified_diff(old, new, "m.lp", "m.lp"))
    assert unified_diff("m.lp", "".join(old), "".join(new)) == expected
