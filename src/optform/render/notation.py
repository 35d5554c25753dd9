"""How names, numbers and signs are spelt in plain text."""

from __future__ import annotations

import re
from typing import ClassVar

from optform.diagnostics import printable

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN = str.maketrans({"≈": "~", "…": "..."})
# A name that could be taken for a number, or for several terms.
_MISLEADING = re.compile(r"^[0-9.]|[\s+\-^=<>≤≥⁰¹²³⁴-⁹]|,$")


class Notation:
    """Unicode text. Other notations override what they spell differently."""

    signs: ClassVar[dict[str, str]] = {}
    gap: ClassVar[str] = " "

    def sign(self, sign: str) -> str:
        """One of `≤ ≥ ⇒ ∈ ∪ ∞ … × { }`."""
        return self.signs.get(sign, sign)

    def words(self, text: str) -> str:
        """Prose, or a label."""
        return printable(text)

    def name(self, name: str) -> str:
        """A variable."""
        return self.words(f'"{name}"' if _MISLEADING.search(name) else name)

    def number(self, text: str) -> str:
        """A number, from its spelling by `readable` or `spelt`."""
        return text

    def power(self, base: str, exponent: int) -> str:
        """`x²`."""
        return base + str(exponent).translate(_RAISED)


class Ascii(Notation):
    """For a stream whose encoding lacks the mathematical signs."""

    signs: ClassVar[dict[str, str]] = {
        "≤": "<=",
        "≥": ">=",
        "⇒": "=>",
        "∈": "in",
        "∪": "or",
        "∞": "inf",
        "…": "...",
        "×": "x",
    }

    def words(self, text: str) -> str:
        return printable(text).translate(_PLAIN).encode("ascii", "backslashreplace").decode()

    def number(self, text: str) -> str:
        return text.translate(_PLAIN)

    def power(self, base: str, exponent: int) -> str:
        return f"{base}^{exponent}"
