"""MPS, free and fixed."""

from optform.formats.mps.reader import read
from optform.formats.mps.writer import write

__all__ = ["read", "write"]
