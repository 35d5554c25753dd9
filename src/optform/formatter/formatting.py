"""Format a file, and write it only if it still says exactly the same."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field

from optform.diagnostics import Code, InputError, OptformError, cannot_run, ignore
from optform.formats.files import identify
from optform.formats.format import Format
from optform.formats.reading import Reading, collector_paused
from optform.formats.streams import Input, Path, open_input
from optform.formatter.guard import says_the_same
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.project.saving import save_like
from optform.project.settings import settings_for
from optform.syntax.parsed import ParsedFile


@dataclass(frozen=True)
class Formatted:
    """A file's text before and after formatting."""

    path: str
    original: str = field(repr=False)
    text: str = field(repr=False)

    @property
    def changed(self) -> bool:
        """Whether the file was not in the layout already."""
        return self.text != self.original

    def diff(self) -> str:
        """The changes, as a unified diff."""
        from difflib import unified_diff

        old, new = (re.findall(r".*\n|.+", text) for text in (self.original, self.text))
        lines = unified_diff(old, new, self.path, self.path)
        return "".join(
            line if line[-1] == "\n" else f"{line}\n\\ No newline at end of file\n"
            for line in lines
        )


def fmt(
    path: Path,
    *,
    check: bool = False,
    format: str | None = None,
    dialect: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Formatted:
    """Put a file in its format's layout; with `check`, only say what that would be.

    `-` formats standard input to standard output, or passes it through if that fails.
    """
    name = os.fspath(path)
    with open_input(name, limits) as file:
        reading = Reading(file.name, limits, dialect or settings_for(name).dialect, ignore)
        original = file.text()
        file.rewind(original)
    try:
        found = identify(file, format, reading).format
        result = Formatted(file.name, original, formatted_text(original, found, reading))
    except OptformError:
        if name == "-" and not check:  # an editor replaces its text with whatever comes out
            save_like(file, name, original)
        raise
    if not check and (result.changed or name == "-"):
        save_like(file, name, result.text)
    return result


def formatted_text(text: str, format: Format, reading: Reading) -> str:
    """The text in its layout."""
    if format.grammar is None:
        message, help = f"there is no layout for {format.title}", "use a formatter for its syntax"
        raise cannot_run(Code.USAGE, message, reading.path, help)
    with collector_paused():
        file = Input.of_text(reading.path, text, reading.limits)
        return guarded_layout(format.read(file, reading.trial(keep=True)).parsed, format, reading)


def guarded_layout(parsed: ParsedFile, format: Format, reading: Reading) -> str:
    """The layout of a file without errors, once that is known to have its tokens and comments."""
    layout = format.part("layout")
    text: str = layout.laid_out(parsed)
    if text == parsed.lines.text:
        return text
    with suppress(InputError):
        file = Input.of_text(reading.path, text, reading.limits)
        again = format.read(file, reading.trial(keep=True, skim=True))
        if says_the_same(parsed, again.parsed, layout):
            return text
    message = "formatting would change more than the layout"
    help = "the file is as it was; please report this"
    raise cannot_run(Code.INTERNAL_ERROR, message, reading.path, help)
