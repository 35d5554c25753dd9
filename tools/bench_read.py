"""Time reading, converting, linting and formatting a model, beside SCIP's floating-point reader.

    python tools/bench_read.py [--nonzeros N] [--repeat N] [CASE ...]

Each figure is the CPU time, or the peak memory, of a whole process. The exit status is 1 if a
target is missed.
"""

from __future__ import annotations

import argparse
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from costs import Cost, cost_of

MOST_TIMES_SCIP = {"read": 0.75, "convert": 2, "lint": 2, "fmt --check": 2}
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
    yield from (line.replace("-", "+") for line in _objective(nonzeros, draw, dice))
    yield from ["Subject To", " c: x0 + x1 >= 1", "End"]


def respelt(pattern: str, replacement: str) -> Callable[[int, Draw, random.Random], Iterator[str]]:
    """The model of `algebraic`, with each line changed."""
    return lambda *arguments: (re.sub(pattern, replacement, line) for line in algebraic(*arguments))


def with_indicators(nonzeros: int, draw: Draw, dice: random.Random) -> Iterator[str]:
    """Each row of `algebraic` depends on one of a thousand binary variables."""
    for line in algebraic(nonzeros, draw, dice):
        if line == "End":
            yield from ["Binary", *(f" on{k}" for k in range(min(1000, nonzeros // ROW_LENGTH)))]
        yield re.sub(r"^ c(\d+):", lambda row: f"{row[0]} on{int(row[1]) % 1000} = 1 ->", line)


CASES = {
    "usual.lp": (algebraic, few),
    "term-a-line.lp": (respelt(r" ([+-]) ", r"\n \1 "), few),
    "no-blanks.lp": (respelt(r"(?<=[0-9:=+-]) (?!<?= x)", ""), few),
    "comments.lp": (respelt(r"(?<=[0-9])$", r" \\ a remark"), few),
    "indicators.lp": (with_indicators, few),
    "unit.lp": (algebraic, unit),
    "distinct.lp": (algebraic, distinct),
    "objective.lp": (wide, distinct),
    "usual.pip": (algebraic, few),
    "polynomial.pip": (partial(algebraic, degree=3), distinct),
    "usual.mps": (mps, few),
    "unit.mps": (mps, unit),
    "distinct.mps": (mps, distinct),
    "objective.mps": (wide_mps, distinct),
}


def generate(case: str, nonzeros: int, folder: Path) -> Path:
    lines, draw = CASES[case]
    path = folder / f"{nonzeros}-{case}"
    with path.open("w") as out:
        out.writelines(f"{line}\n" for line in lines(nonzeros, draw, random.Random(1)))
    return path


def run(case: str, nonzeros: int, repeat: int, folder: Path) -> list[str]:
    """Print one row of the table, and list the jobs that miss their targets."""
    path = generate(case, nonzeros, folder)
    target = folder / {".mps": "out.lp", ".lp": "out.mps", ".pip": "out.pip"}[path.suffix]
    jobs: dict[str, list[str | Path]] = {"SCIP": ["-c", SCIP, path], "read": ["-c", OURS, path]}
    jobs["convert"] = ["-m", "optform", "convert", path, target]
    jobs |= {job: ["-m", "optform", *job.split(), path] for job in ("lint", "fmt --check")}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # The jobs take turns, so that all meet the same load. Findings and changes give status 1.
    statuses = {job: (0, 1) if job.startswith(("lint", "fmt")) else (0,) for job in jobs}
    turns = [
        {j: cost_of(*jobs[j], statuses=statuses[j], **quiet) for j in jobs} for _ in range(repeat)
    ]
    best: dict[str, Cost] = {job: min(turn[job] for turn in turns) for job in jobs}
    scip = best.pop("SCIP")
    ratios = {job: cost.seconds / scip.seconds for job, cost in best.items()}
    cells = [f"`{case}`", f"{path.stat().st_size / 10**6:.0f} MB", f"{scip.seconds:.2f} s"]
    cells += [f"{ratios[job]:.2f}, {cost.megabytes} MB" for job, cost in best.items()]
    print(f"| {' | '.join(cells)} |", flush=True)
    path.unlink()
    return [f"{job} {case}" for job, ratio in ratios.items() if ratio > MOST_TIMES_SCIP[job]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}")
    parser.add_argument("--nonzeros", type=int, default=1_000_000)
    parser.add_argument("--repeat", type=int, default=3, help="runs of each job; the best counts")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"there is no case {min(unknown)}")
    print("| Case | File | SCIP reads | `read` | `convert` | `lint` | `fmt --check` |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        sizes = options.nonzeros, options.repeat
        missed = [job for case in options.cases or CASES for job in run(case, *sizes, Path(folder))]
    if missed:
        print(f"missed a target: {', '.join(missed)}", file=sys.stderr)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
