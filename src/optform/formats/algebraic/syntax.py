"""The grammars of LP and PIP, and their keywords."""

from __future__ import annotations

from optform.formats.hints import meant_keyword
from optform.formats.parsing import Grammar

_WORDING = {
    "SIGN": "`+`, `-`",
    "NUMBER": "a number",
    "SIDE": "a number",
    "FIRST_SIDE": "a number",
    "NAME": "a variable",
    "SENSE": "a sense (`<=`, `>=`, `=`)",
    "ARROW": "",
    "LABEL": "a name with a colon",
    "EXPONENT": "a whole exponent",
    "SQUARE": "the exponent 2",
    "HALF": "`/ 2`",
    "FREE": "`free`",
    "SOS_KIND": "a kind (`S1::`, `S2::`)",
    "ROW_END": "the end of the line",
    "OBJECTIVE": "`Minimize`, `Maximize`",
    "ROWS": "`Subject To`",
    **dict.fromkeys(["BOUNDS", "GENERAL", "BINARY", "END"], "another section"),
    **dict.fromkeys(["SEMI", "SOS", "LAZY", "UNSUPPORTED", "$END"], ""),
}
_RECORDS = frozenset(["objective", "row", "bound", "listed", "sos_set", "member"])

LP = Grammar("lp", _RECORDS, _WORDING, has_headers=True)
PIP = Grammar("pip", _RECORDS, _WORDING, has_headers=True)

HEADERS = frozenset(
    [
        "OBJECTIVE",
        "ROWS",
        "LAZY",
        "BOUNDS",
        "GENERAL",
        "BINARY",
        "SEMI",
        "SOS",
        "END",
        "UNSUPPORTED",
    ]
)

SHORT_FORMS = {
    "Minimize": "min",
    "Minimise": "min",
    "Maximize": "max",
    "Maximise": "max",
    "Subject To": "st",
    "Such That": "st",
    "Bounds": "bound",
    "General": "gen",
    "Generals": "gen",
    "Integer": "gen",
    "Integers": "gen",
    "Binary": "bin",
    "Binaries": "bin",
    "Semi-Continuous": "semi",
}
"""The long keywords, which are the ones that a slip can be told from a name by."""

END_SLIPS = ("edn", "ned", "ende", "ends", "endd", "endata")
_OTHER_SLIPS = {"binarys": "Binaries", "subject": "Subject To", "constraints": "Subject To"}
# One edit leaves the start or the end of a long keyword as it was.
_STARTS = tuple({word[:2].lower() for word in SHORT_FORMS})
_ENDS = tuple({word[-3:].lower() for word in SHORT_FORMS})

HEADER = (
    r"(?i:m(?:in|ax)(?:imi[sz]e|imum)?|subject\s++to|such\s++that|s\.t\.|st\.?|bounds?|gen(?:erals?)?"
    r"|int(?:egers?)?|bin(?:ary|aries)?|semi(?:s|-continuous)?|sos|lazy\s++constraints|end)(?![^\s\\])"
)
LABEL = r"[^\s:\\<>=]++[^\S\n]*+:"


def misspelt_keyword(text: str) -> str | None:
    """The keyword that a line's words were meant to be."""
    words = " ".join(text.split()).lower()
    if not 4 < len(words) < 17 or words.title() in SHORT_FORMS or words == "bound":
        return None
    near = words.startswith(_STARTS) or words.endswith(_ENDS)
    return _OTHER_SLIPS.get(words) or (meant_keyword(words, SHORT_FORMS) if near else None)


def opens_group(name: str) -> bool:
    """Whether a name looks like the start of `(x + y)`."""
    return name[0] == "(" and ")" not in name


def direction_of(sense: str) -> int:
    """1 if a sense gives an upper side, -1 if a lower one, 0 if both."""
    return 1 if "<" in sense else -1 if ">" in sense else 0


def signed(side: str) -> str:
    """A side with its signs multiplied out: `+ -3` is `-3`."""
    side = "".join(side.split())
    bare = side.lstrip("+-")
    signs = side[: len(side) - len(bare)]
    return f"-{bare}" if signs.count("-") % 2 else bare
