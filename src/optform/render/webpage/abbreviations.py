"""Short names for the tree's boxes, of which no two are alike."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from optform.diagnostics import shortened

WIDTH = 24
_LEAD = 4
_WORD = re.compile(r"[0-9]+|[^\W\d_]+")


def abbreviated(names: Sequence[str]) -> list[str]:
    """Long names that would be cut alike keep the words in which they differ, or get their index."""
    short = [shortened(name, WIDTH) for name in names]
    alike = defaultdict(list)
    for j, name in enumerate(names):
        if len(name) > WIDTH:
            alike[short[j]].append(j)
    for group in (group for group in alike.values() if len(group) > 1):
        words = [list(enumerate(_WORD.findall(names[j]))) for j in group]
        shared = set(words[0]).intersection(*words[1:])
        for j, own in zip(group, words, strict=True):
            differing = [word for place, word in own if (place, word) not in shared]
            short[j] = shortened("…".join([names[j][:_LEAD], *differing, ""]), WIDTH)
    counts = Counter(short)
    return [
        f"{shortened(text, WIDTH - 6)}[{j}]" if counts[text] > 1 and text != names[j] else text
        for j, text in enumerate(short)
    ]
