"""Names that are probably a slip for another name."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from optform.diagnostics import Code, Fix, counted, quoted
from optform.formats.slips import one_edit_apart
from optform.ir.model import Model
from optform.linter.registry import ALGEBRAIC, Finding, model_rule
from optform.linter.source import Source

_LOOKALIKES = str.maketrans("OoIl", "0011")
_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+")


@model_rule(Code.LIKELY_TYPO, ALGEBRAIC)
def likely_typo(source: Source, model: Model) -> Iterator[Finding]:
    """A name is used once, and is one edit from a name that is used more often.

    A typo makes a new variable, so the row that has it no longer limits the variable that was
    meant. Names that differ in an index, such as `x1` and `x2` or `x_a` and `x_b`, are left alone.

    ```lp bad
    Maximize
     gain: 3 chairs + 5 tables
    Subject To
     wood: chairs + 4 tables <= 40
     time: 2 chiars + tables <= 30
    End
    ```
    ```lp good
    Maximize
     gain: 3 chairs + 5 tables
    Subject To
     wood: chairs + 4 tables <= 40
     time: 2 chairs + tables <= 30
    End
    ```
    """
    mentions = source.mentions
    families = Counter(_family(name) for name in mentions)
    lone = [name for name, count in mentions.items() if count == 1 and families[_family(name)] == 1]
    if not lone:
        return
    used = {model.variables[j].name for j in model.used_variables()}
    for name, meant in meant_names((name for name in lone if name in used), mentions).items():
        span = source.span(source.first_mention[name])
        yield Finding(
            span,
            f"{quoted(name)} is used only here, so it is a variable of its own",
            f"did you mean {quoted(meant)}, which is used {counted(mentions[meant], 'time')}?",
            fix=Fix.replacing(span, meant, safe=False),
        )


def meant_names(suspects: Iterable[str], mentions: Counter[str]) -> dict[str, str]:
    """For each suspect that is a slip of the hand away from other names, the commonest of those."""
    by_key: dict[str, list[str]] = defaultdict(list)
    for name in suspects:
        for key in _keys(name):
            by_key[key].append(name)
    meant: dict[str, str] = {}
    for other, count in mentions.most_common() if by_key else ():
        for name in {name for key in _keys(other) for name in by_key.get(key, ())} - meant.keys():
            # Between two names that are used once each, only a long one is evidence enough.
            if _is_slip(name, other) and (count > 1 or (len(name) > 4 and other not in meant)):
                meant[name] = other
    return meant


def _keys(name: str) -> set[str]:
    """Names that are one edit apart, in any case, share one of these."""
    low = name.lower()
    return {low, *(low[:i] + low[i + 1 :] for i in range(len(low) if len(low) < 80 else 0))}


def _family(name: str) -> str:
    return re.sub(r"[0-9]+", "0", name)


def _is_slip(name: str, other: str) -> bool:
    if name == other or _family(name) == _family(other):
        return False
    if name.lower() == other.lower():
        return len(name) > 1
    if not one_edit_apart(name, other):
        return False
    if len(name) > 1 and name.translate(_LOOKALIKES) == other.translate(_LOOKALIKES):
        return name[0] == other[0]
    ours, theirs = Counter(_WORDS.findall(name)), Counter(_WORDS.findall(other))
    if "".join(ours.elements()) == "".join(
        theirs.elements()
    ):  # only a separator or a digit differs
        return re.sub(r"\D", "", name) == re.sub(r"\D", "", other)
    changed = [*(ours - theirs), *(theirs - ours)]
    if re.sub(r"(\D)\1", r"\1", name) == other:
        return len(name) > 2
    # One letter in a short word is an index or an abbreviation, as in `x_a` or `min` and `mix`.
    replaced = len(name) == len(other) and sorted(name) != sorted(other)
    return len(changed) == 2 and max(map(len, changed)) >= (4 if replaced else 3)
