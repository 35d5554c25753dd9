"""The LP format of lp_solve, which shares its suffix with CPLEX's."""

from optform.formats.format import Format
from optform.formats.lpsolve.syntax import LPSOLVE, starts_like

FORMAT = Format(
    "lpsolve",
    "lp_solve's LP",
    (".lp",),
    LPSOLVE,
    rank=8,
    starts_like=starts_like,
    has_keyword=starts_like,
    lower_bound_help="write `-1e30 <= {name} <= {upper};`",
    bound_help="remove the label, which makes it a row",
    rule_letter="L",
)
