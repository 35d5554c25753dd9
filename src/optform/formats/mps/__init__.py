"""MPS, free and fixed."""

from optform.formats.format import Format
from optform.formats.mps import syntax
from optform.formats.writers import writer_of

FORMAT = Format(
    "mps",
    "MPS",
    (".mps", ".qps"),
    syntax.MPS,
    rank=6,
    starts_like=syntax.starts_like,
    has_keyword=syntax.has_keyword,  # MetaPost's pictures have this suffix too
    lower_bound_help="add an `MI` bound",
    written_by=writer_of,
    names_make_variables=False,
)
