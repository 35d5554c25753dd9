"""SMIQP is written as SIQP is, but holds more."""

from dataclasses import replace

from optform.formats.siqp import writer

_HELD = dict.fromkeys(
    ["any_bounds", "fractional_integer_bounds", "crossed_bounds", "indefinite"], True
)
CAPACITY = replace(writer.CAPACITY, title="SMIQP", row_degree=2, **_HELD)  # type: ignore[arg-type]
lines = writer.lines
