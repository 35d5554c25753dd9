"""The layout of SIQP and SMIQP: a label, a count and an entry a line, with aligned columns."""

from __future__ import annotations

from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Observer
from optform.formats.siqp.layout import label_of
from optform.formatter.page import Page, filled, right_aligned


class MatrixLayout(Observer):
    """Holds a section's entries until it ends."""

    def __init__(self, text: str, format: str) -> None:
        self._page = Page()
        self._bounds: list[str] = []
        self._entries: list[tuple[str, ...]] = []

    def record(self, record: Record) -> None:
        words = tuple(token.value for token in tokens_of(record))
        if record.data == "bound":
            self._bounds += words
        elif record.data.endswith("entry"):
            self._entries.append(words)
        else:
            self._flush()
            self._page.add(label_of(words[0]) if record.data == "header" else " ".join(words))

    def text(self) -> str:
        """The formatted file."""
        self._flush()
        return self._page.text()

    def _flush(self) -> None:
        self._page.extend([*filled(self._bounds), *right_aligned(self._entries)])
        self._bounds, self._entries = [], []
