"""One MILP, solved by our own simplex method and search, with a proof of what was reached."""

from __future__ import annotations

from collections.abc import Callable
from typing import IO, Protocol, TextIO

from gmpy2 import mpq

from optform.checker import rules
from optform.ir.certificate import Claim, Problem, Vector
from optform.simplex.program import LpAnswer, LpStatus, Program
from optform.solver.incumbent import Incumbent
from optform.solver.propagation import Factors, PropagatingSearch
from optform.solver.prover import Proved, Prover
from optform.solver.relaxation import solve_program, solve_root
from optform.solver.search import Search

STOPPED = LpAnswer(LpStatus.STOPPED, {}, {}, {})


class Proof(Protocol):
    """What a solver has shown of a MILP. Its solutions have gone to the incumbent."""

    @property
    def nodes(self) -> int:
        """How many branches were solved."""

    @property
    def bound(self) -> mpq | None:
        """What no solution costs less than, if that is proved."""

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that there is no solution."""

    def claim(self, point: Vector | None) -> Claim:
        """What the proof and this solution show, once both have been checked."""

    def write(self, claim: Claim, out: TextIO) -> None:
        """The certificate of that claim."""

    def discard(self) -> None:
        """Free the files."""


class Attempt:
    """A `Proof`. `answer` is the relaxation's. The steps go to `steps`, if they are wanted."""

    def __init__(
        self,
        problem: Problem,
        factors: Factors | None,
        incumbent: Incumbent,
        keep_going: Callable[[], bool],
        steps: IO[str] | None = None,
    ) -> None:
        self.problem, self.prover = problem, Prover(problem, steps)
        self.answer = STOPPED
        self.search: Search | None = None
        self._factors, self._incumbent, self._keep_going = factors, incumbent, keep_going
        self._steps = steps
        self._final: Proved | None = None

    @property
    def nodes(self) -> int:
        return self.search.nodes if self.search else 0

    @property
    def bound(self) -> mpq | None:
        return self._final.bound if self._final else None

    @property
    def infeasible(self) -> bool:
        return self._final is not None and self._final.bound is None

    def claim(self, point: Vector | None) -> Claim:
        return self.prover.claim(self._final, point)

    def write(self, claim: Claim, out: TextIO) -> None:
        self.prover.write(claim, out)

    def discard(self) -> None:
        if self._steps:
            self._steps.close()

    def optimize(
        self, between_nodes: Callable[[], None] = lambda: None, near: Vector | None = None
    ) -> None:
        """With an unbounded relaxation, the only question left is whether there is a solution."""
        program = self.program(self.prover.costs)
        if self.problem.integers:
            self._branch(program, between_nodes, first_only=False)
            if (answer := self.answer).status is LpStatus.UNBOUNDED:
                self.find_any(between_nodes)
                self.answer = answer
            return
        answer = self._take(solve_program(program, self._keep_going, near))
        if answer.status not in (LpStatus.INFEASIBLE, LpStatus.STOPPED):
            self._incumbent.offer(answer.point)
        if answer.status is LpStatus.OPTIMAL:
            cost = rules.dot(program.costs, answer.point)
            self._final = self.prover.bound(answer.multipliers, cost)

    def find_any(self, between_nodes: Callable[[], None] = lambda: None) -> None:
        """Find a solution, or prove that there is none."""
        if self._incumbent.point is None:
            self._branch(self.program({}), between_nodes, first_only=True)

    def program(self, costs: Vector) -> Program:
        """The relaxation, with these costs."""
        rows = [statement.row for statement in self.problem.constraints]
        return Program(range(len(self.problem.variables)), rows, costs)

    def _branch(
        self, program: Program, between_nodes: Callable[[], None], first_only: bool
    ) -> None:
        answer, tableau = solve_root(program, self._keep_going)
        if self._take(answer).status is LpStatus.OPTIMAL:
            parts = program, self.prover, self._incumbent, self._keep_going, first_only
            self.search = (
                PropagatingSearch(*parts, self._factors) if self._factors else Search(*parts)
            )
            self.search.run(tableau, between_nodes)
            self._final = self.search.final

    def _take(self, answer: LpAnswer) -> LpAnswer:
        self.answer = answer
        if answer.status is LpStatus.INFEASIBLE:
            self._final = self.prover.contradiction(answer.multipliers)
        return answer
