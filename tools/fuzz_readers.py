"""Feed mutated fixtures to every reader, `lint`, `fmt` and the language server's analysis.

    python tools/fuzz_readers.py [--seed N] [--cases N] [--long-every N] [--sanitize]

The fixtures are models, solvers' answers, and other tools' files. Some get a wrong suffix or none,
and also go through `--skip-foreign` and the walk of a folder. Now and then a piece of one is
repeated thousands of times, and the time must then grow about as the length does.

A case fails on a traceback, an internal error, a hang, or a blow-up of memory; and if `fmt` is
not idempotent, or the compiled parsers and Lark disagree. Failing inputs are saved, and the same
seed gives the same cases. `--sanitize` builds a copy with gcc's AddressSanitizer and UBSan, and
runs on that.
"""

import argparse
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from click.testing import CliRunner

import optform
from optform.cli import main as optform_command
from optform.diagnostics import Code, ignore
from optform.formats.table import FORMATS
from optform.server.analysis import Analysis

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
MODEL_FOLDERS = ["general", *(name for name in FORMATS if name != "smiqp")]  # it is with SIQP
SUFFIXES = ["", "", "", ".txt", ".dat", ".lp", *(entry.suffixes[0] for entry in FORMATS.values())]
SECONDS = 20  # of processor time for a case
PATIENCE = 600  # by the clock, for a case that waits
LENGTH, LONGER, MOST_GROWTH = 8_000, 10, 30
MEMORY = 2 << 30
WORDS = [
    "0",
    "-1",
    "1e30",
    "-1e20",
    "1/0",
    "1/3",
    "1e-12",
    "1e999999999",
    "99999999999",
    "nan",
    "inf",
    "-inf",
    ".5",
    "2,5",
    "1D3",
    "+",
    "-",
    "*",
    "^",
    "^2",
    ":",
    "::",
    "<=",
    ">=",
    "=",
    "->",
    "[",
    "]",
    "/2",
    "{",
    "}",
    "\\",
    "\\*",
    "%",
    "$",
    "−",
    "≤",
    "é",
    "𝛼",
    "\xa0",
    "\x00",
    "\x1b[31m",
    "\ufeff",
    "free",
    "end",
    "End",
    "st",
    "Bounds",
    "General",
    "bin",
    "SOS",
    "S1::",
    "S2",
    "RHS",
    "RANGES",
    "BOUNDS",
    "ENDATA",
    "OBJSENSE",
    "MAX",
    "'MARKER'",
    "'INTORG'",
    "UP",
    "FR",
    "BV",
    "SC",
    "N",
    "QUADOBJ",
    "IF",
    "OBJ",
    "INT",
    "DER",
    "global",
    "lin",
    "weak",
    "incomplete",
    "uns",
    "sol",
    "u",
    "l",
    "Q",
    "c",
    "Dq",
    '"x"',
    "null",
    "true",
]


def mutated(text: str, chance: random.Random) -> bytes:
    """The text with a few words or lines lost, repeated, moved or replaced; or cut short."""
    for _ in range(chance.choice([1, 1, 1, 2, 3, 8])):
        parts = (
            re.split(r"(\s+)", text)
            if chance.random() < 0.7
            else text.splitlines(keepends=True) or [""]
        )
        here, there = (chance.randrange(len(parts)) for _ in range(2))
        word = chance.choice(WORDS)
        match chance.randrange(9):
            case 0:
                del parts[here]
            case 1:
                parts[here] *= chance.choice([2, 2, 300])
            case 2:
                parts[here], parts[there] = parts[there], parts[here]
            case 3:
                parts[here] = parts[there]
            case 4 | 5:
                parts[here] = word
            case 6:
                parts.insert(here, chance.choice([word, f" {word} ", f"\n{word}\n", "\n"]))
            case 7:
                parts[here] = parts[here][1:] if chance.random() < 0.5 else parts[here].swapcase()
            case _:
                del parts[max(here, there) :]
        text = "".join(parts)
    return text.encode(chance.choice(["utf-8"] * 15 + ["utf-16", "latin-1"]), "replace")


