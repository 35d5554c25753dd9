"""`optform report`."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from typing import Any

import click

from optform.cli import options
from optform.cli.console import STATUSES
from optform.cli.progress import progress_bar
from optform.cli.verify import print_verdict
from optform.diagnostics import printable
from optform.render.webpage.reporting import report


@click.command("report")
@click.argument("source", metavar="CERT", type=options.FILE)
@click.argument("target", metavar="OUT.html", type=options.FILE)
@options.engine
@options.limits
def command(source: str, target: str, **settings: Any) -> None:
    """Verify a certificate, and write a page to explore its proof."""
    with progress_bar() as progress:
        verdict = report(source, target, progress=progress, **settings)
    with redirect_stdout(sys.stderr if target == "-" else sys.stdout):
        print_verdict(verdict)
        print(f"{printable(target)}: written")
    sys.exit(STATUSES[verdict.valid])
