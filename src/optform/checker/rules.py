"""VIPR's rules of inference, one function each. They look at rows and nothing else."""

from collections.abc import Callable, Mapping, Sequence, Set

from gmpy2 import mpq

from optform.checker import faults
from optform.ir.certificate import LocalBound, Row, Sense, Vector
from optform.ir.numbers import ONE, ZERO, ceil, floor, is_integer


def holds(left: mpq, sense: Sense, right: mpq) -> bool:
    """Whether two numbers stand in the relation."""
    if sense is Sense.EQUAL:
        return left == right
    return left <= right if sense is Sense.AT_MOST else left >= right


def dot(coefficients: Vector, point: Vector) -> mpq:
    """The value of a linear expression at a point."""
    return sum((value * point[j] for j, value in coefficients.items() if j in point), ZERO)


def is_absurd(row: Row) -> bool:
    """Whether the row is false whatever the variables are, like `0 ≥ 1`."""
    return not row.coefficients and not holds(ZERO, row.sense, row.rhs)


def dominates(row: Row, other: Row) -> bool:
    """Whether `row` is absurd, or says at least as much as `other` about the same left side."""
    return is_absurd(row) or (
        row.sense in (other.sense, Sense.EQUAL)
        and holds(row.rhs, other.sense, other.rhs)
        and row.coefficients == other.coefficients
    )


def require_domination(given: Row, claimed: Row, source: int | None = None) -> None:
    """Every step ends here: what its reason gives must dominate what it claims."""
    if not dominates(given, claimed):
        raise faults.NotImplied(given, source)


def combination(multipliers: Vector, rows: Sequence[Row] | Mapping[int, Row]) -> Row:
    """Add up nonzero multiples of rows, which must all point the same way."""
    total: Vector = {}
    rhs, direction, leader = ZERO, 0, 0
    for index, multiplier in multipliers.items():
        coefficients, sense, side = rows[index]
        if sense is not Sense.EQUAL:
            points = sense if multiplier > 0 else -sense
            if not direction:
                direction, leader = points, index
            elif points != direction:
                raise faults.MixedSigns(leader, index)
        rhs += multiplier * side
        for j, value in coefficients.items():
            total[j] = total[j] + multiplier * value if j in total else multiplier * value
    return Row({j: value for j, value in total.items() if value}, Sense(direction), rhs)


def require_integral(row: Row, integers: Set[int]) -> None:
    """The left side must be an integer at every feasible point."""
    for j, value in row.coefficients.items():
        if j not in integers or not is_integer(value):
            raise faults.NotIntegral(row, j)


def rounded(row: Row, wanted: Sense, integers: Set[int]) -> Row:
    """Tighten the right side of an integral row. An equation is rounded as the wanted sense."""
    require_integral(row, integers)
    sense = wanted if row.sense is Sense.EQUAL else row.sense
    if sense is Sense.EQUAL or is_absurd(row):
        return row
    return Row(row.coefficients, sense, floor(row.rhs) if sense is Sense.AT_MOST else ceil(row.rhs))


def require_split(first: Row, second: Row, integers: Set[int]) -> None:
    """Every feasible point must satisfy one of the two rows, for integrality alone."""
    down, up = (first, second) if first.sense is Sense.AT_MOST else (second, first)
    if not (
        (down.sense, up.sense) == (Sense.AT_MOST, Sense.AT_LEAST)
        and down.coefficients == up.coefficients
        and is_integer(down.rhs)
        and up.rhs == down.rhs + 1
    ):
        raise faults.NotASplit(first, second)
    require_integral(down, integers)


def as_bound(row: Row) -> Row:
    """A row with one variable, divided by that variable's coefficient. Any other row as it is."""
    if len(row.coefficients) != 1:
        return row
    ((j, value),) = row.coefficients.items()
    return Row({j: ONE}, row.sense if value > 0 else Sense(-row.sense), row.rhs / value)


def require_bound(bound: LocalBound, source: Row) -> None:
    """A local bound must follow from the row that it cites."""
    if not dominates(as_bound(source), Row({bound.variable: ONE}, bound.sense, bound.value)):
        raise faults.FalseBound(bound)


def corrected(given: Row, claimed: Row, bound: Callable[[int, Sense], mpq | None]) -> Row:
    """Add multiples of bounds to `given`, so that it has the claimed left side."""
    if is_absurd(given):
        return given
    if claimed.sense is Sense.EQUAL or given.sense not in (claimed.sense, Sense.EQUAL):
        raise faults.NotImplied(given)
    rhs = given.rhs
    for j in sorted(given.coefficients.keys() | claimed.coefficients.keys()):
        if gap := claimed.coefficients.get(j, ZERO) - given.coefficients.get(j, ZERO):
            sense = claimed.sense if gap > 0 else Sense(-claimed.sense)
            if (value := bound(j, sense)) is None:
                raise faults.MissingBound(given, j, sense)
            rhs += gap * value
    return Row(claimed.coefficients, claimed.sense, rhs)


def cutoff(objective: Vector, maximize: bool, best: mpq, integers: Set[int]) -> Row:
    """What is left to search once a solution has the value `best`.

    An integral objective must improve by 1. That excludes the solution itself, which is sound
    only because no claim may be better than `best`.
    """
    step = int(all(j in integers and is_integer(value) for j, value in objective.items()))
    if maximize:
        return Row(objective, Sense.AT_LEAST, best + step)
    return Row(objective, Sense.AT_MOST, best - step)
