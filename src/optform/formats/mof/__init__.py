"""MathOptFormat: its scalar linear, quadratic and polynomial part."""

import re

from optform.formats.format import Format

FORMAT = Format(
    "mof",
    "MathOptFormat",
    (".mof.json", ".mof"),
    rank=7,
    starts_like=lambda head: re.match(r'(?s)\s*+\{(?=.*"(?:variables|major|constraints)")', head),
    has_keyword=lambda head: head.lstrip().startswith("{"),  # WMI's classes have this suffix too
)
