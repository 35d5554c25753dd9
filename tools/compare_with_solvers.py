"""Compare optform with Gurobi, CPLEX, SCIP, HiGHS, GLPK, CBC and lp_solve, as many as are installed.

Each solver writes random models, half of the files are respelt as people type, and each solver's
reading is held against `--dialect`, `lint --for`, `convert --for`, `fmt` and `lint --fix`.
Files that are named are tried instead.
"""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

import optform
from differential import models
from differential.checks import Disagreement, Trial
from differential.known_bugs import known_bug
from differential.respelling import respelt
from differential.solvers import Refused, installed
from differential.worker import Worker
from optform.diagnostics import ignore


def made(seed: int, folder: Path, worker: Worker) -> tuple[Path, str, str]:
    """A file, the solver that wrote it unless it was respelt, and what was added to the model."""
    random, source = Random(seed), folder / "source.mps"
    while True:
        solver, path = random.choice(installed()), folder / random.choice(["a.lp", "a.lp", "a.mps"])
        extra = random.choice(models.EXTRAS.get(solver, [""])) if random.random() < 0.25 else ""
        try:
            optform.write(models.random_model(random), source, for_solver=solver, report=ignore)
            worker.call(models.write_with, solver, extra, source, path)
        except (optform.InputError, Refused, RuntimeError):  # that solver has no such model
            continue
        if extra in models.UNSUPPORTED or random.random() < 0.3:
            return path, solver, extra
        text = path.read_bytes().decode(errors="surrogateescape")
        path.write_bytes(respelt(text, path.suffix, random).encode(errors="surrogateescape"))
        return path, "", extra


def tried(case: int | Path, folder: Path, worker: Worker) -> tuple[Path, Iterator[Disagreement]]:
    if isinstance(case, Path):
        path = Path(shutil.copy(case, folder / f"a{case.suffix.lower().replace('.qps', '.mps')}"))
        return path, Trial(path, installed(), worker).everything()
    path, writer, extra = made(case, folder, worker)
    trial = Trial(path, installed(), worker)
    if extra in models.UNSUPPORTED:
        return path, trial.passed_over(writer) if trial.theirs[writer] else iter(())
    return path, iter([*(trial.written_by(writer) if writer else ()), *trial.everything()])


def compare(cases: Iterable[int | Path], keep: Path | None = None) -> list[tuple[str, str]]:
    """Each disagreement in words, with the solver's own bug that explains it, if one does."""
    found, worker = [], Worker()
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            path, disagreements = tried(case, Path(folder), worker)
            name = case if isinstance(case, Path) else f"{case}{path.suffix}"
            for what, solver, outcome in disagreements:
                bug = known_bug(what, solver, path)
                found.append((f"{name}: {what} {solver}: {outcome}", bug))
                if keep and not bug and isinstance(case, int):
                    shutil.copy(path, keep / name)
    worker.close()
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--count", type=int, default=5000, help="how many files to make")
    parser.add_argument("--seed", type=int, default=0, help="that of the first file")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a folder for the files with a disagreement")
    options = parser.parse_args()
    cases = options.files or range(options.seed, options.seed + options.count)
    shares = [cases[job :: options.jobs] for job in range(options.jobs)]
    with ProcessPoolExecutor(options.jobs) as pool:
        parts = pool.map(compare, shares, [options.keep] * options.jobs)
        found = [item for part in parts for item in part]
    new = [text for text, bug in found if not bug]
    print(*new, sep="\n")
    for bug, count in Counter(bug for _, bug in found if bug).most_common():
        print(f"{count:5} from a known bug: {bug}")
    print(f"{len(cases):,} files, {', '.join(installed())}: {len(new):,} disagreements")
    sys.exit(bool(new))


if __name__ == "__main__":
    main()
