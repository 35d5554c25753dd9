"""The values that a polynomial can take within its variables' bounds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from gmpy2 import mpq

from optform.ir.model import Interval, Variable
from optform.ir.numbers import ONE, ZERO, ceil, floor, is_integer
from optform.ir.polynomial import Monomial, Polynomial

Box = Sequence[Interval] | Mapping[int, Interval]
"""An interval for each variable that matters."""


def reach(variable: Variable) -> Interval:
    """The least and the greatest value that a variable's own bounds and type allow."""
    lower, upper = variable.hull if variable.semicontinuous else (variable.lower, variable.upper)
    if variable.integer:
        lower = lower if lower is None or lower is ZERO or is_integer(lower) else ceil(lower)
        upper = upper if upper is None or is_integer(upper) else floor(upper)
    return lower, upper


def activity(polynomial: Polynomial, box: Box) -> Interval:
    """An interval that holds every value of the polynomial on the box; tight if it is linear."""
    least: mpq | None = ZERO
    most: mpq | None = ZERO
    for monomial, coefficient in polynomial.terms():
        lower, upper = term_activity(monomial, coefficient, box)
        least = None if least is None or lower is None else least + lower
        most = None if most is None or upper is None else most + upper
    return least, most


def is_never_negative(body: Polynomial, constant: mpq, variables: Sequence[Variable]) -> bool:
    """Whether the variables' own bounds keep the sum at 0 or above."""
    least = activity(body, {j: variables[j].hull for j in body.variables()})[0]
    return least is not None and least + constant >= 0


def term_activity(monomial: Monomial, coefficient: mpq, box: Box) -> Interval:
    """An interval that holds every value of one term on the box."""
    interval: Interval = (ONE, ONE)
    for position, (variable, exponent) in enumerate(monomial):
        factor = _power(box[variable], exponent)
        interval = _product(interval, factor) if position else factor
    ends = [None if end is None else coefficient * end for end in interval]
    return (ends[0], ends[1]) if coefficient > 0 else (ends[1], ends[0])


def running_products(factors: Iterable[int], box: Box) -> Iterator[Interval]:
    """An interval for the product of the first one, two, … factors. Equal ones must be neighbours."""
    so_far: Interval | None = None
    for variable, repeats in groupby(factors):
        before = so_far
        for exponent, _ in enumerate(repeats, 1):
            power = _power(box[variable], exponent)
            yield (so_far := _product(before, power) if before else power)


def _power(interval: Interval, exponent: int) -> Interval:
    if exponent == 1:
        return interval
    lower, upper = interval
    low, high = (None if end is None else end**exponent for end in interval)
    if exponent % 2 or (lower is not None and lower >= 0):
        return low, high
    if upper is not None and upper <= 0:
        return high, low
    return ZERO, None if low is None or high is None else max(low, high)


def _product(first: Interval, second: Interval) -> Interval:
    (a, b), (c, d) = first, second
    if a is not None and b is not None and c is not None and d is not None:
        corners = (a * c, a * d, b * c, b * d)
        return min(corners), max(corners)
    if a is not None and c is not None and a >= 0 and c >= 0:
        return a * c, None
    return None, None
