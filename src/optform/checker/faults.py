"""The ways in which a proof can fail. Each carries the data that an explanation needs."""

from dataclasses import dataclass

from gmpy2 import mpq

from optform.ir.certificate import LocalBound, Row, Sense


class Fault(Exception):
    """A step, a solution or the claim does not hold."""


@dataclass(eq=False, repr=False)
class NotEarlier(Fault):
    """A reason cites a row that does not come before it."""

    index: int


@dataclass(eq=False, repr=False)
class MixedSigns(Fault):
    """Two multiples in a combination point in opposite directions."""

    first: int
    second: int


@dataclass(eq=False, repr=False)
class NotImplied(Fault):
    """What the reason gives does not dominate the claimed row. `source` is a branch's index."""

    given: Row
    source: int | None = None


@dataclass(eq=False, repr=False)
class NotIntegral(Fault):
    """A row that is rounded or split on need not take integer values, because of `variable`."""

    row: Row
    variable: int


@dataclass(eq=False, repr=False)
class NotASplit(Fault):
    """Two rows are not `a·x ≤ β` and `a·x ≥ β + 1` for an integer β."""

    first: Row
    second: Row


@dataclass(eq=False, repr=False)
class MissingBound(Fault):
    """A weak step needs a bound on `variable` that there is none of."""

    given: Row
    variable: int
    sense: Sense


@dataclass(eq=False, repr=False)
class FalseBound(Fault):
    """The row that a local bound cites does not imply it."""

    bound: LocalBound


@dataclass(eq=False, repr=False)
class NoCompletion(Fault):
    """No combination of the rows that an incomplete step may use has been found to give it."""


@dataclass(eq=False, repr=False)
class NoSolution(Fault):
    """A cutoff or a primal bound has no feasible solution to rest on."""


@dataclass(eq=False, repr=False)
class Fractional(Fault):
    """A solution gives an integer variable a fractional value."""

    variable: int
    value: mpq


@dataclass(eq=False, repr=False)
class Violated(Fault):
    """A solution violates the problem's row at `index`, where the left side is `activity`."""

    index: int
    activity: mpq


@dataclass(eq=False, repr=False)
class NotReached(Fault):
    """The best solution falls short of the claimed primal bound."""

    best: mpq


@dataclass(eq=False, repr=False)
class Contradicted(Fault):
    """A solution beats the claimed dual bound, or exists although infeasibility is claimed."""

    best: mpq


@dataclass(eq=False, repr=False)
class NotDerived(Fault):
    """No derivation without assumptions gives the claimed dual bound or infeasibility."""


@dataclass(eq=False, repr=False)
class NotImproving(Fault):
    """A ray leaves the feasible set, or does not improve the objective."""