def stretched(text: str, chance: random.Random) -> tuple[bytes, bytes]:
    """Two versions of the text, in which one piece stands many times, and many times more."""
    parts = re.findall(chance.choice([r"(?s).", r"\w+|\W", r"\S+\s*|\s+", r".*\n|.+"]), text) or [
        ""
    ]
    start = chance.randrange(len(parts)) if chance.random() < 0.9 else 0
    stop = start + chance.choice([1, 1, 2, 3, 5])
    piece = "".join(parts[start:stop]) if chance.random() < 0.85 else chance.choice([*WORDS, "#"])
    if chance.random() < 0.3:
        piece = piece.replace("\n", " ")
    elif chance.random() < 0.2:
        piece = "".join(piece.split())
    is_numbered = chance.random() < 0.4  # so that the names differ

    def version(count: int) -> bytes:
        pieces = (
            re.sub(r"(?<=[a-z0-9])\b", str(k), piece) if is_numbered else piece
            for k in range(count)
        )
        return "".join([*parts[:start], *pieces, *parts[start:]]).encode()

    count = LENGTH // (len(piece) + 1) + 1
    return version(count), version(LONGER * count)


def outcome(job: Callable[[], object]) -> object:
    """What a job returns, or its diagnostic; one that blames optform itself is raised."""
    try:
        result = job()
    except optform.OptformError as error:
        result = error.diagnostic
    for item in result if isinstance(result, list) else [getattr(result, "error", result)]:
        if isinstance(item, optform.Diagnostic):
            assert item.code is not Code.INTERNAL_ERROR, str(item)
            str(item).encode()
    return result


def read(path: Path) -> object:
    said: list[optform.Diagnostic] = []
    return outcome(lambda: optform.read(path, report=said.append)), said


def exercise(path: Path) -> None:
    """Put one file through everything that takes it."""
    from readers import on_lark

    with on_lark():
        plain = read(path), outcome(lambda: optform.lint(path))
    compiled = read(path), outcome(lambda: optform.lint(path))
    assert plain == compiled, f"Lark gives {plain}, and the compiled parser {compiled}"
    run_commands(path)
    outcome(lambda: optform.lint(path, fix=True))
    if isinstance(outcome(lambda: optform.fmt(path)), optform.Formatted):
        assert not optform.fmt(path).changed, "fmt is not idempotent"


def run_commands(path: Path) -> None:
    outcome(lambda: str(optform.show(path, report=ignore)))
    outcome(lambda: optform.lint(path, select=["ALL"], for_solver="cplex"))
    if path.suffix == ".vipr":
        outcome(lambda: optform.verify(path, strict=True))
    outcome(lambda: Analysis(str(path), path.read_text("utf-8", "replace")).symbols)


def check_answer(path: Path) -> None:
    outcome(lambda: optform.check(FIXTURES / "answers" / "plan.lp", path, report=ignore))


def run_hooks(path: Path) -> None:
    """Give a file to the commands as the hooks do, and its folder as a user does."""
    for command in (["lint"], ["fmt", "--check"]):
        for target in (["--skip-foreign", str(path)], [str(path.parent)]):
            done = CliRunner().invoke(
                optform_command,
                [*command, *target],
                env={"OPTFORM_TRACEBACK": "1"},
                catch_exceptions=False,
            )
            if done.exit_code > 128:  # the command has taken a signal that was meant for us
                raise KeyboardInterrupt
            assert done.exit_code in (0, 1, 2), f"exit status {done.exit_code}: {done.output}"


def detect(path: Path) -> None:
    run_hooks(path)
    exercise(path)


def run_long(path: Path) -> None:
    """Everything but Lark, which is too slow for a long file."""
    run_hooks(path)
    run_commands(path)


class Case(NamedTuple):
    """If there is a `shorter` version of the file, their times are compared."""

    job: Callable[[Path], None]
    suffix: str
    data: bytes
    shorter: bytes | None = None


