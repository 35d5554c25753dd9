"""MathOptFormat: its scalar linear, quadratic and polynomial part, SOS sets and indicators."""

from optform.formats.mof.reader import read
from optform.formats.mof.writer import write

__all__ = ["read", "write"]
