"""Fuzz the kernel under AddressSanitizer and UBSan, and hold it to the reference checker.

    python tools/fuzz_kernel.py [--seconds 120] [--seed 0]

The kernel is built into a temporary folder, with gcc and Cython. Each seed gives one certificate,
valid or not, in an odd layout or with damaged text, and one size of blocks and of memory. It is
verified, completed and trimmed with both engines. The first difference or sanitizer's report
ends the run; `--seed N --seconds 0` repeats that one case.
"""

import argparse
import importlib.util
import os
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections import Counter
from pathlib import Path

import gmpy2

ROOT = Path(__file__).resolve().parents[1]
KERNEL = ROOT / "src" / "optform" / "kernel"
LIBRARY, CASE, SEED = "_native.so", "case.vipr", "seed"

# The kernel may leave these to the reference: blanks beyond ASCII, control characters, and the
# indices of thirty digits that `damaged` writes.
UNUSUAL = re.compile(rb"[\x00-\x08\x0e-\x1b\x85\xa0]|\xe2\x80|\s[09]{30}")


def build(folder: Path) -> None:
    source = folder / "_native.c"
    subprocess.run(
        [sys.executable, "-m", "cython", KERNEL / "_native.pyx", "-o", source], check=True
    )
    includes = [KERNEL, Path(gmpy2.__file__).parent, sysconfig.get_paths()["include"]]
    flags = ["-shared", "-fPIC", "-O1", "-g", *(f"-I{path}" for path in includes)]
    flags += ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    subprocess.run(["gcc", *flags, source, "-o", folder / LIBRARY], check=True)


def load(folder: Path) -> None:
    """Put the build in the place of the installed kernel, if there is one."""
    from optform import kernel

    kernel._make_global(gmpy2.gmpy2.__file__)
    spec = importlib.util.spec_from_file_location("optform.kernel._native", folder / LIBRARY)
    kernel._native = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(kernel._native)


def try_case(seed: int) -> str:
    """Run one case in the working folder, and say how it came out."""
    import optform
    from engines import agreed, rewritten
    from optform.ir.certificate import Certificate
    from optform.proof import fast_engine
    from proofs import any_case, damaged, disguised

    rng, case = random.Random(f"fuzz {seed}"), any_case(seed)
    text = disguised(case, seed) if rng.random() < 0.6 else case.text()
    data = damaged(text, seed) if rng.random() < 0.6 else text.encode()
    Path(CASE).write_bytes(data)
    is_ordinary = data == text.encode() or not UNUSUAL.search(data.replace("ü\xa0".encode(), b""))
    fast_engine.BLOCK_SIZE = rng.choice([17, 64, 301, 4096, 1 << 20])
    fast_engine.MEMORY = rng.choice([0, 200, 300_000, 1 << 20])
    jobs = rng.randint(1, 3)
    verdict = agreed(CASE, must_decide=is_ordinary, jobs=jobs, strict=rng.random() < 0.2)
    if verdict.valid or rng.random() < 0.1:
        for job in (optform.complete, optform.trim):
            result = rewritten(job, CASE, "out.vipr", jobs=jobs)
            assert isinstance(result, Certificate) or not verdict.valid, result
    return f"{'valid' if verdict.valid else 'refused'} ({verdict.engine or 'unread'})"


def fuzz(folder: Path, seed: int, seconds: float) -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    os.chdir(folder)
    load(folder)
    outcomes: Counter[str] = Counter()
    end = time.monotonic() + seconds
    while not outcomes or time.monotonic() < end:
        Path(SEED).write_text(str(seed))  # a sanitizer ends the process without a word from us
        outcomes[try_case(seed)] += 1
        seed += 1
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common())
    print(f"{outcomes.total():,} cases, no fault: {counts}")


def supervise() -> int:
    """Build, and run this script again with the sanitizer's library, which must be loaded first."""
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    # Python does not free everything on its way out.
    environment = os.environ | {"LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0"}
    with tempfile.TemporaryDirectory() as name:
        build(folder := Path(name))
        command = [sys.executable, __file__, *sys.argv[1:], "--built", name]
        status = subprocess.run(command, env=environment).returncode
        if status and (folder / SEED).exists():
            print(f"failed at --seed {(folder / SEED).read_text()}", file=sys.stderr)
    return int(status != 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seed", type=int, default=0, help="the first case")
    parser.add_argument("--built", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.built:
        fuzz(options.built, options.seed, options.seconds)
    else:
        sys.exit(supervise())


if __name__ == "__main__":
    main()
