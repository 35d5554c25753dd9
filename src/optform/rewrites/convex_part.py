"""A variable that stands for a convex quadratic form, and the rows that may be put on it.

`verify --model` trusts this. Put the form's value for the variable, and every such row holds.
"""

from __future__ import annotations

from functools import cached_property

from optform.checker import rules
from optform.ir.certificate import Row, Sense, Vector
from optform.ir.numbers import ONE, ZERO
from optform.ir.polynomial import Polynomial
from optform.simplex.factorization import Factorization


class ConvexPart:
    """`form` must be known to be positive semidefinite. `variable` stands for it."""

    def __init__(self, form: Polynomial, variable: int) -> None:
        self.variable = variable
        self.hessian: dict[int, Vector] = {}
        for j, k, value in form.matrix_entries():
            self.hessian.setdefault(j, {})[k] = 2 * value

    def tangent(self, point: Vector) -> Row:
        """The variable is at least the form's tangent plane at the point."""
        slopes = {j: -rules.dot(row, point) for j, row in self.hessian.items()}
        terms = {j: value for j, value in slopes.items() if value}
        return Row({**terms, self.variable: ONE}, Sense.AT_LEAST, rules.dot(terms, point) / 2)

    def lies_below(self, row: Row) -> bool:
        """Whether an inequality says no more than the tangent with the same slope does."""
        if not (weight := row.coefficients.get(self.variable)):
            return False
        scaled = rules.combination({0: 1 / weight}, [row])
        return rules.dominates(self.tangent(self._where_slope_is(scaled.coefficients)), scaled)

    def lifted(self, point: Vector) -> Vector:
        """The point, with the form's value for the variable."""
        lifted = {j: value for j, value in point.items() if j != self.variable}
        value = -self.tangent(point).rhs
        return lifted | {self.variable: value} if value else lifted

    def _where_slope_is(self, terms: Vector) -> Vector:
        """This need not be trusted: the tangent at any point is below the form."""
        sides = {j: -terms.get(j, ZERO) for j in self.hessian}
        values, denominator = self._factors.solve(sides)
        return {j: value / denominator for j, value in values.items()}

    @cached_property
    def _factors(self) -> Factorization:
        return Factorization(self.hessian, self.hessian)
