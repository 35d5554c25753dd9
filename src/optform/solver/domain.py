"""The bounds that hold in a branch, tightened row by row. A bound is derived only once it is needed.

Both bounds of a variable are lower bounds here: `2j` stands for `x[j]`, and `2j + 1` for `-x[j]`.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from operator import itemgetter, mul
from typing import Any, NamedTuple

from gmpy2 import mpq

from optform.ir.certificate import Row, Sense, Vector
from optform.ir.numbers import ONE, ZERO, ceil
from optform.solver.prover import Proved, Prover

_MOST_VISITS = 2
"""Continuous variables can tighten one another for ever, so a row gets so many turns in a branch."""


class Side(NamedTuple):
    """`Σ weight · literal ≤ limit`, with positive weights. It is `-factor` times the row at `place`."""

    place: int
    factor: mpq
    literals: list[int]
    weights: list[mpq]
    limit: mpq
    pick: Callable[[Sequence[Any]], Sequence[Any]]


@dataclass(slots=True)
class Fact:
    """`literal ≥ value`, which is `factor` times the row at `place` once that has been derived.

    It follows from `side` and the bounds of that side's literals, which were `premises` then.
    """

    literal: int
    value: mpq
    place: int | None = None
    factor: mpq = ONE
    side: Side | None = None
    premises: Sequence[Fact] = ()
    rounded: bool = False


class Domain:
    """`made` has the facts that were found since this was copied."""

    def __init__(self, prover: Prover) -> None:
        self._prover, problem = prover, prover.problem
        self._integers, count = problem.integers, 2 * len(problem.variables)
        self._sides = [
            _side(place, mpq(int(sense)), row.coefficients, row.rhs)
            for place, (_, row, _) in enumerate(problem.constraints)
            for sense in row.sense.sides
            if row.coefficients
        ]
        self._cost = _side(0, -ONE, prover.costs, ZERO) if prover.costs else None
        self._readers: list[list[int]] = [[] for _ in range(count)]
        for index, side in enumerate(self._sides):
            for literal in side.literals:
                self._readers[literal].append(index)
        # Each is by literal, and is `None` while there is no bound.
        self.facts: list[Any] = [None] * count
        self._least: list[Any] = [None] * count
        self._widths: list[Any] = [None] * count
        self.made: list[Fact] = []

    def copy(self) -> Domain:
        """A domain that can be narrowed without changing this one."""
        twin = copy(self)
        twin.facts, twin._least = self.facts.copy(), self._least.copy()
        twin._widths, twin.made = self._widths.copy(), []
        return twin

    def is_fixed(self, variable: int) -> bool:
        """Whether a variable has one value left."""
        return bool(self._widths[2 * variable] == 0)

    def only_point(self) -> Vector | None:
        """The point that is left, if every variable is fixed and every row holds there."""
        if any(width != 0 for width in self._widths) or any(
            _total(side.weights, side.pick(self._least)) > side.limit for side in self._sides
        ):
            return None
        return {j: value for j, value in enumerate(self._least[::2]) if value}

    def start(self) -> Proved | None:
        """Find the bounds that hold everywhere, or a contradiction."""
        return self._propagate(range(len(self._sides)))

    def assume(self, variable: int, up: bool, limit: mpq, place: int) -> Proved | None:
        """Take the bound that is assumed at `place`, and all that follows, or find a contradiction."""
        literal, sign = (2 * variable, ONE) if up else (2 * variable + 1, -ONE)
        self._record(Fact(literal, sign * limit, place, sign))
        return self._propagate(self._readers[literal])

    def least_cost(self) -> mpq | None:
        """The bound on the cost that the variables' bounds give."""
        try:
            return _total(self._cost.weights, self._cost.pick(self._least)) if self._cost else ZERO
        except TypeError:  # a bound is missing
            return None

    def cost_multipliers(self) -> Vector:
        """The multiples of rows that add up to that bound."""
        if self._cost is None:
            return {}
        return self._multipliers(zip(self._cost.pick(self.facts), self._cost.weights, strict=True))

    def place_of(self, wanted: Fact) -> int:
        """Derive a fact, after those that it rests on."""
        stack = [wanted]
        while wanted.place is None:
            fact = stack[-1]
            if fact.place is not None or fact.side is None:
                stack.pop()
                continue
            pairs = zip(fact.side.literals, fact.premises, fact.side.weights, strict=True)
            others = [(premise, weight) for k, premise, weight in pairs if k != fact.literal ^ 1]
            if missing := [premise for premise, _ in others if premise.place is None]:
                stack += missing
                continue
            own = fact.side.weights[fact.side.literals.index(fact.literal ^ 1)]
            row = Row(
                {fact.literal // 2: -ONE if fact.literal % 2 else ONE}, Sense.AT_LEAST, fact.value
            )
            multipliers = self._sum(fact.side, others, own)
            fact.place, fact.premises = self._prover.implied(row, multipliers, fact.rounded), ()
        return wanted.place

    def _propagate(self, first: Iterable[int]) -> Proved | None:
        """The rows take turns in their order, in which each product follows its factors."""
        queue, visits = sorted(first), Counter[int]()
        waiting = set(queue)
        while queue:
            waiting.remove(index := heapq.heappop(queue))
            side, known = self._sides[index], len(self.made)
            if (gap := self._tighten(side)) is not None:
                premises = zip(side.pick(self.facts), side.weights, strict=True)
                return self._prover.contradiction(self._sum(side, premises, gap))
            if len(self.made) > known:
                visits[index] += 1
                for fact in self.made[known:]:
                    for other in self._readers[fact.literal]:
                        if other not in waiting and visits[other] < _MOST_VISITS:
                            waiting.add(other)
                            heapq.heappush(queue, other)
        return None

    def _tighten(self, side: Side) -> mpq | None:
        """Bound each literal by the room that the others leave. Returns by how much the side fails."""
        least, weights = side.pick(self._least), side.weights
        try:
            room = side.limit - _total(weights, least)
        except TypeError:  # with one bound missing, that literal is the only one to get a bound
            unbounded = [k for k, value in enumerate(least) if value is None]
            if len(unbounded) == 1:
                room = side.limit - _total(weights, [value or ZERO for value in least])
                self._raise(side, unbounded[0], -room / weights[unbounded[0]])
            return None
        if room < 0:
            return -room
        for k, width in enumerate(side.pick(self._widths)):
            if width is None or (width and weights[k] * width > room):
                self._raise(side, k, -least[k] - room / weights[k])
        return None

    def _raise(self, side: Side, k: int, value: mpq) -> None:
        literal = side.literals[k] ^ 1
        rounded = literal // 2 in self._integers and value.denominator != 1
        value = ceil(value) if rounded else value
        if self._least[literal] is None or value > self._least[literal]:
            fact = Fact(literal, value, None, ONE, side, side.pick(self.facts), rounded)
            if len(side.literals) == 1 and not rounded:
                fact = Fact(literal, value, side.place, side.factor / side.weights[0])
            self._record(fact)

    def _record(self, fact: Fact) -> None:
        literal, opposite = fact.literal, self._least[fact.literal ^ 1]
        self.facts[literal], self._least[literal] = fact, fact.value
        if opposite is not None:
            self._widths[literal] = self._widths[literal ^ 1] = -opposite - fact.value
        self.made.append(fact)

    def _sum(self, side: Side, premises: Iterable[tuple[Fact, mpq]], divisor: mpq) -> Vector:
        multipliers = self._multipliers(premises)
        multipliers[side.place] = multipliers.get(side.place, ZERO) + side.factor
        return {place: value / divisor for place, value in multipliers.items() if value}

    def _multipliers(self, premises: Iterable[tuple[Fact, mpq]]) -> Vector:
        return {self.place_of(fact): weight * fact.factor for fact, weight in premises}


def _side(place: int, factor: mpq, coefficients: Vector, rhs: mpq) -> Side:
    literals = [2 * j + (factor * value > 0) for j, value in coefficients.items()]
    first = literals[0]
    pick = itemgetter(*literals) if len(literals) > 1 else itemgetter(slice(first, first + 1))
    return Side(place, factor, literals, list(map(abs, coefficients.values())), -factor * rhs, pick)


def _total(weights: Sequence[mpq], values: Sequence[mpq]) -> mpq:
    return sum(map(mul, weights, values), ZERO)
