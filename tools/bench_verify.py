"""Time `verify`, `complete` and `trim` beside VIPR's own tools, whole process, in one run.

    python tools/bench_verify.py FOLDER

FOLDER gets about 2 GB of certificates, made with exact SCIP if they are not there. The peers are
`viprchk`, `viprchk_parallel` and `viprttn` on PATH; one that is absent is left out.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from costs import compile_bytecode
from make_certificates import certificates

OPTFORM = [sys.executable, "-m", "optform"]
ROUNDS = 5


class Run(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: list[object], success: str) -> Run | None:
    """One run. The verdict is read from the output, not from the exit status."""
    if not shutil.which(str(command[0])):
        return None
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output)
        usage = os.wait4(process.pid, 0)[2]
        run = Run(time.perf_counter() - start, usage.ru_maxrss / 1000)
        output.seek(0)
        if success in output.read():
            return run
    print(f"  {command[0]} did not succeed", file=sys.stderr)
    return None


def verify(path: Path, jobs: int) -> Run:
    run = measure([*OPTFORM, "verify", "--jobs", jobs, path], ": valid,")
    return run or sys.exit(f"{path} is not valid")


def medians(*jobs: Callable[[], Run | None]) -> list[Run | None]:
    """The median run of each job. They take turns, so that all meet the same load."""
    rounds = [[job() for job in jobs] for _ in range(ROUNDS)]
    return [
        statistics.median_low(runs) if all(runs) else None for runs in zip(*rounds, strict=True)
    ]


def ratio(first: Run | None, second: Run | None) -> str:
    return f"{first.seconds / second.seconds:.2f}" if first and second else "-"


def tenth_of(path: Path, target: Path) -> None:
    """The first tenth of a completed certificate's bytes, as a certificate that claims nothing."""
    with open(path, "rb") as file:
        lines = file.readlines(path.stat().st_size // 10)
    claim, count = (
        next(i for i, x in enumerate(lines) if x[:4] == key) for key in (b"RTP ", b"DER ")
    )
    lines[claim], lines[count] = b"RTP range -inf inf\n", b"DER %d\n" % (len(lines) - count - 1)
    target.write_bytes(b"".join(lines))


def compare(name: str, raw: Path) -> float | None:
    """Print the figures for one certificate, and return how many times viprchk's speed we have."""
    done, other = raw.with_suffix(".completed"), raw.with_suffix(".other")
    complete = measure([*OPTFORM, "complete", raw, done], "written and verified")
    trim = measure([*OPTFORM, "trim", done, other], "written and verified")
    parallel = measure(["viprchk_parallel", done], "Successfully verified")
    tightener = measure(["viprttn", done], "")
    subprocess.run([sys.executable, __file__, "--tenth", done, other], check=True)
    peer, ours, on_raw, on_two, tenth = medians(
        partial(measure, ["viprchk", done], "Successfully verified"),
        *(partial(verify, *case) for case in [(done, 1), (raw, 1), (done, 2), (other, 1)]),
    )
    for litter in (other, Path(f"{done}.opt")):
        litter.unlink(missing_ok=True)
    print(
        f"{name}: {raw.stat().st_size / 1e6:.0f} MB, {done.stat().st_size / 1e6:.0f} MB completed"
    )
    runs = {
        "verify, 1 job": ours,
        "verify, 2 jobs": on_two,
        "verify, raw": on_raw,
        "complete": complete,
        "trim": trim,
        "viprchk": peer,
        "viprchk_parallel": parallel,
        "viprttn": tightener,
    }
    for title, run in runs.items():
        if run:
            print(f"  {title:17}{run.seconds:7.2f} s {run.megabytes:6.0f} MB")
    print(
        f"  viprchk / 1 job {ratio(peer, ours)}; viprchk_parallel / 2 jobs {ratio(parallel, on_two)};"
        f" 1 job / 2 jobs {ratio(ours, on_two)}; raw / completed {ratio(on_raw, ours)};\n"
        f"  whole / tenth {ratio(ours, tenth)}; complete / viprchk {ratio(complete, peer)};"
        f" trim / viprttn {ratio(trim, tightener)}",
        flush=True,
    )
    return peer and peer.seconds / ours.seconds


def main() -> None:
    # A child's peak memory starts from its parent's, so this process must never hold a file.
    if sys.argv[1] == "--tenth":
        tenth_of(Path(sys.argv[2]), Path(sys.argv[3]))
        return
    compile_bytecode()
    speeds = {name: compare(name, path) for name, path in certificates(Path(sys.argv[1])).items()}
    for kind in ("plain", "cuts"):
        if found := [speed for name, speed in speeds.items() if speed and name.endswith(kind)]:
            print(f"{kind}: {statistics.geometric_mean(found):.1f} times viprchk's speed")


if __name__ == "__main__":
    main()
