"""`optform diff`."""

from __future__ import annotations

import sys
from typing import Any

import click

from optform.cli import options
from optform.cli.console import NO, YES, print_json, styled, tell
from optform.compare.models import diff
from optform.diagnostics import counted, printable


@click.command("diff")
@click.argument("first", metavar="A", type=options.FILE)
@click.argument("second", metavar="B", type=options.FILE)
@options.tolerance("Count numbers as equal within T × max(1, their size).")
@options.as_json
@options.dialect
@options.limits
def command(first: str, second: str, as_json: bool, **settings: Any) -> None:
    """Say whether two files are the same model, or how they differ."""
    differences = diff(first, second, report=tell, **settings)
    if as_json:
        print_json({"same": not differences, "differences": [d.to_json() for d in differences]})
    elif not differences:
        within = ", within the tolerance" if settings["tolerance"] else ""
        print(printable(f"{first} and {second} are the same model{within}"))
    else:
        print(styled(printable(f"- {first}"), "red"))
        print(styled(printable(f"+ {second}"), "green"))
        for difference in differences:
            print(printable(difference.subject))
            for mark, colour, text in (
                ("-", "red", difference.first),
                ("+", "green", difference.second),
            ):
                print(f"  {styled(mark, colour)} {'(absent)' if text is None else printable(text)}")
        print(counted(len(differences), "difference"))
    sys.exit(NO if differences else YES)
