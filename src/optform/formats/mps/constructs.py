"""What has one plain meaning in MPS, so that the reader passes it, but which not every solver reads."""

from __future__ import annotations

from collections.abc import Iterator

from optform.formats.dialects import Point
from optform.formats.source import Source

_SECTIONS = {name: Point[name] for name in ("QUADOBJ", "QMATRIX", "QCMATRIX")}
_SECTIONS |= {"SOS": Point.MPS_SOS, "INDICATORS": Point.MPS_INDICATOR}


def contested(source: Source) -> Iterator[tuple[Point, int]]:
    parsed, select = source.parsed, source.parsed.select
    title = max(select(("TITLE",)), default=0)
    yield from ((_SECTIONS[parsed.kind(header)], header) for header in select(_SECTIONS))
    yield from ((Point.SENSE_BEFORE_NAME, h) for h in select(("OBJSENSE",)) if h < title)
    yield from ((Point.MPS_SEMICONTINUOUS, token) for token in select(("BOUND_TYPE",), "Ss"))
    yield from ((Point.REMARK, token) for token in select(("REMARK",)))
    for token in select(("VALUE", "NAME"), "/"):
        if parsed.match("VALUE", parsed.start(token)):  # a bound's value may be lexed as a name
            yield Point.MPS_FRACTION, token
