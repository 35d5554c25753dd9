"""From a model to the problem that is solved and certified, and from its answers back."""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq

from optform.formats.table import FORMATS
from optform.formats.vipr.problems import problem_of, sides
from optform.ir.certificate import Sense, Vector
from optform.ir.model import Model
from optform.ir.numbers import ZERO
from optform.plain_text import row_text
from optform.rewrites.conversion import duplicate
from optform.rewrites.draft import Draft
from optform.rewrites.linearization import linearize
from optform.rewrites.renaming import rename_rows, rename_variables
from optform.solver.result import ConflictMember, Result, Values


class _Source(NamedTuple):
    """The bound or the constraint that a row of the problem states a side of."""

    is_bound: bool
    place: int
    sense: Sense


class Translation:
    """`problem` has the model's variables first, and then any that linearization adds."""

    def __init__(self, model: Model, path: str) -> None:
        self.model = model
        draft = Draft(duplicate(model), FORMATS["vipr"].capacity, path)
        self.linearized = linearize(draft) is not None
        rename_variables(draft)
        rename_rows(draft)
        self.problem = problem_of(draft.model)
        self._names = model.variable_keys()

    def by_name(self, vector: Vector) -> Values:
        """A point or a ray, on the model's own variables."""
        return {name: vector.get(j, ZERO) for j, name in enumerate(self._names)}

    def add_duals(self, result: Result, multipliers: Vector) -> mpq:
        """Give a linear model's result its duals, and return the sum of each times its side."""
        keys, sources, total = self.model.row_keys(), self._sources(), ZERO
        rows = result.constraint_dual = dict.fromkeys(keys, ZERO)
        lower = result.lower_bound_dual = dict.fromkeys(self._names, ZERO)
        upper = result.upper_bound_dual = dict.fromkeys(self._names, ZERO)
        for index, multiplier in multipliers.items():
            total += multiplier * self.problem.constraints[index].row.rhs
            if sources[index].is_bound:
                (lower if multiplier > 0 else upper)[self._names[sources[index].place]] = multiplier
            else:
                rows[keys[sources[index].place]] += multiplier
        return total

    def conflict(self, multipliers: Vector) -> list[ConflictMember]:
        """The rows of a contradiction, and then its bounds."""
        keys, sources, members = self.model.row_keys(), self._sources(), []
        for index in sorted(multipliers, key=lambda index: sources[index]):
            (is_bound, place, _), multiplier = sources[index], multipliers[index]
            text = row_text(self.problem.constraints[index].row, self._names)
            if is_bound:
                variable, lower = self.model.variables[place], multiplier > 0
                kind = "lower_bound" if lower else "upper_bound"
                line = variable.lower_line if lower else variable.upper_line
                members.append(ConflictMember(kind, self._names[place], multiplier, text, line))
            else:
                line = self.model.constraints[place].line
                members.append(ConflictMember("constraint", keys[place], multiplier, text, line))
        return members

    def _sources(self) -> list[_Source]:
        """In the order in which `problem_of` states them."""
        bounds = ((True, j, v.lower, v.upper) for j, v in enumerate(self.model.variables))
        rows = ((False, i, row.lower, row.upper) for i, row in enumerate(self.model.constraints))
        return [
            _Source(is_bound, place, sense)
            for is_bound, place, lower, upper in (*bounds, *rows)
            for sense, _ in sides(lower, upper)
        ]
