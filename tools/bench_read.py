"""Time optform's LP, MPS and PIP readers beside SCIP's floating-point ones.

    python tools/bench_read.py [--nonzeros N] [--repeat N] [CASE ...]

Each figure is the CPU time, or the peak memory, of a whole process. The exit status is 1 if a
target is missed.
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from costs import Cost, cost_of

MOST_TIMES_SCIP = 3
MOST_MEGABYTES = 500
MOST_GROWTH = 12
ROW_LENGTH = 10

# Neither reader is timed while it frees its model.
OURS = "import optform, os, sys; model = optform.read(sys.argv[1]); os._exit(0)"
SCIP = (
    "import os, pyscipopt, sys; model = pyscipopt.Model(); model.hideOutput();"
    "model.readProblem(sys.argv[1]); os._exit(0)"
)

Draw = Callable[[random.Random], str]
"""Draws the size of a coefficient."""


def unit(dice: random.Random) -> str:
    return "1"


def few(dice: random.Random) -> str:
    return f"{dice.randrange(1, 20)}.{dice.choice(['25', '5', '75'])}"


def distinct(dice: random.Random) -> str:
    return f"{dice.randrange(1000)}.{dice.randrange(1, 10**9):09}"


def mps(nonzeros: int, draw: Draw, dice: random.Random) -> Iterator[str]:
    """A square matrix with a cost and a bound for each column, and a third of them integers."""
    count = nonzeros // ROW_LENGTH
    yield from ["NAME          bench", "ROWS", " N  cost"]
    yield from (f" L  c{i}" for i in range(count))
    yield "COLUMNS"
    for j in range(count):
        if j in (0, count // 3):
            yield f"    M{j:<8} 'MARKER'                 '{'INTEND' if j else 'INTORG'}'"
        yield f"    x{j:<8} cost      {draw(dice)}"
        for i in dice.sample(range(count), ROW_LENGTH):
            yield f"    x{j:<8} c{i:<8} {dice.choice(['', '-'])}{draw(dice)}"
    yield "RHS"
    yield from (f"    RHS       c{i:<8} {draw(dice)}" for i in range(count))
    yield "BOUNDS"
    yield from (f" UP BND       x{j:<8} {dice.randrange(2, 100)}" for j in range(count))
    yield "ENDATA"


def wide_mps(nonzeros: int, draw: Draw, dice: random.Random) -> Iterator[str]:
    """Every nonzero is the cost of a column of its own."""
    yield from ["NAME          bench", "ROWS", " N  cost", "COLUMNS"]
    yield from (f"    x{j:<8} cost      {draw(dice)}" for j in range(nonzeros))
    yield from ["RHS", "ENDATA"]


def _sum(products: list[str], draw: Draw, dice: random.Random) -> str:
    sizes = ("" if size == "1" else f"{size} " for size in (draw(dice) for _ in products))
    return " ".join(f"{dice.choice('+-')} {s}{p}" for s, p in zip(sizes, products, strict=True))


def _objective(count: int, draw: Draw, dice: random.Random) -> Iterator[str]:
    yield from ["Minimize", " cost:"]
    for start in range(0, count, 5):
        yield " " + _sum([f"x{j}" for j in range(start, min(count, start + 5))], draw, dice)


def algebraic(nonzeros: int, draw: Draw, dice: random.Random, degree: int = 1) -> Iterator[str]:
    """The same kind of model as `mps`. With a higher degree, a nonzero is a monomial."""
    count = nonzeros // ROW_LENGTH

    def monomial(first: int) -> str:
        others = (f"x{dice.randrange(count)}" for _ in range(dice.randrange(degree)))
        power = "^2" if degree > 1 and dice.randrange(4) == 0 else ""
        return " ".join([f"x{first}{power}", *others])

    yield from _objective(count, draw, dice)
    yield "Subject To"
    for i in range(count):
        products = [monomial(j) for j in dice.sample(range(count), ROW_LENGTH)]
        yield f" c{i}: {_sum(products[:5], draw, dice)}"
        yield f"   {_sum(products[5:], draw, dice)} <= {draw(dice)}"
    yield "Bounds"
    yield from (f" 0 <= x{j} <= {dice.randrange(2, 100)}" for j in range(count))
    yield "General"
    yield from (f" x{j}" for j in range(count // 3))
    yield "End"


def wide(nonzeros: int, draw: Draw, dice: random.Random) -> Iterator[str]:
    """Every nonzero is the cost of a variable of its own."""
    yield from _objective(nonzeros, draw, dice)
    yield from ["Subject To", " c: x0 + x1 >= 1", "End"]


CASES = {
    "unit.mps": (mps, unit),
    "few.mps": (mps, few),
    "distinct.mps": (mps, distinct),
    "objective.mps": (wide_mps, distinct),
    "unit.lp": (algebraic, unit),
    "few.lp": (algebraic, few),
    "distinct.lp": (algebraic, distinct),
    "objective.lp": (wide, distinct),
    "distinct.pip": (algebraic, distinct),
    "polynomial.pip": (partial(algebraic, degree=3), distinct),
}


def generate(case: str, nonzeros: int, folder: Path) -> Path:
    lines, draw = CASES[case]
    path = folder / f"{nonzeros}-{case}"
    with path.open("w") as out:
        out.writelines(f"{line}\n" for line in lines(nonzeros, draw, random.Random(1)))
    return path


def measure(repeat: int, *arguments: str | Path) -> Cost:
    """The least cost of some runs of Python with these arguments."""
    return min(cost_of(*arguments) for _ in range(repeat))


def run(case: str, nonzeros: int, repeat: int, folder: Path) -> bool:
    """Print one row of the table, and say whether it meets the targets."""
    small, large = (generate(case, size, folder) for size in (nonzeros // 10, nonzeros))
    target = folder / {".mps": "out.lp", ".lp": "out.mps", ".pip": "out.pip"}[large.suffix]
    tenth = measure(repeat, "-c", OURS, small)
    ours, scip = measure(repeat, "-c", OURS, large), measure(repeat, "-c", SCIP, large)
    convert = measure(1, "-m", "optform", "convert", large, target)
    ratio, growth = ours.seconds / scip.seconds, ours.seconds / tenth.seconds
    cells = [
        f"`{case}`",
        f"{large.stat().st_size / 10**6:.0f} MB",
        *(f"{cost.seconds:.2f} s, {cost.megabytes} MB" for cost in (ours, scip)),
        f"{ratio:.1f}",
        f"{growth:.1f}",
        f"{convert.seconds:.2f} s, {convert.megabytes} MB",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    for path in (small, large, target):
        path.unlink()
    return ratio <= MOST_TIMES_SCIP and ours.megabytes < MOST_MEGABYTES and growth <= MOST_GROWTH


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}")
    parser.add_argument("--nonzeros", type=int, default=1_000_000)
    parser.add_argument("--repeat", type=int, default=2, help="runs of each read; the best counts")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"there is no case {min(unknown)}")
    print("| Case | File | Read | SCIP reads | Read ÷ SCIP | Growth | Convert |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        missed = [
            case
            for case in options.cases or CASES
            if not run(case, options.nonzeros, options.repeat, Path(folder))
        ]
    if missed:
        print(f"missed a target: {', '.join(missed)}", file=sys.stderr)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
