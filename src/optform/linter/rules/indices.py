"""Names whose index is a slip."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from optform.diagnostics import Code
from optform.editing.lint_rules import Checks, Finding
from optform.linter.rules.typos import typo
from optform.reading.document import Document
from optform.reading.hints import one_edit_apart

CHECKS = Checks()

_LEAST_KIN = 3
_MOST_SUSPECTS = 2  # in one family; with more, being used once is nothing odd
_INDEX = re.compile(r"[0-9]{1,18}")


@CHECKS.rule(Code.INDEX_TYPO)
def index_typo(document: Document) -> Iterator[Finding]:
    """A numbered name is used once, and its number does not fit among the others.

    The others are used more often, and one that is spelt almost alike is used less than is usual, or
    all have one digit less. A name that continues a series, as `x10` after `x9` does, is left alone.

    ```lp
     Minimize
      cost: x11 + x12 + x21 + x22
     Subject To
      first: x11 + x21 >= 3
    - second: x12 + x222 >= 3
    + second: x12 + x22 >= 3
     End
    ```
    """
    mentions = document.mentions
    if 1 not in mentions.values() or document.generated:
        return
    for names in document.name_families:
        suspects = [name for name in names if mentions[name] == 1]
        kin_count = len(names) - len(suspects)
        if len(suspects) > _MOST_SUSPECTS or kin_count < _LEAST_KIN:
            continue
        for name in suspects:
            meant = None if _continues_series(name, names) else _meant(name, names, mentions)
            if meant and name not in document.lost_names and _could_be(document, name, meant):
                yield typo(document, name, meant, "and its number fits none of its kind")


def _continues_series(name: str, names: list[str]) -> bool:
    """Whether one of its numbers is next to another's, or as far from it as that is from a third."""
    own, steps = _INDEX.findall(name), set[tuple[int, int]]()
    for numbers in map(_INDEX.findall, names):
        if len(numbers) == len(own):
            places = [place for place, number in enumerate(numbers) if number != own[place]]
            if len(places) == 1 and (step := int(numbers[places[0]]) - int(own[places[0]])):
                steps.add((places[0], step))
    return any(abs(step) == 1 or (place, 2 * step) in steps for place, step in steps)


def _meant(name: str, names: list[str], mentions: Counter[str]) -> str | None:
    others = [other for other in names if other != name]
    usual = Counter(mentions[other] for other in others).most_common(1)[0][0]
    is_long = set(map(len, others)) == {len(name) - 1}
    near = [other for other in others if one_edit_apart(name, other)]
    meant = min(near, key=mentions.__getitem__, default=None)
    return meant if meant and (is_long or mentions[meant] < usual) else None


def _could_be(document: Document, name: str, meant: str) -> bool:
    """Where variables are declared, it takes a digit more or less, next to the declaration."""
    names = document.model.names
    if document.format.names_make_variables or not {name, meant}.issubset(names):
        return document.format.names_make_variables
    return len(name) != len(meant) and abs(names.index(name) - names.index(meant)) == 1
