"""VIPR certificates. As a model, a file is its problem without the proof."""

from optform.formats.vipr.reader import read, read_certificate
from optform.formats.vipr.writer import write, write_certificate

__all__ = ["read", "read_certificate", "write", "write_certificate"]
