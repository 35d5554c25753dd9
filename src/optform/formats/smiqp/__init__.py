"""SMIQP: SIQP with lower bounds and quadratic rows."""

from optform.formats import siqp
from optform.formats.siqp.syntax import sizes_in

FORMAT = siqp.FORMAT._replace(
    name="smiqp",
    title="SMIQP",
    suffixes=(".smiqp",),
    family="siqp",
    rule_letter="",
    starts_like=lambda h: sizes_in(h) == 6,
)
