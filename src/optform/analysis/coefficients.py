"""A model's coefficients without most of their repeats."""

from collections.abc import Iterable

from gmpy2 import mpq

from optform.ir.polynomial import Polynomial


def coefficients_of(bodies: Iterable[Polynomial]) -> list[list[mpq]]:
    """Every value, in batches. Readers share equal ones, which shows far sooner than equality."""
    seen: list[mpq | None] = [None] * 8191
    found = []
    for body in bodies:
        for part in (body.linear, body.products):
            for value in part.values():
                slot = id(value) % 8191
                if seen[slot] is not value:
                    seen[slot] = value
                    found.append(value)
    return [found[start : start + 20_000] for start in range(0, len(found), 20_000)]
