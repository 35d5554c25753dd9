"""Feed mutated fixtures to every reader, `lint`, `fmt` and the language server's analysis.

    python tools/fuzz_readers.py [--seed N] [--cases N] [--sanitize]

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
import signal
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

import optform
from optform.diagnostics import Code, ignore
from optform.server.analysis import Analysis

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
SECONDS = 20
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


def exercise(path: Path, answer_to: Path | None) -> None:
    """Put one file through everything that takes it."""
    if answer_to:
        outcome(lambda: optform.check(answer_to, path, report=ignore))
        return
    from readers import on_lark

    with on_lark():
        plain = read(path), outcome(lambda: optform.lint(path))
    compiled = read(path), outcome(lambda: optform.lint(path))
    assert plain == compiled, f"Lark gives {plain}, and the compiled parser {compiled}"
    outcome(lambda: str(optform.show(path, report=ignore)))
    outcome(lambda: optform.lint(path, select=["ALL"], for_solver="cplex"))
    if path.suffix == ".vipr":
        outcome(lambda: optform.verify(path, strict=True))
    outcome(lambda: Analysis(str(path), path.read_text("utf-8", "replace")).symbols)
    outcome(lambda: optform.lint(path, fix=True))
    if isinstance(outcome(lambda: optform.fmt(path)), optform.Formatted):
        assert not optform.fmt(path).changed, "fmt is not idempotent"


def cases(seed: int, count: int) -> Iterator[tuple[str, bytes, Path | None]]:
    """Each case's suffix, its bytes, and for a solver's answer, the model."""
    folders = (
        "lp",
        "pip",
        "mps",
        "lpsolve",
        "opb",
        "qplib",
        "nl",
        "mof",
        "siqp",
        "vipr",
        "answers",
    )
    samples = [sorted((FIXTURES / folder).iterdir()) for folder in folders]
    samples[-1] = [
        path for path in samples[-1] if path.name.startswith("plan.") and path.suffix != ".lp"
    ]
    for number in range(count):
        chance = random.Random(f"{seed}-{number}")
        sample = chance.choice(samples[number % len(samples)])
        model = sample.with_name("plan.lp") if sample.parent.name == "answers" else None
        yield "".join(sample.suffixes), mutated(sample.read_text("utf-8"), chance), model


def on_alarm(number: int, frame: object) -> None:
    raise KeyboardInterrupt(f"no result after {SECONDS} seconds")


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
    parser.add_argument("--sanitize", action="store_true")
    arguments = parser.parse_args()
    if arguments.sanitize:
        sys.exit(sanitized([f"--seed={arguments.seed}", f"--cases={arguments.cases}"]))
    sys.path.insert(0, str(ROOT / "tests"))
    if "ASAN_OPTIONS" not in os.environ:  # it reserves terabytes
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    signal.signal(signal.SIGALRM, on_alarm)
    folder, failures = Path(tempfile.mkdtemp(prefix="optform-fuzz-")), 0
    for number, (suffix, data, model) in enumerate(cases(arguments.seed, arguments.cases)):
        path = folder / f"case{number}{suffix}"
        path.write_bytes(data)
        signal.alarm(SECONDS)
        try:
            exercise(path, model)
            path.unlink()
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt) and not error.args:
                raise
            failures += 1
            path.write_bytes(data)
            print(f"{path}:\n{traceback.format_exc(limit=-2)}", flush=True)
    signal.alarm(0)
    print(f"{arguments.cases - failures} cases passed, {failures} failed")
    if not failures:
        folder.rmdir()
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
