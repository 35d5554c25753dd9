"""CPLEX LP. It shares its reader and most of its writer with PIP."""

from __future__ import annotations

from typing import TextIO

from optform.formats.algebraic.reader import LpReader
from optform.formats.algebraic.writer import LpWriter
from optform.formats.reading import Reading
from optform.formats.streams import Input
from optform.formats.writing import USUAL, Style
from optform.ir.model import Model


def read(source: Input, reading: Reading) -> Model:
    """The model in an LP file."""
    return LpReader(source.text(), reading).read()


def write(model: Model, out: TextIO, style: Style = USUAL) -> None:
    """The model as an LP file."""
    out.writelines(f"{line}\n" for line in LpWriter(model, style).lines())
