"""Time `optform solve` beside exact SoPlex and QSopt_ex, whole process, on linear programs.

    python tools/bench_solve.py [--cpu] [MODEL.mps …]

Without arguments it takes the corpus's LPs. The peers are `soplex` and `esolver` on PATH.
`--cpu` counts processor time instead of elapsed time, which is fairer on a busy machine.
"""

import argparse
import json
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from costs import compile_bytecode

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
HEADLINE = ("25fv47", "perold", "stair")
REPEATS = 5
PEERS = {
    "soplex": (
        "soplex -f0 -o0 --int:solvemode=2 --int:readmode=1 --int:syncmode=1 --int:checkmode=2",
        "problem is solved",
    ),
    "esolver": ("esolver", "Problem Solved Exactly|Problem Is Infeasible|Problem Is Unbounded"),
}


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds(command: list[str], success: str, clock: Callable[[], float]) -> float | None:
    """The best of several runs, or `None` if the program does not say that it has an answer."""
    times = []
    for _ in range(REPEATS):
        start = clock()
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        times.append(clock() - start)
        if not any(word in done.stdout + done.stderr for word in success.split("|")):
            return None
    return min(times)


def corpus_programs() -> list[Path]:
    answers = json.loads((CORPUS / "answers.json").read_text())
    return [
        CORPUS / key
        for key, answer in answers.items()
        if key.startswith("mps/")
        and answer.get("integers") == 0
        and ("exact" in answer or answer["status"] != "optimal")
    ]


def main() -> None:
    compile_bytecode()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path)
    parser.add_argument("--cpu", action="store_true")
    arguments = parser.parse_args()
    clock = processor_time if arguments.cpu else time.perf_counter
    peers = {name: peer for name, peer in PEERS.items() if shutil.which(name)}
    if not peers:
        sys.exit("neither soplex nor esolver is on PATH")
    print(f"{'model':12}{'optform':>9}", *(f"{name:>8}" for name in peers), f"{'ratio':>7}")
    ratios = {}
    for path in arguments.models or corpus_programs():
        command = [sys.executable, "-m", "optform", "solve", str(path)]
        ours = seconds(command, "optimal:|infeasible:|unbounded:", clock)
        theirs = [seconds([*line.split(), str(path)], ok, clock) for line, ok in peers.values()]
        if ours and any(theirs):
            ratios[path.stem] = ours / min(filter(None, theirs))
        cells = ("failed" if value is None else f"{value:.3f}" for value in (ours, *theirs))
        print(
            f"{path.stem:12}", *(f"{cell:>8}" for cell in cells), f"{ratios.get(path.stem, 0):7.2f}"
        )
    if all(name in ratios for name in HEADLINE):
        mean = statistics.geometric_mean(ratios[name] for name in HEADLINE)
        print(f"geometric mean of the ratio on {', '.join(HEADLINE)}: {mean:.2f}")


if __name__ == "__main__":
    main()
