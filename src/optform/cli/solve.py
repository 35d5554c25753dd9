"""`optform solve`."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from optform.cli import options
from optform.cli.console import CANNOT_RUN, YES, avoid_blas_threads, print_json, status_line, tell
from optform.ir.numbers import rounded_text
from optform.solver.result import TIME_LIMIT
from optform.solver.run import Progress
from optform.solver.solving import solve
from optform.solver.wording import describe


@click.command("solve")
@click.argument("model", type=options.FILE)
@click.option("--certificate", metavar="OUT.vipr", type=options.FILE, help="Write the proof here.")
@click.option(
    "--with",
    "with_solver",
    type=click.Choice(["scip"]),
    help="Leave the search to exact SCIP, and verify its proof.",
)
@click.option("--start", metavar="ANSWER", type=options.FILE, help="Begin from this solution.")
@click.option(
    "--conflict", is_flag=True, help="If the model is infeasible, find the rows to blame."
)
@click.option(
    "--time-limit", metavar="S", type=click.FloatRange(0), help="Stop after this many seconds."
)
@options.as_json
@options.source_format
@options.dialect
@options.limits
def command(model: str, as_json: bool, source_format: str | None, **settings: Any) -> None:
    """Solve a model exactly, with a proof. Ctrl-C stops, and keeps what is proved so far."""
    avoid_blas_threads()
    with _interruptible() as stop, status_line() as show:
        result = solve(
            model,
            format=source_format,
            stop=stop,
            progress=lambda p: show(_progress_text(p)),
            report=tell,
            **settings,
        )
    stream = sys.stderr if settings["certificate"] == "-" else sys.stdout
    if as_json:
        print_json(result.to_json(), stream)
    else:
        print(*describe(result, model), sep="\n", file=stream)
    sys.exit(CANNOT_RUN if result.termination_status == TIME_LIMIT else YES)


def _progress_text(progress: Progress) -> str:
    if progress.conflict_size:
        return f"{progress.seconds:.0f} s: infeasible; the conflict is down to {progress.conflict_size:,} members"
    if not progress.nodes:
        return f"{progress.seconds:.0f} s: solving the linear program"
    best, bound = ("none" if value is None else rounded_text(value) for value in progress[3:5])
    nodes = f"{progress.nodes:,} nodes, {progress.open_nodes:,} open"
    return f"{progress.seconds:.0f} s: {nodes}, best {best}, bound {bound}"


@contextmanager
def _interruptible() -> Iterator[Callable[[], bool]]:
    """Ctrl-C asks the solver to stop. Before it has started, or pressed again, it ends the program."""
    started = pressed = False

    def stop() -> bool:
        nonlocal started
        started = True
        return pressed

    def on_interrupt(number: int, frame: object) -> None:
        nonlocal pressed
        if pressed or not started:
            raise KeyboardInterrupt
        pressed = True

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
