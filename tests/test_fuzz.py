import subprocess
import sys

from support import ROOT


def test_a_short_fuzz_run_finds_nothing():
    command = [sys.executable, ROOT / "tools" / "fuzz_readers.py", "--cases", "700"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.endswith("700 cases passed, 0 failed\n"), done.stdout + done.stderr
