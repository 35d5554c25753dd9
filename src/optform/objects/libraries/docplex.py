"""A model of DOcplex."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optform.diagnostics import quoted
from optform.ir.model import Indicator
from optform.objects.building import Builder, Entry, unsupported

CLASSES = ("Model",)
_SENSES = {"LE": "<", "GE": ">", "EQ": "="}


def fill(given: Any, builder: Builder) -> None:
    if not hasattr(given, "iter_sos"):
        raise unsupported("a model for constraint programming")
    if given.has_multi_objective():
        raise unsupported("a second objective")
    places = {
        v.index: builder.variable(v.name or v.lp_name, v.lb, v.ub, v.vartype.cplex_typecode)
        for v in given.iter_variables()
    }

    def entries(expression: Any, sign: int = 1) -> Iterator[Entry]:
        for x, y, value in expression.iter_quad_triplets() if expression.is_quad_expr() else ():
            yield (places[x.index], places[y.index]), sign * value
        yield from (((places[v.index],), sign * value) for v, value in expression.iter_terms())
        yield (), sign * expression.get_constant()

    def add(name: str, row: Any, indicator: Indicator | None = None) -> None:
        kind = type(row).__name__
        if kind == "RangeConstraint":
            builder.row(name, entries(row.expr), row.lb, row.ub, indicator)
        elif kind in ("LinearConstraint", "QuadraticConstraint"):
            both = [*entries(row.left_expr), *entries(row.right_expr, -1)]
            builder.relation(name, both, _SENSES[row.sense.name], 0, indicator)
        elif kind == "IndicatorConstraint":
            add(
                name,
                row.linear_constraint,
                Indicator(places[row.binary_var.index], bool(row.active_value)),
            )
        else:
            raise unsupported(f"the {kind} {quoted(name or str(row))}")

    builder.objective(entries(given.objective_expr), given.is_maximized())
    for row in given.iter_constraints():
        add(row.name, row)
    for row in given.iter_lazy_constraints():
        add(row.name, row)
        builder.model.constraints[-1].lazy = True
    for sos in given.iter_sos():
        members = (places[v.index] for v in sos.iter_variables())
        builder.sos_set(sos.name, sos.sos_type.size, zip(members, sos.weights, strict=True))
    builder.model.name = given.name or ""
