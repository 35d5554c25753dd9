"""Names with blanks, which fixed MPS can hold if everything in the file is short enough."""

from __future__ import annotations

import io
from dataclasses import replace

from optform.diagnostics import OptformError, ignore
from optform.formats import names
from optform.formats.reading import Reading
from optform.formats.streams import Input
from optform.formats.table import FORMATS, Capacity
from optform.ir.model import Model

NOTE = (
    "the file is fixed MPS, with blanks in names: CPLEX refuses it, and SCIP may misread it; "
    "use --for with those solvers"
)

_FIXED = names.Spelling(f"(?:{names.MPS.characters}| )", rf"{names.MPS.reserved}| |.* $", 8)


def with_blanks(capacity: Capacity, model: Model) -> Capacity | None:
    """MPS's capacity with blanks allowed, if the model has any, and reads back with them."""
    used = [*model.names, *(row.name for row in model.constraints if row.name)]
    if not any(" " in name for name in used) or _FIXED.refused(used):
        return None
    mps, out = FORMATS["mps"].codec, io.StringIO()
    mps.write(model, out)
    try:
        again = mps.read(Input.of_text("", out.getvalue()), Reading(report=ignore, scan=True))
    except OptformError:
        return None
    for ours, theirs in zip(model.constraints, again.constraints, strict=False):
        theirs.name, theirs.lazy = ours.name and theirs.name, ours.lazy
    return replace(capacity, variable_names=_FIXED, row_names=_FIXED) if again == model else None
