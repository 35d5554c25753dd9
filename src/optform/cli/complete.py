"""`optform complete`."""

from __future__ import annotations

from typing import Any

import click

from optform.cli import options
from optform.cli.proof_changes import run
from optform.proof.complete_and_trim import complete


@click.command("complete")
@click.argument("source", metavar="IN", type=options.FILE)
@click.argument("target", metavar="OUT", type=options.FILE)
@options.engine
@options.limits
def command(source: str, target: str, **settings: Any) -> None:
    """Write a certificate as plain VIPR 1.0, for other checkers."""
    run(complete, source, target, settings)
