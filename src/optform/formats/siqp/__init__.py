"""SIQP. Its reader takes SMIQP too."""

from optform.formats.format import Format
from optform.formats.siqp.syntax import SIQP, sizes_in

FORMAT = Format(
    "siqp",
    "SIQP",
    (".siqp",),
    SIQP,
    rank=3,
    starts_like=lambda h: sizes_in(h) == 4,
    unmistakable=True,
    rule_letter="Q",
)
