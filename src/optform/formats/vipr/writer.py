"""Write a model as VIPR, and say what VIPR can hold."""

from __future__ import annotations

from optform.formats.capacity import Capacity
from optform.formats.names import Spelling
from optform.formats.vipr.problems import problem_of
from optform.formats.vipr.syntax import VIPR
from optform.formats.vipr.text import head_text
from optform.ir.certificate import (
    Certificate,
    Claim,
)
from optform.ir.model import Model

NAMES = Spelling(r"[^\s\x00]", VIPR.tables.patterns["COMMENT"])
CAPACITY = Capacity(
    "VIPR",
    1,
    1,
    constant=False,
    free_rows=False,
    fractions=True,
    huge_sides=True,
    variable_names=NAMES,
    row_names=NAMES,
)


def lines(model: Model, capacity: Capacity) -> list[str]:
    """A model, as a certificate that claims nothing."""
    return [head_text(Certificate(problem_of(model), Claim(), [], 0, iter(())))[:-1]]
