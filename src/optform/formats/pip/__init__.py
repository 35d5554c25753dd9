"""PIP, for polynomial models. It shares its reader and most of its writer with LP."""

from optform.formats.algebraic.syntax import BOUND_HELP, LOWER_BOUND_HELP, PIP, has_keyword
from optform.formats.format import Format

# pip's requirements have this suffix too.
FORMAT = Format(
    "pip",
    "PIP",
    (".pip",),
    PIP,
    "algebraic",
    rank=2,
    has_keyword=has_keyword,
    lower_bound_help=LOWER_BOUND_HELP,
    bound_help=BOUND_HELP,
)
