"""Ways of writing that have one plain meaning, so that a reader passes them, but that some solver minds.

A format's own `quirks` module has `QUIRKS`, each with a row as in the table of dialects, and a `Scan`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, TypeVar

from optform.diagnostics import Span
from optform.formats.dialects import Point, Readings
from optform.formats.source import Source

Place = int | Span
"""A token, or a span where there is none."""

_Finder = TypeVar("_Finder", bound=Callable[[Any], Iterable[Place]])


class Quirks(dict[Readings, Callable[[Any], Iterable[Place]]]):
    """For each construct, what finds its places in a `Scan`."""

    def __call__(self, row: str | Point) -> Callable[[_Finder], _Finder]:
        def register(finder: _Finder) -> _Finder:
            self[Readings(row) if isinstance(row, str) else row] = finder
            return finder

        return register


class Scan:
    """A parsed file, with what several finders need of it."""

    def __init__(self, source: Source) -> None:
        self.source, self.parsed, self.model = source, source.parsed, source.model
        self.kind, self.text, self.select = self.parsed.kind, self.parsed.text, self.parsed.select
        self.headers = list(self.select(self.parsed.grammar.headers))

    @cached_property
    def _records(self) -> dict[str, list[tuple[str, range]]]:
        parsed, section, found = self.parsed, "", defaultdict(list)
        for record in range(parsed.record_count()):
            rule, first = parsed.rule(record), parsed.first(record)
            section = parsed.kind(first) if rule == "header" else section
            found[rule].append((section, range(first, parsed.stop(record))))
        return found

    def records(self, rule: str, *sections: str) -> Iterator[range]:
        """The tokens of each record with this rule, or of those in these sections."""
        return (tokens for at, tokens in self._records[rule] if not sections or at in sections)

    def header(self, *kinds: str) -> list[int]:
        return [token for token in self.headers if self.kind(token) in kinds]

    def column(self, token: int) -> int:
        """How many characters stand before a token's text on its line."""
        start = self.parsed.token(token).stripped().start
        return start - self.parsed.lines.line_start(start)

    def has_mark(self) -> bool:
        """Whether the file is UTF-8 with a byte order mark."""
        file = self.source.file
        return bool(file and file.mark and not file.is_wide)

    def first_line(self) -> list[Place]:
        return [self.parsed.lines.span(0, 1)]


QUIRKS = Quirks()


@QUIRKS("UTF-16 or UTF-32 text; fails: gurobi cplex scip highs glpk cbc lp_solve")
def _wide(scan: Scan) -> Iterable[Place]:
    return scan.first_line() if scan.source.file and scan.source.file.is_wide else ()


@QUIRKS(
    "a carriage return alone as a line's end; may_fail: scip lp_solve; fails: gurobi cplex highs glpk cbc"
)
def _carriage_returns(scan: Scan) -> Iterable[Place]:
    return scan.first_line() if scan.source.file and scan.source.file.newline == "\r" else ()


@QUIRKS(Point.EXPONENT)
def _exponents(scan: Scan) -> Iterable[Place]:
    return scan.source.numbers("eE")
