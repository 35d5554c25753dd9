"""Measure how long a report takes to write, and to open in Chromium.

    python tools/bench_report.py [CERTIFICATE or MODEL] [--repeat N]

The page is open once it has drawn its first step, or its matrix. Each opening is in a new browser
context, and is timed by the clock.
"""

from __future__ import annotations

import argparse
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from costs import compile_bytecode

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
LARGEST = CORPUS / "vipr" / "valid" / "scip-lseu-cuts.vipr.xz"

# The second frame starts only when the first has been painted.
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def write(source: Path, target: Path) -> None:
    """Run the command, and print what it took."""
    subprocess.run([sys.executable, "-m", "optform", "report", source, target], check=False)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"writing: {usage.ru_utime + usage.ru_stime:.1f} s of CPU, {megabytes:.0f} MB at most")
    print(f"page:    {target.stat().st_size / 1e6:.1f} MB")


def opening_time(browser: Browser, path: Path) -> float:
    """Seconds from asking for the page to seeing it."""
    with browser.new_context() as context:
        page = context.new_page()
        start = time.perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector("#step h2, #matrix svg")
        page.evaluate(PAINTED)
        return time.perf_counter() - start


def main() -> None:
    compile_bytecode()
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path, default=LARGEST)
    parser.add_argument("--repeat", type=int, default=5)
    arguments = parser.parse_args()
    if not (chromium := shutil.which("chromium")):
        parser.error("chromium is not on PATH")
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / "report.html"
        write(arguments.file, target)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
            times = [opening_time(browser, target) for _ in range(arguments.repeat)]
    median = statistics.median(times)
    print(f"opening: {median:.2f} s (from {min(times):.2f} to {max(times):.2f})")


if __name__ == "__main__":
    main()
