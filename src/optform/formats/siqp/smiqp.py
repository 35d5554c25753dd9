"""SMIQP: SIQP with lower bounds and quadratic rows."""

from optform.formats.siqp.reader import read
from optform.formats.siqp.writer import write_extended as write

__all__ = ["read", "write"]
