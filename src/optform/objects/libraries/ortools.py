"""A model of OR-Tools: of its linear solver, its model builder, or MathOpt."""

from __future__ import annotations

from collections import defaultdict
from importlib import import_module
from typing import Any

from optform.diagnostics import quoted
from optform.ir.model import Indicator
from optform.objects.building import Builder, Entry, unsupported

CLASSES = ("Solver", "Model", "ModelBuilder", "MPModelProto", "CpModel")


def fill(given: Any, builder: Builder) -> None:
    if hasattr(given, "ExportModelToProto"):
        proto = import_module("ortools.linear_solver.linear_solver_pb2").MPModelProto()
        given.ExportModelToProto(proto)
        _fill_linear(proto, builder)
    elif hasattr(given, "export_to_proto"):
        _fill_linear(given.export_to_proto(), builder)
    elif hasattr(given, "general_constraint"):
        _fill_linear(given, builder)
    elif hasattr(given, "export_model"):
        _fill_math_opt(given.export_model(), builder)
    else:
        raise unsupported("a model for CP-SAT", "build it with `pywraplp` or MathOpt")


def _linear(indices: Any, values: Any) -> list[Entry]:
    return [((j,), value) for j, value in zip(indices, values, strict=True)]


def _products(part: Any, values: Any) -> list[Entry]:
    return [((i, j), v) for i, j, v in zip(part.qvar1_index, part.qvar2_index, values, strict=True)]


def _fill_linear(proto: Any, builder: Builder) -> None:
    for v in proto.variable:
        builder.variable(v.name, v.lower_bound, v.upper_bound, "I" if v.is_integer else "C")
    terms = _linear(range(len(proto.variable)), [v.objective_coefficient for v in proto.variable])
    terms += _products(proto.quadratic_objective, proto.quadratic_objective.coefficient)
    builder.objective([*terms, ((), proto.objective_offset)], proto.maximize)

    def add(name: str, row: Any, more: list[Entry], indicator: Indicator | None = None) -> None:
        entries = _linear(row.var_index, row.coefficient) + more
        added = builder.row(name, entries, row.lower_bound, row.upper_bound, indicator)
        added.lazy = getattr(row, "is_lazy", False)

    for row in proto.constraint:
        add(row.name, row, [])
    for general in proto.general_constraint:
        part = getattr(general, kind := general.WhichOneof("general_constraint"))
        if kind == "indicator_constraint":
            condition = Indicator(part.var_index, bool(part.var_value))
            add(general.name or part.constraint.name, part.constraint, [], condition)
        elif kind == "quadratic_constraint":
            add(general.name, part, _products(part, part.qcoefficient))
        elif kind == "sos_constraint":
            weights = part.weight or range(1, len(part.var_index) + 1)
            builder.sos_set(general.name, part.type + 1, zip(part.var_index, weights, strict=True))
        else:
            raise unsupported(f"the {kind.replace('_', ' ')} {quoted(general.name)}")
    builder.model.name = proto.name


def _fill_math_opt(proto: Any, builder: Builder) -> None:
    for beyond in (
        "auxiliary_objectives",
        "second_order_cone_constraints",
        "sos1_constraints",
        "sos2_constraints",
    ):
        if getattr(proto, beyond):
            raise unsupported(f"a model with {beyond.replace('_', ' ')}")
    columns, rows, objective, places = (
        proto.variables,
        proto.linear_constraints,
        proto.objective,
        {},
    )
    for k, key in enumerate(columns.ids):
        bounds, kind = (
            (columns.lower_bounds[k], columns.upper_bounds[k]),
            "I" if columns.integers[k] else "C",
        )
        places[key] = builder.variable(columns.names[k] if columns.names else "", *bounds, kind)

    def entries(vector: Any, matrix: Any = None) -> list[Entry]:
        triples = (
            zip(matrix.row_ids, matrix.column_ids, matrix.coefficients, strict=True)
            if matrix
            else ()
        )
        return _linear(map(places.get, vector.ids), vector.values) + [
            ((places[i], places[j]), v) for i, j, v in triples
        ]

    terms = entries(objective.linear_coefficients, objective.quadratic_coefficients)
    builder.objective([*terms, ((), objective.offset)], objective.maximize, objective.name)
    bodies, matrix = defaultdict(list), proto.linear_constraint_matrix
    for i, j, value in zip(matrix.row_ids, matrix.column_ids, matrix.coefficients, strict=True):
        bodies[i].append(((places[j],), value))
    for k, key in enumerate(rows.ids):
        builder.row(
            rows.names[k] if rows.names else "",
            bodies[key],
            rows.lower_bounds[k],
            rows.upper_bounds[k],
        )
    for _, row in sorted(proto.quadratic_constraints.items()):
        builder.row(
            row.name,
            entries(row.linear_terms, row.quadratic_terms),
            row.lower_bound,
            row.upper_bound,
        )
    for _, row in sorted(proto.indicator_constraints.items()):
        if row.HasField("indicator_id"):  # else it holds nothing
            condition = Indicator(places[row.indicator_id], not row.activate_on_zero)
            builder.row(
                row.name, entries(row.expression), row.lower_bound, row.upper_bound, condition
            )
    builder.model.name = proto.name
