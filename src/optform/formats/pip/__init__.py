"""PIP, for polynomial models. It shares its reader and most of its writer with LP."""

from __future__ import annotations

from typing import TextIO

from optform.formats.algebraic.reader import PipReader
from optform.formats.algebraic.writer import PipWriter
from optform.formats.reading import Reading
from optform.formats.streams import Input
from optform.ir.model import Model


def read(source: Input, reading: Reading) -> Model:
    """The model in a PIP file."""
    return PipReader(source.text(), reading).read()


def write(model: Model, out: TextIO) -> None:
    """The model as a PIP file."""
    out.writelines(f"{line}\n" for line in PipWriter(model).lines())
