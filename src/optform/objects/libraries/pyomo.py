"""A concrete model of Pyomo. As in its own files, only the variables of active parts count."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from optform.diagnostics import quoted
from optform.formats.expansion import Expansion, Terms, TooMuchWork
from optform.ir.numbers import DEFAULT_LIMITS, ONE, ZERO, is_integer
from optform.objects.building import Builder, Entry, unsupported

CLASSES = ("BlockData", "_BlockData")
_KNOWN = """Block BuildAction BuildCheck Constraint Expression ExternalFunction Objective Param
    RangeSet Set SetOf SOSConstraint Suffix Var"""
_SIZE = 10**6  # of a file for which as much multiplying out is allowed


def fill(given: Any, builder: Builder) -> None:
    core = import_module("pyomo.core")
    if not given.is_constructed():
        raise unsupported("an abstract model without its data", "call `create_instance`")
    for kind in given.collect_ctypes(active=True):
        if kind.__name__ not in _KNOWN.split():
            raise unsupported(f"a component of the type {kind.__name__}")
    for suffix in given.component_data_objects(core.Suffix, active=True):
        if suffix.local_name == "sosno" and len(suffix):
            raise unsupported("the suffix `sosno`", "use SOSConstraint")
    reader = _Expressions(builder)
    objectives = list(given.component_data_objects(core.Objective, active=True))
    if len(objectives) > 1:
        raise unsupported(f"a second objective, {quoted(objectives[1].name)},")
    for part in objectives:
        builder.objective(reader.entries(part.expr, part.name), not part.is_minimizing(), part.name)
    for row in given.component_data_objects(core.Constraint, active=True):
        builder.row(row.name, reader.entries(row.body, row.name), row.lb, row.ub)
    for sos in given.component_data_objects(core.SOSConstraint, active=True):
        builder.sos_set(
            sos.name, sos.level, [(reader.place(v), weight) for v, weight in sos.get_items()]
        )
    for v in given.component_data_objects(core.Var, active=True):
        if not reader.has(v):
            builder.absent[v.name] = (
                builder.number(v.value) if v.fixed and v.value is not None else None
            )
    builder.model.name = given.name


class _Expressions:
    def __init__(self, builder: Builder) -> None:
        self.builder, self._places = builder, dict[int, int]()
        self._standard = import_module("pyomo.repn").generate_standard_repn
        self._value = import_module("pyomo.core").value
        self._expansion = Expansion(DEFAULT_LIMITS, _SIZE)

    def has(self, v: Any) -> bool:
        return id(v) in self._places

    def place(self, v: Any) -> int:
        if id(v) not in self._places:
            if not (v.is_continuous() or v.is_integer()):
                raise unsupported(f"the domain of {quoted(v.name)}")
            lower, upper = (v.value, v.value) if v.fixed else v.bounds
            self._places[id(v)] = self.builder.variable(
                v.name, lower, upper, "I" if v.is_integer() else "C"
            )
        return self._places[id(v)]

    def entries(self, expression: Any, name: str) -> Iterator[Entry]:
        """Up to the second degree, the numbers are those that Pyomo works out for its own files."""
        form = self._standard(expression, quadratic=True)
        yield (), form.constant
        for v, value in zip(form.linear_vars, form.linear_coefs, strict=True):
            yield (self.place(v),), value
        for pair, value in zip(form.quadratic_vars, form.quadratic_coefs, strict=True):
            yield tuple(map(self.place, pair)), value
        try:
            rest = {} if form.nonlinear_expr is None else self._terms(form.nonlinear_expr, name)
        except (TooMuchWork, RecursionError):
            raise unsupported(f"an expression as large as that of {quoted(name)}") from None
        yield from (
            ([j for j, power in m for _ in range(power)], value) for m, value in rest.items()
        )

    def _terms(self, node: Any, name: str) -> Terms:
        if not hasattr(node, "is_fixed") or node.is_fixed():
            return {(): value} if (value := self.builder.number(self._value(node))) else {}
        if node.is_variable_type():
            return {((self.place(node), 1),): ONE}
        operator = "sum" if node.is_named_expression_type() else node.getname()
        parts = [self._terms(part, name) for part in node.args]
        constant = parts[-1].get((), ZERO) if parts[-1].keys() <= {()} else None
        if operator == "sum":
            return self._expansion.sum(parts)
        if operator in ("prod", "mon", "neg"):
            return self._expansion.product([*parts, {(): -ONE if operator == "neg" else ONE}])
        if operator == "div" and constant:
            return self._expansion.product([parts[0], {(): 1 / constant}])
        if (
            operator == "pow"
            and constant is not None
            and is_integer(constant)
            and 0 <= constant <= DEFAULT_LIMITS.max_exponent
        ):
            return self._expansion.product([{(): ONE}, *[parts[0]] * int(constant)])
        raise unsupported(f"the operator `{operator}` in {quoted(name)}")
