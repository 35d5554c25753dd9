"""`optform trim`."""

from __future__ import annotations

from typing import Any

import click

from optform.cli import options
from optform.cli.proof_changes import run
from optform.proof.complete_and_trim import trim


@click.command("trim")
@click.argument("source", metavar="IN", type=options.FILE)
@click.argument("target", metavar="OUT", type=options.FILE)
@options.engine
@options.limits
def command(source: str, target: str, **settings: Any) -> None:
    """Drop from a certificate all that its claim does not need."""
    run(trim, source, target, settings)
