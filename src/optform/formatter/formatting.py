"""Format a file, and write it only if it still says exactly the same."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field, replace
from importlib import import_module

from optform.diagnostics import Code, InputError, OptformError, cannot_run, ignore
from optform.formats.algebraic.long_sums import long_sums_in_parts
from optform.formats.files import identify
from optform.formats.reading import Observer, Reading, collector_paused
from optform.formats.streams import Input, Path, open_input
from optform.formats.table import Format
from optform.formatter.content import certificate_facts, digest, model_facts
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.project.saving import save_like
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
        content = _fingerprint(text, format, reading, layout)
        result: str = layout.text()
        del layout
        if result != text and not (
            _comments(result, format) == _comments(text, format)
            and _says(result, content, format, reading)
        ):
            message = "formatting would change more than the layout"
            help = "the file is as it was; please report this"
            raise cannot_run(Code.INTERNAL_ERROR, message, reading.path, help)
    return result


def _comments(text: str, format: Format) -> list[str]:
    return [comment.rstrip() for comment in re.findall(_COMMENTS.get(format.name, "(?!)"), text)]


def _says(text: str, content: bytes, format: Format, reading: Reading) -> bool:
    try:
        return _fingerprint(text, format, reading) == content
    except InputError:
        return False


def _fingerprint(
    text: str, format: Format, reading: Reading, observer: Observer | None = None
) -> bytes:
    """A digest of all that a text says, so that two large models need not be held at once."""
    file = Input.of_text(reading.path, text, reading.limits)
    reading = replace(reading, observer=observer, scan=file.large and observer is None)
    if format.name == "vipr":
        from optform.formats.vipr import read_certificate

        return digest(certificate_facts(read_certificate(file, reading)))
    with long_sums_in_parts(text, format.name, reading):
        model = format.codec.read(file, reading)
    return digest(model_facts(model))
