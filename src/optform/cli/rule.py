"""`optform rule`."""

from __future__ import annotations

import click

from optform.linter.manual import rule


@click.command("rule")
@click.argument("code", required=False)
def command(code: str | None) -> None:
    """Explain a lint rule, given its code or its name; without one, list them all."""
    print(rule(code))
