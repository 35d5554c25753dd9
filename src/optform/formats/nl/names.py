"""The two files beside an NL file that hold its names, one a line."""

from __future__ import annotations

import os

from optform.diagnostics import Code, counted
from optform.formats.compression import COMPRESSORS
from optform.formats.reading import Reading
from optform.formats.streams import open_input
from optform.ir.model import Model


def paths_beside(path: str) -> tuple[str, str] | None:
    """Those for the variables and for the rows, unless the model is in a pipe."""
    if path in ("", "-", "<stdin>") or (os.path.exists(path) and not os.path.isfile(path)):
        return None
    stem, suffix = os.path.splitext(path)
    stem, suffix = os.path.splitext(stem) if suffix.lower() in COMPRESSORS else (stem, suffix)
    stem = stem if suffix.lower() == ".nl" else stem + suffix
    return f"{stem}.col", f"{stem}.row"


def take_names(model: Model, reading: Reading) -> None:
    """After the rows' names comes the objective's. A file that does not fit is from another model."""
    columns, rows = paths_beside(reading.path) or ("", "")
    for variable, name in zip(
        model.variables, _names(columns, len(model.variables), 0, reading), strict=False
    ):
        variable.name = name or variable.name
    names = _names(rows, len(model.constraints), len(model.constraints) + 1, reading)
    for row, name in zip(model.constraints, names, strict=False):
        row.name = name
    model.objective_name = "".join(names[len(model.constraints) :][:1])


def _names(path: str, least: int, most: int, reading: Reading) -> list[str]:
    if not os.path.isfile(path):
        return []
    with open_input(path, reading.limits) as file:
        names = [line.strip() for line in file.text().removesuffix("\n").split("\n")]
    while len(names) > least and not names[-1]:
        names.pop()
    if least <= len(names) <= max(least, most):
        return names
    message = f"{os.path.basename(path)} has {counted(len(names), 'name')} for {least:,}, so it is not used"
    reading.warn(
        Code.WRONG_COUNT, None, message, help="write it again together with the model, or remove it"
    )
    return []
