"""A model of HiGHS."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from optform.objects.building import Builder, unsupported

CLASSES = ("Highs", "_Highs", "HighsModel", "HighsLp")
_KINDS = {
    "kContinuous": "C",
    "kInteger": "I",
    "kImplicitInteger": "I",
    "kSemiContinuous": "S",
    "kSemiInteger": "N",
}


def fill(given: Any, builder: Builder) -> None:
    if hasattr(given, "getNumLinearObjectives") and given.getNumLinearObjectives():
        raise unsupported("a list of objectives")
    whole = given.getModel() if hasattr(given, "getModel") else given
    lp, model, numpy = getattr(whole, "lp_", whole), builder.model, import_module("numpy")
    letters = {
        int(kind): _KINDS[name]
        for name, kind in import_module("highspy").HighsVarType.__members__.items()
    }
    kinds = [letters[int(kind)] for kind in lp.integrality_] or ["C"] * lp.num_col_
    names = [*lp.col_names_, *[""] * lp.num_col_][: lp.num_col_]
    for parts in zip(names, lp.col_lower_, lp.col_upper_, kinds, strict=True):
        builder.variable(*parts)
    builder.objective([((), lp.offset_)], lp.sense_.name == "kMaximize")
    builder.costs(numpy.asarray(lp.col_cost_, float))
    major, minor, values = _entries(matrix := lp.a_matrix_)
    is_by_column = matrix.format_.name == "kColwise"
    entries = (minor, major, values) if is_by_column else (major, minor, values)
    builder.matrix(entries, list(lp.row_lower_), list(lp.row_upper_))
    for row, name in zip(model.constraints, lp.row_names_, strict=False):
        row.name = name
    if (hessian := getattr(whole, "hessian_", None)) and hessian.dim_:
        triples = zip(*(array.tolist() for array in _entries(hessian)), strict=True)
        builder.hessian(triples, hessian.format_.name == "kTriangular")
    model.name = lp.model_name_


def _entries(matrix: Any) -> tuple[Any, Any, Any]:
    numpy = import_module("numpy")
    sizes = numpy.diff(numpy.asarray(matrix.start_, int))
    major = numpy.repeat(numpy.arange(len(sizes)), sizes)
    return (
        major,
        numpy.asarray(matrix.index_, int)[: len(major)],
        numpy.asarray(matrix.value_, float)[: len(major)],
    )
