"""Format a file, and write it only if it still says exactly the same."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from importlib import import_module
from itertools import zip_longest

from optform.diagnostics import Code, InputError, OptformError, cannot_run, ignore
from optform.formats.files import identify
from optform.formats.reading import Observer, Reading, collector_paused
from optform.formats.streams import GRAMMAR_SIZE, Input, Path, open_input
from optform.formats.table import Format
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.project.long_sums import long_sums_in_parts
from optform.project.rewriting import save_like
from optform.project.settings import settings_for

LAYOUTS = {
    "lp": "algebraic.AlgebraicLayout",
    "pip": "algebraic.AlgebraicLayout",
    "mps": "mps.MpsLayout",
    "siqp": "siqp.MatrixLayout",
    "smiqp": "siqp.MatrixLayout",
    "vipr": "vipr.CertificateLayout",
}
_COMMENTS = {"lp": r"\\.*", "pip": r"\\.*", "mps": r"(?m)^\*.*", "vipr": r"(?<!\S)%.*"}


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
    """The text in its layout, once that is known to have the same content and comments."""
    if format.name not in LAYOUTS:
        message = f"there is no layout for {format.capacity.title}"
        raise cannot_run(Code.USAGE, message, reading.path, "use a JSON formatter")
    module, name = LAYOUTS[format.name].split(".")
    layout = getattr(import_module(f"optform.formatter.{module}"), name)(text, format.name)
    with collector_paused():
        for _ in _content(text, format, reading, layout):
            pass
        result: str = layout.text()
        del layout
        if result != text and not _same(text, result, format, reading):
            help = "the file is as it was; please report this"
            raise cannot_run(
                Code.INTERNAL_ERROR,
                "formatting would change more than the layout",
                reading.path,
                help,
            )
    return result


def _same(before: str, after: str, format: Format, reading: Reading) -> bool:
    pattern = _COMMENTS.get(format.name, "(?!)")
    old, new = (
        [comment.rstrip() for comment in re.findall(pattern, text)] for text in (before, after)
    )
    try:
        pairs = zip_longest(*(_content(text, format, reading) for text in (before, after)))
        return old == new and all(first == second for first, second in pairs)
    except InputError:
        return False


def _content(
    text: str, format: Format, reading: Reading, observer: Observer | None = None
) -> Iterator[object]:
    """Everything that a text says, piece by piece, without the lines that it says it on."""
    file = Input.of_text(reading.path, text[: GRAMMAR_SIZE + 1], reading.limits)
    file.rewind(text)
    reading = replace(reading, observer=observer, scan=file.large and observer is None)
    if format.name != "vipr":
        with long_sums_in_parts(text, format.name, reading):
            model = format.codec.read(file, reading)
        yield model, model.name, model.objective_name
        return
    from optform.formats.vipr import read_certificate

    certificate = read_certificate(file, reading)
    problem = certificate.problem
    yield certificate.version, certificate.claim, replace(problem, constraints=[])
    yield from (part[:2] for part in [*problem.constraints, *certificate.solutions])
    yield from certificate.derivations
