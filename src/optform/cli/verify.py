"""`optform verify`."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterable
from typing import Any

import click

from optform.cli import options
from optform.cli.console import (
    CANNOT_RUN,
    NO,
    VERDICTS,
    YES,
    print_diagnostic,
    print_json,
    tell,
    verdict_word,
)
from optform.cli.progress import progress_bar
from optform.diagnostics import counted, printable
from optform.proof.verdict import Verdict
from optform.proof.verification import verify


@click.command("verify")
@click.argument("certificates", metavar="CERT…", nargs=-1, required=True, type=options.FILE)
@click.option("--model", type=options.FILE, help="Check that the proof is about this model.")
@click.option("--strict", is_flag=True, help="Refuse harmless departures from the spec too.")
@click.option("--keep-going", is_flag=True, help="Report every fault, not only the first.")
@options.engine
@click.option("--scheduler", metavar="ADDRESS", help="Spread the files over this Dask cluster.")
@options.as_json
@options.dialect
@options.limits
def command(
    certificates: tuple[str, ...], scheduler: str | None, as_json: bool, **settings: Any
) -> None:
    """Check VIPR certificates in exact arithmetic. A folder's are listed in a table."""
    has_folder = any(map(os.path.isdir, certificates))
    in_table, paths = has_folder and not as_json, list(certificates)
    if has_folder:
        from optform.proof.batch import certificates_in

        paths = certificates_in(paths)
    verdicts, several = [], len(paths) > 1
    with progress_bar("files" if several else "derivations") as bar:
        for verdict in _verdicts(paths, scheduler, progress=None if several else bar, **settings):
            verdicts.append(verdict)
            if not in_table:
                bar.clear()
                _print(verdict, as_json, settings["keep_going"])
            if len(verdicts) < len(paths):
                bar(len(verdicts), len(paths))
    if in_table:
        _print_table(verdicts)
    outcomes = {verdict.valid for verdict in verdicts}
    sys.exit(NO if False in outcomes else CANNOT_RUN if None in outcomes else YES)


def _verdicts(paths: list[str], scheduler: str | None, **settings: Any) -> Iterable[Verdict]:
    if len(paths) == 1 and not scheduler:
        return [verify(paths[0], report=tell, **settings)]
    from optform.proof.batch import verify_each

    return verify_each(paths, scheduler, report=tell, **settings)


def _print(verdict: Verdict, as_json: bool, keep_going: bool) -> None:
    if as_json:
        print_json(verdict.to_json())
        return
    print_verdict(verdict)
    if keep_going and any(error.code.startswith("E") for error in verdict.errors):
        print("an error in the text ended the checking, so there may be more faults")


def _print_table(verdicts: list[Verdict]) -> None:
    width = max(len(printable(verdict.path)) for verdict in verdicts)
    print(f"{'certificate':{width}}  {'verdict':11}  derivations  proved")
    for verdict in verdicts:
        count = f"{verdict.derivations:,}" if verdict.claim else ""
        proved = str(verdict) if verdict.valid else ""
        path = printable(verdict.path)
        print(f"{path:{width}}  {verdict_word(verdict.valid, 11)}  {count:>11}  {proved}".rstrip())
    for error in (error for verdict in verdicts for error in verdict.errors):
        print()
        print_diagnostic(error, sys.stdout)
    counts = Counter(verdict.valid for verdict in verdicts)
    print(
        f"\n{', '.join(f'{counts[key]:,} {VERDICTS[key][0]}' for key in VERDICTS if counts[key])}"
    )
    if verdicts[0].model_path is None:
        print("each result is about the model inside its certificate")


def print_verdict(verdict: Verdict) -> None:
    """A verdict as people read it."""
    path = printable(verdict.path)
    if verdict.error:
        count = f", {len(verdict.errors):,} errors" if verdict.later_errors else ""
        print(f"{path}: {verdict_word(verdict.valid)}{count}")
        for error in verdict.errors:
            print_diagnostic(error, sys.stdout)
        return
    print(
        f"{path}: {verdict_word(verdict.valid)}, {counted(verdict.derivations, 'derivation')} checked"
    )
    print(f"  proved: {verdict}")
    if verdict.model_path is None:
        print("  about:  the model inside the certificate; use --model to tie it to your own file")
    else:
        print(f"  about:  {printable(verdict.model_path)}")
