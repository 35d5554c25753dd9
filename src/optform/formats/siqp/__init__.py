"""SIQP. The reader takes the SMIQP layout too; `smiqp` writes it."""

from optform.formats.siqp.reader import read
from optform.formats.siqp.writer import write

__all__ = ["read", "write"]
