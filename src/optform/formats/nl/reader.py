"""Read NL, and the names beside it."""

from __future__ import annotations

from optform.formats import reader
from optform.formats.nl.names import take_names
from optform.formats.source import Source


class Reader(reader.Reader):
    def read(self) -> Source:
        source = super().read()
        if not source.partial:
            take_names(source.model, self.reading)
        return source

    def shape(self) -> str:
        return "programs write NL: write the file again"

    def locate(self, position: int) -> int:
        return position
