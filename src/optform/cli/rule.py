"""`optform rule`."""

from __future__ import annotations

import click

from optform.cli import options
from optform.linter.manual import rule


@click.command("rule")
@click.argument("code", required=False, shell_complete=options.complete_rules)
def command(code: str | None) -> None:
    """Explain a lint rule, or list them all.

    CODE is a rule's code or its name.
    """
    print(rule(code))
