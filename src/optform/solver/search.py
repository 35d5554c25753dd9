"""Branch and bound. Every leaf derives a bound or a contradiction, and every split joins two."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from gmpy2 import mpq

from optform.ir.certificate import Sense
from optform.ir.numbers import ceil, floor, is_integer
from optform.simplex.dual import reoptimize
from optform.simplex.program import OBJECTIVE, Program, contradiction, dual_multipliers, slack
from optform.simplex.sparse import SparseTableau
from optform.solver.branching import Brancher
from optform.solver.prover import Proved, Prover

# Each open node keeps a tableau. Past this many entries in all, the search goes depth first.
_MOST_ENTRIES = 3_000_000

_Bounds = dict[tuple[int, bool], int]
"""The slack of the latest branching on each side of a variable."""


@dataclass(slots=True)
class _Split:
    """Two assumptions, down and up, and what has been proved under each."""

    parent: _Branch | None
    cases: tuple[int, int]
    proved: dict[bool, Proved] = field(default_factory=dict)


class _Branch(NamedTuple):
    split: _Split
    up: bool


class _Node(NamedTuple):
    """A branch that is yet to be solved, with its parent's tableau and cost."""

    cost: mpq
    order: int  # among nodes of equal cost the oldest goes first, so that none waits for ever
    branch: _Branch
    variable: int
    value: mpq
    tableau: SparseTableau
    bounds: _Bounds


class Search:
    """Dives from the open node with the least cost. With `first_only`, any solution ends it."""

    def __init__(
        self,
        program: Program,
        prover: Prover,
        keep_going: Callable[[], bool],
        first_only: bool = False,
    ) -> None:
        self.program, self.prover = program, prover
        self.nodes = 0
        self.final: Proved | None = None
        self._keep_going, self._first_only = keep_going, first_only
        self._integers = [(j, *program.origins[j]) for j in sorted(prover.problem.integers)]
        self._brancher = Brancher(program)
        self._heap: list[_Node] = []
        self._stack: list[_Node] = []
        self._room = 0
        self._dive = 0
        self._current: list[_Node] = []

    @property
    def open_nodes(self) -> int:
        """How many branches are waiting."""
        return len(self._heap) + len(self._stack)

    @property
    def least_cost(self) -> mpq | None:
        """The least cost that a branch may have, among those not yet closed."""
        nodes = [*self._heap[:1], *self._stack, *self._current]
        return min((node.cost for node in nodes), default=None)

    def run(self, root: SparseTableau) -> None:
        """Search from the optimal tableau of the relaxation, until done or told to stop."""
        self._room = _MOST_ENTRIES // (sum(map(len, root.rows.values())) + 5 * len(root.rows))
        self._tighten(root)
        if self._reoptimized(root, None):
            self._settle(root, None, {})
        while self.open_nodes and not self._given_up():
            if not self._stack:
                self._dive = 0
            self._current = [self._stack.pop() if self._stack else heapq.heappop(self._heap)]
            self._solve(*self._current)

    def _tighten(self, root: SparseTableau) -> None:
        """Round each row of integers. Branching alone would never refute `2x - 2y = 1`."""
        for index, row in enumerate(self.program.rows):
            for sense in row.sense.sides:
                if found := self.prover.tightened(index, sense):
                    place, rounded = found
                    j = next(iter(row.coefficients))
                    factor = rounded.coefficients[j] / row.coefficients[j]
                    side, gain = slack(place, sense), abs(rounded.rhs - factor * row.rhs)
                    root.define(side, factor, slack(index, sense), -gain)
                    root.restricted.add(side)

    def _given_up(self) -> bool:
        """A search for any solution has no bounds to close its nodes with, so it just ends."""
        return self._first_only and (self.prover.best_cost is not None or not self._keep_going())

    def _worth_going_on(self, tableau: SparseTableau) -> bool:
        """Once this is false for a tableau it stays so, which tells a stop from an optimum."""
        best = self.prover.best_cost
        promising = best is None or self.prover.rounded_up(-tableau.value(OBJECTIVE)) < best
        return promising and self._keep_going()

    def _solve(self, node: _Node) -> None:
        """Once it is time to stop, this closes each node with its parent's bound."""
        tableau, (split, up) = node.tableau, node.branch
        if not self._worth_going_on(tableau):
            self._close_with_bound(node.branch, tableau)
            return
        self.nodes += 1
        tableau, (column, scale, shift) = tableau.copy(), self.program.origins[node.variable]
        sign, limit = (1, ceil(node.value)) if up else (-1, floor(node.value))
        side = slack(split.cases[up], Sense.AT_LEAST if up else Sense.AT_MOST)
        tableau.define(side, sign * scale, column, sign * (shift - limit))
        tableau.restricted.add(side)
        if (weaker := node.bounds.get((node.variable, up))) is not None and weaker in tableau.rows:
            tableau.drop(weaker)
        if self._reoptimized(tableau, node.branch):
            gain = -tableau.value(OBJECTIVE) - node.cost
            self._brancher.learn(node.variable, up, abs(limit - node.value), gain)
            self._settle(tableau, node.branch, {**node.bounds, (node.variable, up): side})

    def _reoptimized(self, tableau: SparseTableau, branch: _Branch | None) -> bool:
        """Take new restrictions into account. If they are infeasible, that closes the branch."""
        end = reoptimize(tableau, OBJECTIVE, lambda: self._worth_going_on(tableau))
        if isinstance(end, int):
            self._close(branch, self.prover.contradiction(contradiction(tableau, end)))
        return not isinstance(end, int)

    def _settle(self, tableau: SparseTableau, branch: _Branch | None, bounds: _Bounds) -> None:
        """Take an optimal tableau's point as a solution, or branch on it."""
        if not self._worth_going_on(tableau):
            self._close_with_bound(branch, tableau)
            return
        values = (
            (j, scale * tableau.value(column) + shift) for j, column, scale, shift in self._integers
        )
        fractional = {j: value for j, value in values if not is_integer(value)}
        if not fractional:
            self.prover.solution(self.program.point(tableau))
            self._close_with_bound(branch, tableau)
            return
        j, up_first = self._brancher.choose(tableau, fractional)
        value, assume = fractional[j], self.prover.assume
        split = _Split(
            branch, (assume(j, Sense.AT_MOST, floor(value)), assume(j, Sense.AT_LEAST, ceil(value)))
        )
        cost = -tableau.value(OBJECTIVE)
        later, sooner = (
            _Node(cost, split.cases[up], _Branch(split, up), j, value, tableau, bounds)
            for up in (not up_first, up_first)
        )
        self._queue(later, sooner)

    def _queue(self, later: _Node, sooner: _Node) -> None:
        self._dive += 1
        if len(self._heap) >= self._room:
            self._stack += [later, sooner]
            return
        heapq.heappush(self._heap, later)
        # A dive is cut off, since among unbounded integers it might never end.
        if self._dive <= 2 * len(self._integers) + 10:
            self._stack.append(sooner)
        else:
            heapq.heappush(self._heap, sooner)

    def _close_with_bound(self, branch: _Branch | None, tableau: SparseTableau) -> None:
        if not self._first_only:
            self._close(
                branch, self.prover.bound(dual_multipliers(tableau), -tableau.value(OBJECTIVE))
            )

    def _close(self, branch: _Branch | None, proved: Proved) -> None:
        while branch is not None:
            split = branch.split
            split.proved[branch.up] = proved
            if len(split.proved) < 2:
                return
            proved = self.prover.unsplit(
                split.proved[False], split.cases[0], split.proved[True], split.cases[1]
            )
            branch = split.parent
        self.final = proved
