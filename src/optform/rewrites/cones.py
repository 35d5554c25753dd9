"""State a cone that the consumer lacks by rows with the same points, or on variables of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from gmpy2 import mpq

from optform.algebra.graph import Graph, Sum
from optform.analysis import shapes
from optform.analysis.activity import activity, is_never_negative
from optform.analysis.features import (
    ANY_MILP,
    CONE_FEATURES,
    CONES,
    EXPRESSIONS,
    POLYNOMIALS,
    Feature,
)
from optform.analysis.membership import as_primal
from optform.diagnostics import listed, quoted
from optform.ir.cone import MATRICES, Cone, ConeKind, Entry
from optform.ir.expression import Operator
from optform.ir.model import Constraint, Interval
from optform.ir.numbers import ONE, ZERO
from optform.ir.polynomial import Polynomial, product_of
from optform.rewrites.draft import Draft
from optform.rewrites.implied import known_box
from optform.rewrites.rewrite import Growth, Step, rewrite

_HALF = mpq(1, 2)


@rewrite(removes=CONES, adds=ANY_MILP | POLYNOMIALS | EXPRESSIONS)
def cones_to_rows(draft: Draft) -> Step | None:
    wider = draft.model.wider
    if not wider.cones:
        return None
    growth, rows, kept, stated = Growth(draft), ConeRows(draft), [], []
    for key, cone in zip(draft.model.wider_keys()[1], wider.cones, strict=True):
        is_held = draft.holds(CONE_FEATURES[cone.kind]) and (
            shapes.is_usual(cone) or draft.holds(Feature.UNUSUAL_WEIGHTS)
        )
        if is_held or not rows.state(cone, key):
            kept.append(cone)
        else:
            stated.append((quoted(key), cone))
    wider.cones = kept
    if not stated:
        return None
    key, cone = stated[0]
    action = f"stated {listed((key for key, _ in stated), most=3)} by rows with the same points"
    return growth.step(f"has no {cone.kind} cone such as {key}", action, cone.line)


class ConeRows:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._model, self._graph = draft, draft.model, Graph()

    @cached_property
    def _box(self) -> list[Interval]:
        return known_box(self._model)

    def state(self, cone: Cone, key: str) -> bool:
        """Add the cone's rows, if the consumer takes any that will do."""
        if cone.kind in MATRICES:
            return False
        kind, entries = as_primal(cone.kind, cone.all_entries(), cone.weights)
        if kind is ConeKind.POWER and cone.weights == (_HALF, _HALF):
            kind, entries = ConeKind.ROTATED, [entries[0].scaled(_HALF), *entries[1:]]
        is_quadratic = kind in (ConeKind.SECOND_ORDER, ConeKind.ROTATED)
        if not self._draft.holds(Feature.QUADRATIC_ROWS if is_quadratic else Feature.FORMULAS):
            return False
        if is_quadratic:
            self._add_quadratic(cone, entries, 1 if kind is ConeKind.SECOND_ORDER else 2)
        else:
            self.add_formula(cone, key, kind, entries)
        return True

    def _add_quadratic(self, cone: Cone, entries: list[Entry], leading: int) -> None:
        """Solvers recognize a cone only as squares of variables, with bounds for the signs."""
        terms: list[tuple[int, mpq]] = []
        taken: set[int] = set()
        for place, entry in enumerate(entries):
            if place >= leading and not (entry.body or entry.constant):
                continue
            j, factor = next(iter(entry.body.linear.items()), (-1, ZERO))
            is_plain = len(entry.body) == 1 and not entry.constant and j not in taken
            if place < leading and is_plain:
                is_plain = factor > 0 and not self._model.variables[j].semicontinuous
            if not is_plain:
                j, factor = add_variable_for(self._draft, entry, cone), ONE
            if place < leading:
                variable = self._model.variables[j]
                variable.lower = ZERO if variable.lower is None else max(variable.lower, ZERO)
            terms.append((j, factor))
            taken.add(j)
        products = {((j, 2),): factor**2 for j, factor in terms[leading:]}
        (t, first), (u, second) = terms[0], terms[leading - 1]
        body = Polynomial({}, products | {product_of(t, u): -leading * first * second})
        self._model.constraints.append(Constraint(cone.name, body, None, ZERO, line=cone.line))

    def add_formula(self, cone: Cone, key: str, kind: ConeKind, entries: list[Entry]) -> None:
        """For a kind that is not dual."""
        graph, count = self._graph, len(cone.weights)
        values = [graph.polynomial(*entry).share() for entry in entries]
        if kind is ConeKind.EXPONENTIAL:
            self._require_positive(entries[1], cone, key)
            x, y, larger = values
            smaller = graph.multiply([y, graph.apply(Operator.EXP, [graph.divide(x, y)])])
        elif kind is ConeKind.POWER:
            smaller = self._norm(Operator.NORM2, values[count:])
            larger = self._mean(cone, entries[:count])
        elif kind is ConeKind.GEOMETRIC_MEAN:
            smaller, larger = values[0], self._mean(cone, entries[1:])
            if cone.kind is ConeKind.DUAL_GEOMETRIC_MEAN:
                self._add_not_negative(cone, entries[0])
        else:
            norm = Operator.NORM1 if kind is ConeKind.ONE_NORM else Operator.NORM_INF
            smaller, larger = self._norm(norm, values[1:]), values[0]
        parts = graph.split(graph.subtract(smaller, larger))
        parts.add_row(self._model, cone.name, None, ZERO, cone.line)

    def _norm(self, operator: Operator, parts: list[Sum]) -> Sum:
        if not parts:
            return self._graph.number(ZERO)
        return self._graph.apply(operator if parts[1:] else Operator.ABS, parts)

    def _mean(self, cone: Cone, entries: Sequence[Entry]) -> Sum:
        graph, factors = self._graph, []
        for entry, weight in zip(entries, cone.weights, strict=True):
            self._add_not_negative(cone, entry)
            factors.append(graph.power(graph.polynomial(*entry), graph.number(weight)))
        return graph.multiply(factors)

    def _add_not_negative(self, cone: Cone, entry: Entry) -> None:
        """A root implies that, but solvers need to be told."""
        if not is_never_negative(entry.body, entry.constant, self._model.variables):
            name = f"{cone.name or 'cone'}_sign"
            self._draft.add_row(name, entry.body.linear, -entry.constant, None)

    def _require_positive(self, entry: Entry, cone: Cone, key: str) -> None:
        least = activity(entry.body, self._box)[0]
        if least is None or least + entry.constant <= 0:
            place = "second" if cone.kind is ConeKind.EXPONENTIAL else "first"
            raise self._draft.refusal(
                f"{self._draft.capacity.title} has no {cone.kind} cone, and no expression has"
                f" the same points as {quoted(key)}",
                "bound that entry away from 0, or write a format that has the cone",
                cone.line,
                f"its {place} entry may be 0, where the cone has points but a quotient has no value",
            )


