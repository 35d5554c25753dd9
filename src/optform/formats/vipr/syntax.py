"""The grammar of VIPR."""

import re

from optform.syntax.grammar import Grammar

_RECORDS = (
    "version variable_count variable integer_count integer direction costs constraint_count"
    " constraint claim solution_count solution derivation_count derivation"
)
_WORDING = {
    "NAME": "a name",
    "VERSION": "the version `1.0` or `1.1`",
    "DIRECTION": "`min` or `max`",
    "SENSE": "a sense (`L`, `G` or `E`)",
    "SIDE": "a bound's side (`L` or `U`)",
    "SIZE": "a count",
    "COUNT": "a count",
    "INDEX": "an index",
    "DISCARD": "a discard index (or -1)",
    "VALUE": "a number",
    "NO_LOWER": "`-inf`",
    "NO_UPPER": "`inf`",
    "_END": "",
    "_DONE": "",
}
VIPR = Grammar("vipr", _RECORDS, _WORDING, names="", terminator="_DONE")


def starts_like(head: str) -> object:
    return re.match(rf"(?>(?:\s|{VIPR.tables.patterns['COMMENT']})*)(?i:VER)\s++[0-9]++\.", head)
