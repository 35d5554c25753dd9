"""The grammar of SIQP and SMIQP."""

from optform.syntax.grammar import Grammar
from optform.syntax.parser import first_header

_HEADERS = "BOUNDS VECTOR MATRIX TENSOR"
_WORDING = {"SIZE": "a count", "INDEX": "an index", "VALUE": "a number", "$END": ""}
_WORDING |= dict.fromkeys(_HEADERS.split(), "a section's label")
_RECORDS = "sizes bound count vector_entry matrix_entry tensor_entry"
SIQP = Grammar("siqp", _RECORDS, _WORDING, _HEADERS)


def sizes_in(head: str) -> int:
    """How many sizes a text starts with, if bounds follow them."""
    header, parsed = first_header(SIQP, head[:4096])
    return parsed.token_count() if header == "BOUNDS" else 0
