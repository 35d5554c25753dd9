"""A model in floating point, as any solver can show it, and whether two are the same."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from optform import Model, Polynomial

INF = math.inf
Terms = dict[tuple[int, ...], float]
"""Coefficients by their variables: one, two for a product, or none for the constant."""


class Column(NamedTuple):
    name: str
    lower: float = 0.0
    upper: float = INF
    integer: bool = False
    semicontinuous: bool = False


class Row(NamedTuple):
    terms: Terms
    lower: float
    upper: float
    condition: tuple[int, ...] = ()  # an indicator's variable and value


@dataclass
class Plain:
    """`sets` has each SOS set's kind, and its members in order.

    `partial` is for a solver that shows neither a quadratic objective, nor a variable without entries,
    nor which variables are semi-continuous.
    """

    maximize: bool = False
    columns: list[Column] = field(default_factory=list)
    objective: Terms = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    sets: list[tuple[int, list[int]]] = field(default_factory=list)
    partial: bool = False
    has_unseen: bool = False  # it says that there is a variable without entries

    def without(self, gone: set[int]) -> Plain:
        """The model without some variables, and without the terms that have them."""
        kept = [j for j in range(len(self.columns)) if j not in gone]
        new = {j: place for place, j in enumerate(kept)}

        def moved(terms: Terms) -> Terms:
            return {tuple(map(new.get, k)): v for k, v in terms.items() if gone.isdisjoint(k)}

        rows = [
            Row(moved(terms), lower, upper, condition and (new[condition[0]], condition[1]))
            for terms, lower, upper, condition in self.rows
        ]
        sets = [(kind, [new[j] for j in members if j in new]) for kind, members in self.sets]
        columns = [self.columns[j] for j in kept]
        return Plain(self.maximize, columns, moved(self.objective), rows, sets, self.partial)


def add(terms: Terms, value: float, *variables: int) -> None:
    key = tuple(sorted(variables))
    terms[key] = terms.get(key, 0.0) + value


def plain(model: Model) -> Plain:
    """Our exact model, rounded."""

    def terms(body: Polynomial) -> Terms:
        return {
            tuple(j for j, power in monomial for _ in range(power)): float(value)
            for monomial, value in body.terms()
        }

    def ends(part) -> tuple[float, float]:
        return (
            -INF if part.lower is None else float(part.lower),
            INF if part.upper is None else float(part.upper),
        )

    return Plain(
        model.maximize,
        [Column(v.name, *ends(v), v.integer, v.semicontinuous) for v in model.variables],
        terms(model.objective) | {(): float(model.constant)},
        [Row(terms(row.body), *ends(row), tuple(row.indicator or ())) for row in model.constraints],
        [(sos.kind, sos.members) for sos in model.sos_sets],
    )


def difference(first: Plain, second: Plain) -> str:
    """How two models differ, or nothing. Variables are matched by name, or else by their order."""
    partial = first.partial or second.partial
    first, second = _without_constant(first, partial), _without_constant(second, partial)
    if partial:
        first, second = _shown(first), _shown(second)
    names = [[column.name for column in model.columns] for model in (first, second)]
    if len(names[0]) != len(names[1]):
        return f"variables: {names[0]} / {names[1]}"
    common = {name for name in names[0] if names[0].count(name) == 1 == names[1].count(name)}
    keys = []
    for own in names:
        others = iter(range(len(own)))
        keys.append([name if name in common else f" {next(others)}" for name in own])
    for (part, ours), (_, theirs) in zip(
        _parts(first, keys[0]), _parts(second, keys[1]), strict=True
    ):
        if not _alike(ours, theirs):
            odd = [
                [item for item in one if not any(_alike(item, match) for match in other)]
                for one, other in ((ours, theirs), (theirs, ours))
            ]
            if len(ours) != len(theirs) or any(odd):
                return f"{part}: {odd[0][:2]} / {odd[1][:2]}"
    return ""


def _without_constant(model: Plain, any_name: bool) -> Plain:
    """Gurobi shows the cost of a fixed variable `Constant` as the constant that it is."""
    used = {j for row in model.rows for key, value in row.terms.items() if value for j in key}
    fixed = (j for j, c in enumerate(model.columns) if c[1:3] == (1, 1) and j not in used)
    gone = {j for j in fixed if any_name or model.columns[j].name == "Constant"}
    rest = model.without(gone)
    add(rest.objective, sum(model.objective.get((j,), 0.0) for j in gone))
    return rest


def is_shown_whole(model: Plain) -> bool:
    """Whether a solver that shows only a part of a model would show all of this one."""
    shown = _shown(model)
    shown.partial = False
    return not difference(model, shown)


def _shown(model: Plain) -> Plain:
    objective = {key: value for key, value in model.objective.items() if len(key) < 2}
    sums = [objective, *(row.terms for row in model.rows)]
    used = {j for terms in sums for key, value in terms.items() if value for j in key}
    columns = list(map(_as_cbc_shows, model.columns))
    shown = Plain(model.maximize, columns, objective, model.rows, model.sets)
    conditions = {row.condition[0] for row in model.rows if row.condition}
    return shown.without(set(range(len(model.columns))) - used - conditions)


def _as_cbc_shows(column: Column) -> Column:
    """It bounds the members of a set by 1e15.

    It lists a bound that is nearly whole as whole, and an integer up to 1 as a binary.
    """
    name, lower, upper, integer, semicontinuous = column
    lower, upper = (
        -INF if lower == -1e15 else lower,
        INF if upper == 1e15 or (integer and upper > 1e15) else upper,
    )
    lower, upper = (
        float(round(e)) if abs(e) < 1e9 and abs(e - round(e)) <= 1.1e-5 else e
        for e in (lower, upper)
    )
    if integer and upper == 1:
        lower = max(lower, 0.0)
    lower = 0.0 if semicontinuous and lower == 1 else lower
    return Column(name, lower, upper, integer and not semicontinuous)


def _parts(model: Plain, keys: list[str]) -> list[tuple[str, list]]:
    def named(terms: Terms, sign: int = 1) -> list:
        return sorted((sorted(keys[j] for j in k), sign * v) for k, v in terms.items() if v)

    sides = []
    for terms, lower, upper, condition in model.rows:
        switch = [keys[condition[0]], bool(condition[1])] if condition else []
        for sign, side in ((1, upper), (-1, -lower)):
            if side < INF and (any(terms.values()) or side < 0):
                sides.append((named(terms, sign), side + 0.0, switch))
    return [
        ("sense", [model.maximize]),
        ("objective", named(model.objective)),
        ("bounds", sorted((key, *_domain(c)) for key, c in zip(keys, model.columns, strict=True))),
        ("rows", sorted(sides)),
        ("sets", sorted((k, [keys[j] for j in js]) for k, js in model.sets if len(js) > k)),
    ]


def _domain(column: Column) -> tuple[float, float, bool, bool]:
    _, lower, upper, integer, semicontinuous = column
    if integer:
        lower = float(math.ceil(lower - 1e-9)) if math.isfinite(lower) else lower
        upper = float(math.floor(upper + 1e-9)) if math.isfinite(upper) else upper
    integer &= not (_alike(lower, upper) and lower.is_integer())
    return lower, upper, integer, semicontinuous and not lower <= 0 <= upper


def _alike(first, second) -> bool:
    """Solvers print 15 digits, and work out the far side of a range in floating point."""
    if isinstance(first, list | tuple):
        return len(first) == len(second) and all(map(_alike, first, second))
    if isinstance(first, float):
        # lp_solve lists a large number with seven digits.
        return math.isclose(first, second, rel_tol=1e-9 if abs(first) < 1e10 else 1e-6)
    return first == second
