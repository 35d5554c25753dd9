"""`optform verify`."""

from __future__ import annotations

import sys

import click

from optform.cli import options
from optform.cli.console import CANNOT_RUN, NO, YES, print_diagnostic, print_json, styled, tell
from optform.diagnostics import counted, printable
from optform.ir.numbers import Limits
from optform.proof.verdict import Verdict
from optform.proof.verification import verify


@click.command("verify")
@click.argument("certificates", metavar="CERT…", nargs=-1, required=True, type=options.FILE)
@click.option("--model", type=options.FILE, help="Check that the proof is about this model.")
@click.option("--strict", is_flag=True, help="Refuse harmless departures from the spec too.")
@options.as_json
@options.dialect
@options.limits
def command(
    certificates: tuple[str, ...],
    model: str | None,
    strict: bool,
    as_json: bool,
    dialect: str | None,
    limits: Limits,
) -> None:
    """Check VIPR certificates in exact arithmetic."""
    outcomes = set()
    for path in certificates:
        verdict = verify(
            path, model=model, strict=strict, dialect=dialect, limits=limits, report=tell
        )
        print_json(verdict.to_json()) if as_json else print_verdict(verdict)
        outcomes.add(verdict.valid)
    sys.exit(NO if False in outcomes else CANNOT_RUN if None in outcomes else YES)


def print_verdict(verdict: Verdict) -> None:
    """A verdict as people read it."""
    path = printable(verdict.path)
    if verdict.error:
        word = (
            styled("not checked", "yellow") if verdict.valid is None else styled("invalid", "red")
        )
        print(f"{path}: {word}")
        print_diagnostic(verdict.error, sys.stdout)
        return
    print(
        f"{path}: {styled('valid', 'green')}, {counted(verdict.derivations, 'derivation')} checked"
    )
    print(f"  proved: {verdict}")
    if verdict.model_path is None:
        print("  about:  the model inside the certificate; use --model to tie it to your own file")
    else:
        print(f"  about:  {printable(verdict.model_path)}")
