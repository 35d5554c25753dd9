"""Names with blanks, which fixed MPS can hold if everything in the file is short enough."""

from __future__ import annotations

import io
from dataclasses import replace

from optform.diagnostics import OptformError, ignore
from optform.formats.capacity import Capacity
from optform.formats.mps.writer import NAMES
from optform.formats.names import Spelling
from optform.formats.reading import Reading
from optform.formats.streams import Input
from optform.formats.table import FORMATS
from optform.ir.model import Model

NOTE = (
    "the file is fixed MPS, with blanks in names: CPLEX refuses it, and SCIP may misread it; "
    "use --for with those solvers"
)

_FIXED = Spelling(f"(?:{NAMES.characters}| )", rf"{NAMES.reserved}| |.* $", 8)


def with_blanks(capacity: Capacity, model: Model) -> Capacity | None:
    """MPS's capacity with blanks allowed, if the model has any, and reads back with them."""
    used = [*model.names, *(row.name for row in model.constraints if row.name)]
    if not any(" " in name for name in used) or _FIXED.refused(used):
        return None
    mps, out = FORMATS["mps"], io.StringIO()
    mps.write(model, out)
    try:
        again = mps.read(Input.of_text("", out.getvalue()), Reading(report=ignore)).model
    except OptformError:
        return None
    for ours, theirs in zip(model.constraints, again.constraints, strict=False):
        theirs.name, theirs.lazy = ours.name and theirs.name, ours.lazy
    return replace(capacity, variable_names=_FIXED, row_names=_FIXED) if again == model else None
