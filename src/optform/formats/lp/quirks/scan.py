"""What the finders of LP's quirks share."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from optform.formats import quirks

QUIRKS = quirks.Quirks(quirks.QUIRKS)


class Scan(quirks.Scan):
    def section(self, token: int) -> str:
        return self.kind(self.headers[bisect_right(self.headers, token) - 1])

    @cached_property
    def _joints(self) -> dict[tuple[str, str], list[int]]:
        found = defaultdict(list)
        for token in self.parsed.joints():
            found[self.kind(token - 1), self.kind(token)].append(token)
        return found

    def joints(self, before: str, after: str) -> Iterator[int]:
        """The tokens of some kinds that touch one of some others before them."""
        pairs = ((left, right) for left in before.split() for right in after.split())
        return chain.from_iterable(self._joints.get(pair, ()) for pair in pairs)

    def touches(self, token: int) -> bool:
        """Whether there is no blank before a token."""
        return self.parsed.end(token - 1) == self.parsed.start(token)

    def starts_line(self, token: int) -> bool:
        before = self.parsed.written[self.parsed.end(token - 1) - 1 : self.parsed.start(token)]
        return "\n" in before

    def sides(self, in_bounds: bool) -> Iterator[int]:
        """The values of the bounds, or those of the rows."""
        tokens = self.select(("SIDE", "FIRST_SIDE"))
        wanted = ("BOUNDS",) if in_bounds else ("ROWS", "LAZY", "CUTS")
        return (token for token in tokens if self.section(token) in wanted)

    def label(self, token: int) -> str:
        return self.text(token)[:-1].rstrip()

    @cached_property
    def labels(self) -> list[int]:
        """The names of the objective, the rows and the sets."""
        firsts = (t[0] for rule in ("objective", "row", "sos_set") for t in self.records(rule))
        return [token for token in firsts if self.kind(token) == "LABEL"]
