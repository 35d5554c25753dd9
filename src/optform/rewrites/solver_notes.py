"""What solvers will make of a file that was written for none in particular."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import dropwhile

from optform.analysis.coefficients import coefficients_of
from optform.diagnostics import listed
from optform.formats.capacity import Capacity
from optform.formats.dialects import REFUSED, SOLVERS, SURVEYED_SOLVERS, Point, phrase, size_point
from optform.ir.model import Model
from optform.ir.numbers import ONE
from optform.rewrites.obstacles import logic_of


def portability_notes(model: Model, target: Capacity) -> Iterator[str]:
    """One for each construct that some solver misreads, or that CPLEX, SCIP or HiGHS refuses."""
    if not target.points:
        return
    used = _features(model)
    for_features = (point for feature, point in target.points.items() if feature in used)
    for point in [*for_features, *_sizes(model)]:
        others = {s: point.reading(s) for s in SURVEYED_SOLVERS if not point.agrees(s)}
        if others.keys() & {"cplex", "scip", "highs"} or set(others.values()) - {REFUSED}:
            verdicts = listed(f"{SOLVERS[s]} {phrase(reading)}" for s, reading in others.items())
            yield f"the file has {point.subject}: {verdicts}; use --for with that solver"


def _features(model: Model) -> set[str]:
    rows = model.constraints
    present = {
        "quadratic objective": model.objective.products,
        "quadratic rows": any(row.body.products for row in rows),
        "maximize": model.maximize,
        "constant": model.constant,
        "semi-integers": any(v.semicontinuous and v.integer for v in model.variables),
        "semi-continuous from 0": any(v.semicontinuous and v.lower == 0 for v in model.variables),
        "late indicators": any(r.indicator for r in dropwhile(lambda r: not r.body.products, rows)),
        "free rows": any(row.free for row in rows),
    }
    return {*filter(present.get, present), *(feature for feature, _, _ in logic_of(model))}


def _sizes(model: Model) -> Iterator[Point]:
    """SCIP has the narrowest range but for HiGHS, which refuses aloud what is beyond its own."""
    bodies = [model.objective, *(row.body for row in model.constraints)]
    sizes = [end(map(abs, some)) for some in coefficients_of(bodies) for end in (min, max)]
    ends = [min(sizes), max(sizes)] if sizes else []
    doubled = [2 * abs(value) for value in model.objective.products.values()]  # as they are written
    ends.append(max([ONE, *doubled]))
    return filter(None, dict.fromkeys(size_point(size, in_row=True) for size in ends))
