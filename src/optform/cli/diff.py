"""`optform diff`."""

from __future__ import annotations

import sys
from difflib import get_close_matches
from itertools import chain
from typing import Any

import click

from optform.cli import options
from optform.cli.console import NO, YES, print_json, styled, tell
from optform.compare.comparing import diff
from optform.compare.outcome import Differences
from optform.diagnostics import counted, listed, printable, quoted

_MANY = 10


# A path that git gives may start with `-`.
@click.command("diff", context_settings={"ignore_unknown_options": True})
@click.argument("files", metavar="A B", nargs=-1, type=options.FILE)
@click.option("--structure", is_flag=True, help="Match variables by their part, not their names.")
@options.tolerance("Count numbers as equal within T × max(1, their size).")
@click.option("--git", is_flag=True, help="Take the arguments that git gives an external diff.")
@options.as_json
@options.dialect
@options.limits
def command(files: tuple[str, ...], git: bool, as_json: bool, **settings: Any) -> None:
    """Say whether two files are the same model, or how they differ."""
    if git:
        from optform.cli.git_diff import print_change

        if as_json:
            raise click.UsageError("give either --git or --json")
        print_change(files, settings)
        return
    if len(files) != 2:
        if unknown := [word for word in files if word.startswith("-") and word != "-"]:
            names = [name for option in command.params for name in option.opts]
            raise click.NoSuchOption(unknown[0], possibilities=get_close_matches(unknown[0], names))
        raise click.UsageError(f"give two files, not {len(files)}")
    differences = diff(*files, report=tell, **settings)
    if as_json:
        print_json(differences.to_json())
    elif differences:
        print_differences(files[0], files[1], differences)
    else:
        print(
            printable(
                f"{files[0]} and {files[1]} are the same model{reservations(differences, settings)}"
            )
        )
    sys.exit(NO if differences else YES)


def reservations(differences: Differences, settings: dict[str, Any]) -> str:
    """What "the same model" leaves open."""
    apart = ""
    if matching := differences.matching:
        carriers = listed(map(quoted, dict.fromkeys(chain(*matching.carriers))), most=3)
        apart = (
            ", apart from names and order"
            + f", and a constant or a range carried by {carriers}" * bool(carriers)
        )
    return apart + ", within the tolerance" * bool(settings["tolerance"])


def print_differences(first: str, second: str, differences: Differences) -> None:
    """Many differences come after a summary, which then has the advice too."""
    advice = [f"help: {line}" for line in differences.advice()]
    is_long = len(differences) > _MANY
    if is_long:
        print(differences.summary(), *advice, "", sep="\n")
    print(styled(printable(f"- {first}"), "red"))
    print(styled(printable(f"+ {second}"), "green"))
    for found in differences:
        print(printable(found.subject))
        for mark, colour, text in (("-", "red", found.first), ("+", "green", found.second)):
            print(f"  {styled(mark, colour)} {'(absent)' if text is None else printable(text)}")
    print(*(() if is_long else advice), counted(len(differences), "difference"), sep="\n")
