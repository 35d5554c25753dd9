"""The grammar of MPS, and its keywords."""

from __future__ import annotations

from optform.formats.hints import meant_keyword
from optform.formats.parsing import Grammar

QUADRATIC_SECTIONS = ("QUADOBJ", "QMATRIX", "QCMATRIX", "QSECTION")
SECTIONS = (
    "COLUMNS",
    "RHS",
    "RANGES",
    "BOUNDS",
    "LAZYCONS",
    *QUADRATIC_SECTIONS,
    "SOS",
    "INDICATORS",
)
KEYWORDS = (*SECTIONS, "ROWS", "OBJSENSE", "OBJNAME", "ENDATA")
HEADERS = frozenset([*KEYWORDS, "TITLE", "UNSUPPORTED"])
HEADER_LINE = rf"(?i:[^\S\n]*+(?:{'|'.join(KEYWORDS)})[^\S\n]*+\n|(?:NAME|OBJSENSE|OBJNAME|QCMATRIX|QSECTION)\s)"

_RECORDS = "direction objective_name row column marker sides bound product sos_set member indicator"
_WORDING = {
    "ROW_TYPE": "a row type (`N`, `L`, `G`, `E`)",
    "BOUND_TYPE": "a bound type such as `UP`",
    "DIRECTION": "`MIN` or `MAX`",
    "SOS_KIND": "`S1`, `S2`",
    "IF": "`IF`",
    **dict.fromkeys(["NAME", "NUMERIC_NAME", "SET", "WEIGHTED"], "a name"),
    "VALUE": "a number",
    "MARKER_TYPE": "`'INTORG'` or `'INTEND'`",
    "LINE_END": "the end of the line",
    "TITLE": "`NAME`",
    "ROWS": "`ROWS`",
    **dict.fromkeys([*SECTIONS, "ENDATA"], "a section's name"),
    **dict.fromkeys(["MARKER", "REMARK", "OBJSENSE", "OBJNAME", "UNSUPPORTED"], ""),
}

MPS = Grammar("mps", frozenset(_RECORDS.split()), _WORDING, has_headers=True)

SHAPES = {
    **dict.fromkeys(["ROWS", "LAZYCONS"], "a row looks like ` L  name`"),
    "COLUMNS": "an entry looks like `column row 2`, with one more row and value if you like",
    "RHS": "an entry looks like `RHS row 2`, with one more row and value if you like",
    "RANGES": "an entry looks like `RNG row 2`, with one more row and value if you like",
    "BOUNDS": "a bound looks like ` UP BND column 4` or ` FR BND column`",
    "SOS": "a set looks like ` S1 name`, and then one `column weight` a line",
    "INDICATORS": "an indicator looks like ` IF row column 1`",
    "OBJSENSE": "write `MIN` or `MAX` below OBJSENSE, and then the next section",
    "OBJNAME": "write the objective's row below OBJNAME, and then the next section",
    **dict.fromkeys(QUADRATIC_SECTIONS, "an entry looks like `column column 2`"),
}

_OTHER_SLIPS = {"RSH": "RHS", "RHSS": "RHS", "END": "ENDATA", "COLS": "COLUMNS"}


def meant_header(word: str) -> str | None:
    """The section that a misspelt word was meant to start."""
    if word.upper() in (*KEYWORDS, "CSECTION"):
        return None
    return _OTHER_SLIPS.get(word.upper()) or meant_keyword(word, KEYWORDS)
