"""A model of Gurobi."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from optform.diagnostics import quoted
from optform.ir.model import Indicator
from optform.objects.building import Builder, Entry, unsupported

CLASSES = ("Model",)
_USER_CUT = -1


def fill(given: Any, builder: Builder) -> None:
    given.update()  # as its own `write` does: until then, the latest changes cannot be seen
    beyond = {
        "a second objective": given.NumObj > 1,
        "an objective that `setObjectiveN` has set": given.IsMultiObj,
        "a piecewise-linear objective": given.NumPWLObjVars,
        "a scenario": given.NumScenarios,
    }
    for what in filter(beyond.get, beyond):
        raise unsupported(what)
    for v in given.getVars():
        builder.variable(v.VarName, v.LB, v.UB, v.VType)
    builder.objective(_entries(given.getObjective()), given.ModelSense < 0)
    for row in given.getConstrs():
        if row.Lazy != _USER_CUT:
            added = builder.relation(
                row.ConstrName, _entries(given.getRow(row)), row.Sense, row.RHS
            )
            added.lazy = row.Lazy > 0
    for row in given.getQConstrs():
        builder.relation(row.QCName, _entries(given.getQCRow(row)), row.QCSense, row.QCRHS)
    for row in given.getGenConstrs():
        if (kind := _kind_of(row)) != "INDICATOR":
            raise unsupported(
                f"the general constraint {quoted(row.GenConstrName)}, of the kind {kind},"
            )
        switch, value, body, sense, side = given.getGenConstrIndicator(row)
        builder.relation(
            row.GenConstrName, _entries(body), sense, side, Indicator(switch.index, bool(value))
        )
    for kind, members, weights in map(given.getSOS, given.getSOSs()):
        builder.sos_set("", kind, zip((v.index for v in members), weights, strict=True))
    builder.model.name = given.ModelName


def _kind_of(row: Any) -> str:
    constants = import_module("gurobipy").GRB
    names = (name for name in dir(constants) if name.startswith("GENCONSTR_"))
    found = (name for name in names if getattr(constants, name) == row.GenConstrType)
    return next(found, "unknown").removeprefix("GENCONSTR_")


def _entries(expression: Any) -> Iterator[Entry]:
    if hasattr(expression, "getLinExpr"):
        for k in range(expression.size()):
            yield (expression.getVar1(k).index, expression.getVar2(k).index), expression.getCoeff(k)
        expression = expression.getLinExpr()
    yield from (
        ((expression.getVar(k).index,), expression.getCoeff(k)) for k in range(expression.size())
    )
    yield (), expression.getConstant()
