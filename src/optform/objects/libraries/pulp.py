"""A problem of PuLP."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optform.objects.building import Builder, Entry

CLASSES = ("LpProblem",)
_SENSES = {-1: "<", 0: "=", 1: ">"}


def fill(given: Any, builder: Builder) -> None:
    places: dict[int, int] = {}

    def place(v: Any) -> int:
        if id(v) not in places:
            places[id(v)] = builder.variable(
                v.name, v.lowBound, v.upBound, "C" if v.cat == "Continuous" else "I"
            )
        return places[id(v)]

    def entries(expression: Any) -> Iterator[Entry]:
        yield from (((place(v),), value) for v, value in expression.items())
        yield (), expression.constant

    for variable in given.variables():
        if variable.name != "__dummy":  # which its writers leave behind
            place(variable)
    objective = given.objective
    terms = () if objective is None else entries(objective)
    builder.objective(terms, given.sense == -1, getattr(objective, "name", ""))
    rows = getattr(given, "_constraints", None)  # `constraints` warns in later releases
    for name, row in (given.constraints if rows is None else rows).items():
        builder.relation(name, entries(row), _SENSES[row.sense], 0)
    for kind, sets in enumerate((given.sos1, given.sos2), 1):
        for name, weights in sets.items():
            builder.sos_set(str(name), kind, [(place(v), weight) for v, weight in weights.items()])
    builder.model.name = given.name
