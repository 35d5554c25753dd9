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
                v.name, v.lowBound, v.upBound, "I" if v.cat == "Integer" else "C"
            )
        return places[id(v)]

    def entries(expression: Any) -> Iterator[Entry]:
        yield from (((place(v),), value) for v, value in expression.items())
        yield (), expression.constant

    # `variables()` would register them with the problem. Its order is that of the names.
    rows = getattr(given, "_constraints", None)  # `constraints` warns in later releases
    rows = given.constraints if rows is None else rows
    sums = [part.items() for part in (given.objective, *rows.values()) if part is not None]
    used = [v for terms in sums for v, _ in terms]
    for variable in sorted([*getattr(given, "_variables", ()), *used], key=lambda v: v.name):
        if variable.name != "__dummy":  # which its writers leave behind
            place(variable)
    objective = given.objective
    terms = () if objective is None else entries(objective)
    builder.objective(terms, given.sense == -1, getattr(objective, "name", ""))
    for name, row in rows.items():
        builder.relation(name, entries(row), _SENSES[row.sense], 0)
    for kind, sets in enumerate((given.sos1, given.sos2), 1):
        for name, weights in sets.items():
            builder.sos_set(str(name), kind, [(place(v), weight) for v, weight in weights.items()])
    builder.model.name = given.name
