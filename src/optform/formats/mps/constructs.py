"""What has one plain meaning in MPS, so that the reader passes it, but which not every solver reads."""

from __future__ import annotations

from collections.abc import Iterator

from optform.formats.dialects import Point
from optform.formats.source import Source
from optform.syntax.token import Token

_SECTIONS = {name: Point[name] for name in ("QUADOBJ", "QMATRIX", "QCMATRIX")}
_SECTIONS |= {"SOS": Point.MPS_SOS, "INDICATORS": Point.MPS_INDICATOR}


def contested(source: Source) -> Iterator[tuple[Point, Token]]:
    parsed, headers = source.parsed, source.built.headers
    yield from ((_SECTIONS[header.kind], header) for header in headers if header.kind in _SECTIONS)
    title = max((header.start for header in headers if header.kind == "TITLE"), default=0)
    yield from (
        (Point.SENSE_BEFORE_NAME, h) for h in headers if h.kind == "OBJSENSE" and h.start < title
    )
    yield from (
        (Point.MPS_SEMICONTINUOUS, parsed.token(t)) for t in parsed.select(("BOUND_TYPE",), "Ss")
    )
    yield from ((Point.REMARK, parsed.token(token)) for token in parsed.select(("REMARK",)))
    for token in map(parsed.token, parsed.select(("VALUE", "NAME"), "/")):
        if parsed.match("VALUE", token.start):  # a bound's value may be lexed as a name
            yield Point.MPS_FRACTION, token
