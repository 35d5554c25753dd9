"""Polynomials over variables that are known by their index."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from gmpy2 import mpq

from optform.ir.numbers import ONE, ZERO

Monomial = tuple[tuple[int, int], ...]
"""Pairs of a variable and its positive exponent, sorted by variable. `()` is the number 1."""

Term = tuple[Monomial, mpq]
_Key = TypeVar("_Key")


def monomial_of(factors: Iterable[tuple[int, int]]) -> Monomial:
    """The product of (variable, exponent) pairs, which may repeat a variable."""
    powers: dict[int, int] = {}
    for variable, exponent in factors:
        powers[variable] = powers.get(variable, 0) + exponent
    return tuple(sorted(factor for factor in powers.items() if factor[1]))


def product_of(first: int, second: int) -> Monomial:
    """The monomial of degree two with these variables."""
    if first == second:
        return ((first, 2),)
    return ((first, 1), (second, 1)) if first < second else ((second, 1), (first, 1))


def degree_of(monomial: Monomial) -> int:
    """The sum of the exponents."""
    return sum(exponent for _, exponent in monomial)


def without_zeros(terms: dict[_Key, mpq]) -> dict[_Key, mpq]:
    """The same terms, after those with the coefficient 0 have been taken out."""
    for key in [key for key, value in terms.items() if not value]:
        del terms[key]
    return terms


@dataclass(slots=True)
class Polynomial:
    """A sum of terms with no constant and no zero coefficient.

    `linear` maps a variable to its coefficient; `products` has the terms of higher degree.
    """

    linear: dict[int, mpq] = field(default_factory=dict)
    products: dict[Monomial, mpq] = field(default_factory=dict)

    @classmethod
    def collect(cls, terms: Iterable[Term]) -> tuple[Polynomial, mpq]:
        """Add up terms, and return their constant apart."""
        sums: dict[Monomial, mpq] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        constant = sums.pop((), ZERO)
        total = cls()
        for monomial, coefficient in sums.items():
            if not coefficient:
                continue
            if len(monomial) == 1 and monomial[0][1] == 1:
                total.linear[monomial[0][0]] = coefficient
            else:
                total.products[monomial] = coefficient
        return total, constant

    def __len__(self) -> int:
        return len(self.linear) + len(self.products)

    @property
    def degree(self) -> int:
        """The highest degree of a term, or 0 if there is none."""
        if self.products:
            return max(map(degree_of, self.products))
        return 1 if self.linear else 0

    def terms(self) -> Iterator[Term]:
        """Every term, the linear ones first."""
        for variable, coefficient in self.linear.items():
            yield ((variable, 1),), coefficient
        yield from self.products.items()

    def coefficients(self) -> list[mpq]:
        """Every term's coefficient."""
        return [*self.linear.values(), *self.products.values()]

    def variables(self) -> Iterator[int]:
        """The variables in the order of the terms, with repeats."""
        yield from self.linear
        for monomial in self.products:
            for variable, _ in monomial:
                yield variable

    def matrix_entries(self) -> Iterator[tuple[int, int, mpq]]:
        """Both triangles of the symmetric Q for which `xᵀQx` is the part of degree two."""
        for monomial, coefficient in self.products.items():
            first, second = monomial[0][0], monomial[-1][0]
            if first == second:
                yield first, first, coefficient
            else:
                yield first, second, coefficient / 2
                yield second, first, coefficient / 2

    def scaled(self, factor: mpq) -> Polynomial:
        """This times a nonzero number."""
        return Polynomial(
            {variable: factor * value for variable, value in self.linear.items()},
            {monomial: factor * value for monomial, value in self.products.items()},
        )

    def renumbered(self, index: Mapping[int, int] | Sequence[int]) -> Polynomial:
        """This with each variable `j` replaced by `index[j]`, one to one."""
        return Polynomial(
            {index[variable]: value for variable, value in self.linear.items()},
            {
                monomial_of((index[variable], power) for variable, power in monomial): value
                for monomial, value in self.products.items()
            },
        )

    def at(self, point: Sequence[mpq]) -> mpq:
        """The value at a point."""
        total = sum((value * point[variable] for variable, value in self.linear.items()), ZERO)
        for monomial, coefficient in self.products.items():
            product = ONE
            for variable, exponent in monomial:
                product *= point[variable] ** exponent
            total += coefficient * product
        return total
