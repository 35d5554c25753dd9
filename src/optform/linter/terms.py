"""The terms of an LP or a PIP record, as they are written."""

from __future__ import annotations

from collections.abc import Iterator

from lark import Token

from optform.formats.parsing import Record, leaves

NUMBERS = ("NUMBER", "VALUE", "SIDE", "FIRST_SIDE")
"""The terminals that are a coefficient, a side or a bound, in any format."""


def terms_of(record: Record) -> Iterator[Record]:
    """Every term of the record's sum, those in brackets included."""
    for child in record.children:
        if isinstance(child, Token) or child.data == "condition":
            continue
        if child.data == "term":
            yield child
        else:
            yield from terms_of(child)


def repeated_terms(record: Record, seen: set[str]) -> Iterator[list[Token]]:
    """The factors, with their exponents, of each term whose monomial is in `seen`, which grows."""
    for term in terms_of(record):
        factors = [token for token in leaves(term) if token.type in ("NAME", "EXPONENT", "SQUARE")]
        if not factors:
            continue
        monomial = factors[0].value if len(factors) == 1 else _monomial(factors)
        if monomial in seen:
            yield factors
        seen.add(monomial)


def _monomial(factors: list[Token]) -> str:
    powers: list[str] = []
    for token in factors:
        powers.append(token.value if token.type == "NAME" else f"{powers.pop()}^{token}")
    return " ".join(sorted(powers))
