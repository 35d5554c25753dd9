"""The symbols of QPLIB, whose indices start at 1."""

from optform.formats import positional


class Symbols(positional.IndexSymbols):
    first_index = 1
