"""What a run of Python costs, for the benchmarks."""

import os
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: int


@cache
def compile_bytecode() -> None:
    """Installing optform does this, but in a clone each run might compile its sources again."""
    folder = Path(find_spec("optform").origin).parent
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)


def cost_of(*arguments: str | Path, statuses: tuple[int, ...] = (0,), **options: Any) -> Cost:
    """The CPU time and the peak memory of one run, which must end with one of the statuses."""
    compile_bytecode()
    with subprocess.Popen([sys.executable, *arguments], **options) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in statuses:
        sys.exit(f"failed: python {' '.join(map(str, arguments))}")
    unit = 10**6 if sys.platform == "darwin" else 10**6 / 1024
    return Cost(usage.ru_utime + usage.ru_stime, round(usage.ru_maxrss / unit))
