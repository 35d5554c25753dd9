"""A model of linopy. A name is that of its array with the coordinates, as in `ship[Bern,3]`."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from optform.diagnostics import quoted
from optform.objects.building import Builder, Entry, unsupported

CLASSES = ("Model",)


def fill(given: Any, builder: Builder) -> None:
    places = {}
    for name, array in given.variables.items():
        traits = array.attrs
        if "sos_type" in traits:
            raise unsupported(f"the SOS constraint on {quoted(name)}")
        kinds = {"binary": "B", "integer": "I", "semi_continuous": "S"}
        kind = next((letter for trait, letter in kinds.items() if traits.get(trait)), "C")
        for label, member, (lower, upper) in _members(name, array.labels, array.lower, array.upper):
            places[label] = builder.variable(member, lower, upper, kind)
    objective = given.objective.expression
    factors = objective.vars.transpose(..., *(["_factor"] * ("_factor" in objective.vars.dims)))
    products = (
        factors.values.reshape(objective.coeffs.size, -1).tolist() if objective.coeffs.size else []
    )
    terms = _entries(products, objective.coeffs.values.ravel(), places)
    builder.objective([*terms, ((), float(objective.const))], given.objective.sense == "max")
    for name, rows in given.constraints.items():
        if getattr(rows, "is_indicator", False):
            raise unsupported(f"the indicator constraint {quoted(name)}")
        arrays = rows.vars, rows.coeffs, rows.sign, rows.rhs
        for _, member, (labels, values, sense, side) in _members(name, rows.labels, *arrays):
            entries = _entries([[label] for label in labels.tolist()], values, places)
            builder.relation(member, entries, str(sense), side)


def _members(name: str, labels: Any, *arrays: Any) -> Iterator[tuple[int, str, list[Any]]]:
    """Each that is not masked, with its label, its name, and its part of each array."""
    aligned = [array.broadcast_like(labels).transpose(*labels.dims, ...).values for array in arrays]
    axes = [labels.get_index(dimension).tolist() for dimension in labels.dims]
    for place, label in import_module("numpy").ndenumerate(labels.values):
        if label >= 0:
            indices = ",".join(str(axis[k]) for axis, k in zip(axes, place, strict=True))
            yield int(label), f"{name}[{indices}]" if place else name, [a[place] for a in aligned]


def _entries(products: list[list[int]], values: Any, places: dict[int, int]) -> Iterator[Entry]:
    """The label -1 stands for no variable."""
    for labels, value in zip(products, values, strict=True):
        if variables := [places[label] for label in labels if label >= 0]:
            yield variables, value
