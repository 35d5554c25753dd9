"""Run each command of this checkout with a Windows build of Python, under Wine.

    python tools/try_on_windows.py PYTHON.EXE

That Python must have optform's dependencies, and pygls. Nothing compiled is used, and no command
gets more than one job, because process pools hang under Wine.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FILES = {
    "pasted.lp": "Maximize\r\n x\r\nSubject To\r\n c: x ≤ 2,5\r\nEnd\r\n".encode(),
    "chinese.lp": "\\ 生产计划\r\nmax\r\n 产量\r\nst\r\n 产量<=7\r\nend\r\n".encode("gbk"),
}
# Each command, its exit status, and something that it prints.
STEPS = [
    ("--version", 0, "optform"),
    ("lint slips.lp", 1, "5 |  labour: 10 chiars"),
    ("lint slips.lp --output-format sarif", 1, '"uri": "slips.lp"'),
    ("lint --fix pasted.lp", 0, "2 fixed"),
    ("rule S102", 0, "likely-typo"),
    ("fmt --diff chinese.lp", 0, "+Maximize"),
    ("fmt chinese.lp", 0, "1 file reformatted"),
    ("convert plan.lp copy.mps.zst", 0, ""),
    ("convert copy.mps.zst copy.mps.zst", 0, ""),
    ("diff plan.lp copy.mps.zst", 0, "are the same model"),
    ("show plan.lp", 0, "<="),
    ("solve short.lp", 0, "0 >= 1"),
    ("solve plan.lp --certificate plan.vipr", 0, "the maximum is 2110"),
    ("check plan.lp plan.sol", 0, "2110"),
    ("convert plan.vipr plan.vipr", 0, ""),
    ("complete plan.vipr plan.vipr --jobs 1", 0, "plan.vipr"),
    ("trim plan.vipr plan.vipr --jobs 1", 0, "plan.vipr"),
    ("verify plan.vipr --model plan.lp --jobs 1", 0, "the maximum is 2110"),
    ("report plan.vipr plan.html", 0, ""),
    ("server", 0, '"capabilities"'),
]
AFTERWARDS = {
    "pasted.lp": b"Maximize\r\n x\r\nSubject To\r\n c: x <= 2.5\r\nEnd\r\n",
    "chinese.lp": "\\ 生产计划\r\nMaximize\r\n 产量\r\nSubject To\r\n 产量 <= 7\r\nEnd\r\n".encode(
        "gbk"
    ),
}


def session() -> bytes:
    """What an editor says to start and to stop the server."""
    start = {"id": 1, "method": "initialize", "params": {"capabilities": {}}}
    messages = [start, {"id": 2, "method": "shutdown"}, {"method": "exit"}]
    bodies = (json.dumps({"jsonrpc": "2.0", **message}) for message in messages)
    return "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()


def passes(python: Path, folder: Path, command: str, status: int, expected: str) -> bool:
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    environment |= {"WINEDEBUG": "-all", "WINEPATH": str(python.parent / "Library/bin")}
    done = subprocess.run(
        ["wine", python, "-m", "optform", *command.split()],
        input=session() if command == "server" else b"",
        capture_output=True,
        cwd=folder,
        env=environment,
        timeout=120,
    )
    said = (done.stdout + done.stderr).decode("cp1252", "replace")
    good = done.returncode == status and expected in said and "\\u2" not in said
    print(f"ok      {command}" if good else f"FAILED  {command}: {done.returncode}\n{said}")
    return good


def main() -> int:
    if len(sys.argv) != 2 or not shutil.which("wine"):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder, built = Path(name), shutil.ignore_patterns("*.so", "__pycache__")
        shutil.copytree(ROOT / "fixtures/examples", folder, dirs_exist_ok=True)
        shutil.copytree(ROOT / "src/optform", folder / "optform", ignore=built)
        shutil.copytree(ROOT / "grammars", folder / "optform/grammars", ignore=built)
        for file, content in FILES.items():
            (folder / file).write_bytes(content)
        results = [passes(Path(sys.argv[1]).resolve(), folder, *step) for step in STEPS]
        wrong = [file for file, data in AFTERWARDS.items() if (folder / file).read_bytes() != data]
        for file in wrong:
            print(f"FAILED  {file} has other bytes than it should")
    return not all(results) or bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
