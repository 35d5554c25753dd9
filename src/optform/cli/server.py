"""`optform server`."""

from __future__ import annotations

from importlib.util import find_spec

import click

from optform.diagnostics import Code, cannot_run


@click.command("server")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some clients add it
def command() -> None:
    """Run the language server, on standard input and output."""
    if find_spec("pygls") is None:
        raise cannot_run(
            Code.USAGE, "the server needs pygls", help="install the extra `optform[server]`"
        )
    from optform.server.protocol import server

    server.start_io()
