"""What `complete` and `trim` print."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from optform.cli.progress import progress_bar
from optform.diagnostics import printable
from optform.proof.complete_and_trim import Rewritten


def run(job: Callable[..., Rewritten], source: str, target: str, settings: dict[str, Any]) -> None:
    """Do the job, and say what has changed."""
    with progress_bar() as progress:
        result = job(source, target, progress=progress, **settings)
    lines = [f"{printable(target)}: written and verified", f"  proved:       {result.verdict}"]
    counts = {
        "derivations:": result.derivations,
        "solutions:": result.solutions,
        "bytes:": result.size,
    }
    for title, (before, after) in counts.items():
        saved = f", {100 * (before - after) // before}% saved" if after < before else ""
        lines.append(f"  {title:13} {after:,} (was {before:,}{saved})")
    print(*lines, sep="\n", file=sys.stderr if target == "-" else sys.stdout)
