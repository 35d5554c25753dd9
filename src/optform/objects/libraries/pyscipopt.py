"""The original problem of SCIP, also after it has been solved."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optform.diagnostics import quoted
from optform.ir.model import Indicator
from optform.objects.building import Builder, Entry, unsupported

CLASSES = ("Model",)
_KINDS = {"BINARY": "B", "INTEGER": "I", "IMPLINT": "I"}


def fill(given: Any, builder: Builder) -> None:
    rows = given.getConss(transformed=False)
    switched = [row for row in rows if row.getConshdlrName() == "indicator"]
    # For an indicator, SCIP adds a variable and a row.
    slacks = {given.getSlackVarIndicator(row).getIndex() for row in switched}
    helpers = {given.getLinearConsIndicator(row) for row in switched}
    places, costs = {}, []
    for v in sorted(given.getVars(transformed=False), key=lambda v: v.getIndex()):
        if v.getIndex() not in slacks:
            bounds = v.getLbOriginal(), v.getUbOriginal()
            is_implied = hasattr(v, "isImpliedIntegral") and v.isImpliedIntegral()
            letter = _KINDS.get(v.vtype(), "I" if is_implied else "C")
            places[v.getIndex()] = j = builder.variable(v.name, *bounds, letter)
            costs.append(((j,), v.getObj()))
    builder.objective([*costs, ((), given.getObjoffset())], given.getObjectiveSense() == "maximize")

    def linear(row: Any) -> Iterator[Entry]:
        terms = zip(given.getConsVars(row), given.getConsVals(row), strict=True)
        return (((places[v.getIndex()],), a) for v, a in terms if v.getIndex() not in slacks)

    for row in (row for row in rows if row not in helpers):
        kind = row.getConshdlrName()
        if not row.isChecked():
            raise unsupported(f"the constraint {quoted(row.name)}, which SCIP does not check,")
        if kind == "linear":
            builder.row(row.name, linear(row), given.getLhs(row), given.getRhs(row))
        elif kind == "nonlinear" and given.checkQuadraticNonlinear(row):
            entries = (
                (tuple(places[v.getIndex()] for v in vs), a) for vs, a in _quadratic(given, row)
            )
            builder.row(row.name, entries, given.getLhs(row), given.getRhs(row))
        elif kind == "indicator":
            inner, condition = (
                given.getLinearConsIndicator(row),
                _condition(given, row, builder, places),
            )
            builder.row(
                row.name, linear(inner), given.getLhs(inner), given.getRhs(inner), condition
            )
        elif kind in ("SOS1", "SOS2"):
            members = (places[v.getIndex()] for v in given.getConsVars(row))
            builder.sos_set(
                row.name, int(kind[-1]), ((j, rank) for rank, j in enumerate(members, 1))
            )
        else:
            raise unsupported(f"the {kind} constraint {quoted(row.name)}")
    builder.model.name = given.getProbName()


def _quadratic(given: Any, row: Any) -> Iterator[tuple[list[Any], float]]:
    products, squares, linear = given.getTermsQuadratic(row)
    terms = [([x, y], a) for x, y, a in products] + [([x], a) for x, a in linear]
    terms += [term for x, a, b in squares for term in (([x, x], a), ([x], b))]
    for variables, value in terms:
        if None in (getattr(v, "name", None) for v in variables):
            raise unsupported(f"the nonlinear constraint {quoted(row.name)}")
        yield variables, value


def _condition(given: Any, row: Any, builder: Builder, places: dict[int, int]) -> Indicator:
    switch = given.getConsVars(row)[0]
    if switch.getStatus() != "NEGATED":
        return Indicator(places[switch.getIndex()], True)
    names, name = builder.model.names, switch.name.removesuffix("_neg")
    if names.count(name) != 1:
        raise unsupported(
            f"a condition that {quoted(name)} is 0", "give that variable a name of its own"
        )
    return Indicator(names.index(name), False)
