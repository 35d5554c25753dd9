"""What each format can spell, and how to get as near to a name as it allows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from optform.ir.model import Model

_CONTROLS = r"\x00-\x1f\x7f-\x9f"


def title_of(model: Model) -> str:
    """The model's name, fit for one line."""
    return " ".join(re.sub(f"[{_CONTROLS}]", " ", model.name).split())[:100]


class Namer:
    """Hands out names that nothing has yet."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._next: dict[str, int] = {}

    def fresh(self, wanted: str) -> str:
        """The wanted name if it is free, else the same with `_2`, `_3`, … after it."""
        name = wanted
        while name in self._taken:
            self._next[wanted] = self._next.get(wanted, 1) + 1
            name = f"{wanted}_{self._next[wanted]}"
        self._taken.add(name)
        return name


@dataclass(frozen=True)
class Spelling:
    """The characters of a name, the starts that it must not have, and its greatest length."""

    characters: str = r"\S"
    reserved: str = "(?!)"
    longest: int = 1 << 20

    def refused(self, names: Iterable[str]) -> set[str]:
        """Those of the names that cannot be written."""
        allows = re.compile(f"(?!{self.reserved}){self.characters}{{1,{self.longest}}}").fullmatch
        return {name for name in names if not allows(name)}

    def nearest(self, name: str) -> str:
        """A readable name like this one, with room left for a number after it."""
        text = "".join(map(self._letter, name[: self.longest - 12])) or "_"
        return f"_{text}" if re.match(self.reserved, text) else text

    def _letter(self, letter: str) -> str:
        bare = unicodedata.normalize("NFKD", letter)[0]
        options = (letter, {"[": "(", "]": ")"}.get(letter, bare))
        return next((option for option in options if re.fullmatch(self.characters, option)), "_")


_KEYWORDS = (
    r"(?i:m(?:in|ax)(?:imi[sz]e|imum)?|subject|such|s\.t\.|st\.?|bounds?|gen(?:erals?)?"
    r"|int(?:egers?)?|bin(?:ary|aries)?|semis?|sos|end|inf(?:inity)?|nan|pwl(?:obj)?|g\.c\.)$"
)
_NUMERIC = r"[0-9.]|,[0-9]"
# Our reader takes such a variable for an attempt to group terms, and warns.
_GROUP = r"\([^)]*$"
_LP_LETTERS = r"""[A-Za-z0-9!"#$%&(),.;?@_'`{}~]"""
_ALGEBRAIC_LETTERS = (
    r"[^\s+\-*^<>=:\\\[\]\x00-\x1f\xb2\xb3\xb7\xd7\u2000-\u206f\u2200-\u2aff\ufeff]"
)

ANY = Spelling(r"(?s:.)")
VIPR = Spelling(r"[^\s\x00]", "%")
# CPLEX takes a variable such as `e1` or `ee` for an exponent.
LP = Spelling(_LP_LETTERS, rf"{_NUMERIC}|{_KEYWORDS}|{_GROUP}|[eE](?:[0-9eE]|$)", 255)
LP_ROWS = Spelling(_LP_LETTERS, _NUMERIC, 255)
# Exact SCIP takes `inflow` for infinity.
EXACT_LP = Spelling(_LP_LETTERS, rf"{LP.reserved}|(?i:inf)", 255)
CBC_LP = Spelling(_LP_LETTERS, rf"{LP.reserved}|(?i:free)$", 100)
CBC_LP_ROWS = Spelling(_LP_LETTERS, rf"{_NUMERIC}|{_KEYWORDS}|(?i:free)$", 100)
_INDEXED = rf"(?:{_ALGEBRAIC_LETTERS}|(?<=[^\[])\[{_ALGEBRAIC_LETTERS}*\])"
PIP = Spelling(_INDEXED, rf"[0-9/]|[.,][0-9]|{_KEYWORDS}|{_GROUP}|.{{256}}", 255)
PIP_ROWS = Spelling(_INDEXED, r"[0-9]|\.[0-9]|.{256}", 255)
GUROBI_LP = Spelling(_INDEXED, rf"{PIP.reserved}|\.", 255)
# HiGHS takes a column that is named like one of these sections for that section.
_MPS_WORDS = (
    r"(?i:NAME|OBJSENSE|OBJNAME|Q(?:C?MATRIX|SECTION)|CSECTION|PWL(?:OBJ|NAM|CON)|'MARKER')$"
)
MPS = Spelling(rf"[^\s{_CONTROLS}]", rf"\$|{_MPS_WORDS}", 255)
CBC_MPS = Spelling(MPS.characters, rf"{MPS.reserved}|[+-]$", 100)
# SCIP takes a member that is named `S1` for the start of another SOS set.
MPS_MEMBERS = Spelling(MPS.characters, rf"{MPS.reserved}|S[12]$", MPS.longest)
