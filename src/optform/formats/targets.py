"""Refuse to write a by-product over a file that the user cannot have meant."""

from __future__ import annotations

import os

from optform.diagnostics import Code, cannot_run
from optform.formats.detection import by_suffix
from optform.formats.streams import Path


def require_fit(target: Path, what: str, format: str | None = None) -> None:
    """The name must not say another format, as it does when a glob or a slip of order supplies it."""
    name = os.fspath(target)
    if (named := by_suffix(name)) and named.name != format:
        message = f"{what} cannot go to a file that is named as {named.title}"
        raise cannot_run(Code.USAGE, message, name, "check the order of the paths, or rename it")


def require_apart(target: Path, what: str, source: Path, source_is: str) -> None:
    """The target must not be the source under any of its names."""
    paths = os.fspath(target), os.fspath(source)
    if "-" not in paths and all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
        message = f"{what} would replace {source_is}"
        raise cannot_run(Code.USAGE, message, paths[0], "give it a path of its own")