def add_variable_for(draft: Draft, entry: Entry, cone: Cone) -> int:
    """A new variable that equals an entry."""
    stem = cone.name or "cone"
    if not entry.body:
        return draft.add_variable(f"{stem}_entry", entry.constant, entry.constant)
    j = draft.add_variable(f"{stem}_entry")
    name = f"{draft.model.variables[j].name}_is"
    draft.add_row(name, entry.body.linear | {j: -ONE}, -entry.constant, -entry.constant)
    return j


@rewrite(removes=[Feature.AFFINE_CONES], adds=ANY_MILP)
def give_cones_variables(draft: Draft) -> Step | None:
    """Make each entry a variable that no other entry is."""
    wider, held = draft.model.wider, draft.capacity.holds
    if Feature.AFFINE_CONES in held or any(CONE_FEATURES[c.kind] not in held for c in wider.cones):
        return None
    if not (first := next(shapes.cones_of_more_than_variables(draft.model), None)):
        return None
    growth, taken = Growth(draft), set[int]()
    for number, cone in enumerate(wider.cones):
        entries = {}
        for place, entry in enumerate(cone.all_entries()):
            if (j := entry.variable) is None or j in taken:
                j = add_variable_for(draft, entry, cone)
            taken.add(j)
            entries[place] = Entry.of_variable(j)
        wider.cones[number] = replace(cone, entries=entries)
    obstacle = "has only cones of variables, each of which is in one"
    return growth.step(obstacle, "gave the other entries variables of their own", first.line)
