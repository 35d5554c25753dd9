"""Short forms of long names, of which no two are alike."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from optform.diagnostics import shortened

_SHORTEST_LEAD = 4
_ROOM_FOR_DIFFERENCES = 20
_WORD = r"[0-9]+|[^\W\d_]+"


def abbreviated(names: Sequence[str], width: int = 60) -> list[str]:
    """Names that would be cut alike keep the words in which they differ, or else get their index."""
    short = [shortened(name, width) for name in names]
    groups = _alike(short, (j for j, name in enumerate(names) if len(name) > width))
    for group in groups:
        _keep_differences(names, group, short, width)
    # Two groups may differ only in words that each has left out, as all its members share them.
    clashing = {j for group in _alike(short, (j for g in groups for j in g)) for j in group}
    by_lead: dict[str, list[int]] = defaultdict(list)
    for group in (group for group in groups if not clashing.isdisjoint(group)):
        by_lead[names[group[0]][:_SHORTEST_LEAD]] += group
    for group in by_lead.values():
        _keep_differences(names, group, short, width)
    counts = Counter(short)
    return [
        f"{shortened(text, width - 6)}#{j}" if counts[text] > 1 and text != names[j] else text
        for j, text in enumerate(short)
    ]


def _alike(texts: Sequence[str], indices: Iterable[int]) -> list[list[int]]:
    groups = defaultdict(list)
    for j in indices:
        groups[texts[j]].append(j)
    return [group for group in groups.values() if len(group) > 1]


def _keep_differences(names: Sequence[str], group: list[int], short: list[str], width: int) -> None:
    words = [list(enumerate(re.findall(_WORD, names[j]))) for j in group]
    shared = set(words[0]).intersection(*words[1:])
    lead = width - _ROOM_FOR_DIFFERENCES
    for j, own in zip(group, words, strict=True):
        rest = "…".join(["", *(word for place, word in own if (place, word) not in shared), ""])
        start = names[j][: max(_SHORTEST_LEAD, min(lead, width - len(rest)))]
        short[j] = shortened(start + rest, width)