def cases(seed: int, count: int, long_every: int) -> Iterator[Case]:
    models = [sorted((FIXTURES / folder).iterdir()) for folder in MODEL_FOLDERS]
    answers = sorted(p for p in (FIXTURES / "answers").glob("plan.*") if p.suffix != ".lp")
    foreign = sorted((FIXTURES / "foreign").iterdir())
    for number in range(count):
        chance = random.Random(f"{seed}-{number}")
        group = chance.choice([*models, answers, foreign, foreign])
        sample = chance.choice(group)
        text, suffix = sample.read_text("utf-8"), "".join(sample.suffixes)
        is_misnamed = chance.random() < (0.8 if group is foreign else 0.25)
        if is_misnamed:
            suffix = chance.choice(SUFFIXES)
        is_answer = group is answers and not is_misnamed
        if number % long_every == long_every - 1:
            shorter, longer = stretched(text, chance)
            yield Case(check_answer if is_answer else run_long, suffix, longer, shorter)
        elif is_answer:
            yield Case(check_answer, suffix, mutated(text, chance))
        else:
            job = detect if is_misnamed or group is foreign else exercise
            yield Case(job, suffix, mutated(text, chance))


def timed(job: Callable[[Path], None], path: Path, data: bytes) -> float:
    """The processor time of a job, which the load of the machine does not change."""
    path.write_bytes(data)
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    signal.alarm(PATIENCE)
    try:
        job(path)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.alarm(0)
    return time.process_time() - start


def run(case: Case, path: Path) -> None:
    if case.shorter is None:
        timed(case.job, path, case.data)
        return
    short, long = timed(case.job, path, case.shorter), timed(case.job, path, case.data)
    assert long < max(1, MOST_GROWTH * short), (
        f"{LONGER} times the text takes {long:.1f} s, after {short:.2f} s"
    )


class OutOfTime(BaseException):
    """It is no `Exception`, so that the product does not catch it."""


def on_alarm(number: int, frame: object) -> None:
    raise OutOfTime("no result within the time limit")


def sanitized(arguments: list[str]) -> int:
    """Build a copy with the sanitizers, and run this script on it, with their library loaded first."""
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    flags = "-fsanitize=address,undefined -fno-sanitize-recover=all"
    with tempfile.TemporaryDirectory() as folder:
        build = [
            sys.executable,
            "setup.py",
            "-q",
            "build",
            "--build-base",
            folder,
            "--build-lib",
            f"{folder}/lib",
        ]
        settings = {"CFLAGS": flags, "LDFLAGS": flags, "OPTFORM_REQUIRE_PARSERS": "1"}
        subprocess.run(build, cwd=ROOT, env=os.environ | settings, check=True)
        # Python does not free everything on its way out, and its own allocator hides overruns.
        settings = {
            "LD_PRELOAD": runtime,
            "ASAN_OPTIONS": "detect_leaks=0",
            "PYTHONMALLOC": "malloc",
        }
        environment = os.environ | settings | {"PYTHONPATH": f"{folder}/lib"}
        return subprocess.run([sys.executable, __file__, *arguments], env=environment).returncode


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--long-every", type=int, default=50)
    parser.add_argument("--sanitize", action="store_true")
    arguments = parser.parse_args()
    if arguments.sanitize:
        sys.exit(sanitized([word for word in sys.argv[1:] if not "--sanitize".startswith(word)]))
    sys.path.insert(0, str(ROOT / "tests"))
    if "ASAN_OPTIONS" not in os.environ:  # it reserves terabytes
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    signal.signal(signal.SIGALRM, on_alarm)
    signal.signal(signal.SIGPROF, on_alarm)
    folder, failures = Path(tempfile.mkdtemp(prefix="optform-fuzz-")), 0
    for number, case in enumerate(cases(arguments.seed, arguments.cases, arguments.long_every)):
        path = folder / str(number) / f"case{case.suffix}"
        path.parent.mkdir()
        try:
            run(case, path)
            shutil.rmtree(path.parent)
        except (Exception, OutOfTime):
            failures += 1
            path.write_bytes(case.data)
            print(f"{path}:\n{traceback.format_exc(limit=-5)}", flush=True)
    print(f"{arguments.cases - failures} cases passed, {failures} failed")
    if not failures:
        folder.rmdir()
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
