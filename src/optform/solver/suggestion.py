"""A basis from HiGHS. This is the only place with floats, and they only say where to start."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

from gmpy2 import mpq

from optform.ir.certificate import Sense
from optform.simplex.program import Program, slack

_INFINITY = float("inf")


class Suggestion(NamedTuple):
    """The variables to have as columns, and the slacks that may show infeasibility."""

    columns: list[int]
    suspects: list[int]


def available() -> bool:
    """Whether the extra `optform[solve]` is installed."""
    return find_spec("highspy") is not None


def suggest(program: Program, seconds: float | None) -> Suggestion | None:
    """The basis at which HiGHS ends, if it gets anywhere."""
    highspy = import_module("highspy")
    layout, solver = _Layout(program), highspy.Highs()
    options = {"output_flag": False, "solver": "simplex", "small_matrix_value": 1e-12, "threads": 1}
    # Tight tolerances make it likelier that the basis is exactly right.
    options |= {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    for name, value in (
        options | {"time_limit": _INFINITY if seconds is None else seconds}
    ).items():
        solver.setOptionValue(name, value)
    if solver.passModel(layout.model(highspy)) == highspy.HighsStatus.kError:
        return None
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        solver.setOptionValue(
            "presolve", "off"
        )  # presolving leaves no basis when it finds no optimum
        solver.clearSolver()
        solver.run()
    basis = solver.getBasis()
    if not basis.valid:
        return None
    columns, suspects = layout.columns(basis, solver.getSolution(), highspy.HighsBasisStatus), []
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        _, found, ray = solver.getDualRay()
        suspects = [
            side
            for side in layout.weighted_sides(list(ray) if found else [])
            if side not in columns
        ]
    return Suggestion(list(columns), suspects)


def _near(value: mpq) -> float:
    return float(max(min(value, mpq(10**300)), mpq(-(10**300))))


class _Layout:
    """The program as HiGHS wants it, with each variable's tightest one-variable rows as bounds."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.places = {j: place for place, j in enumerate(program.origins)}
        # By variable, and by whether it is the upper one: the bound, and its slack.
        self.bounds: dict[tuple[int, bool], tuple[mpq, int]] = {}
        self.rows: list[int] = []
        for index, row in enumerate(program.rows):
            if len(row.coefficients) != 1:
                self.rows.append(index)
                continue
            ((j, value),) = row.coefficients.items()
            for sense in [row.sense] if row.sense else [Sense.AT_LEAST, Sense.AT_MOST]:
                upper, bound = (sense is Sense.AT_MOST) == (value > 0), row.rhs / value
                old = self.bounds.get((j, upper))
                if old is None or (bound < old[0] if upper else bound > old[0]):
                    self.bounds[j, upper] = bound, slack(index, sense)

    def model(self, highspy: Any) -> Any:
        program, places, model = self.program, self.places, highspy.HighsLp()
        rows = [program.rows[index] for index in self.rows]
        model.num_col_, model.num_row_ = len(places), len(rows)
        model.col_cost_ = [_near(program.costs[j]) if j in program.costs else 0.0 for j in places]
        model.col_lower_, model.col_upper_ = (
            [
                _near(self.bounds[j, upper][0]) if (j, upper) in self.bounds else open_end
                for j in places
            ]
            for upper, open_end in ((False, -_INFINITY), (True, _INFINITY))
        )
        model.row_lower_ = [-_INFINITY if row.sense < 0 else _near(row.rhs) for row in rows]
        model.row_upper_ = [_INFINITY if row.sense > 0 else _near(row.rhs) for row in rows]
        starts = [0]
        for row in rows:
            starts.append(starts[-1] + len(row.coefficients))
        matrix = model.a_matrix_
        matrix.format_, matrix.start_ = highspy.MatrixFormat.kRowwise, starts
        matrix.index_ = [places[j] for row in rows for j in row.coefficients]
        nearest = {value: _near(value) for row in rows for value in row.coefficients.values()}
        matrix.value_ = [nearest[value] for row in rows for value in row.coefficients.values()]
        return model

    def columns(self, basis: Any, solution: Any, statuses: Any) -> set[int]:
        """Where both sides are tight, the dual's sign says which slack is the column."""
        columns = set()
        for j, status, dual in zip(self.places, basis.col_status, solution.col_dual, strict=False):
            if status != statuses.kBasic:
                lower, upper = self.bounds.get((j, False)), self.bounds.get((j, True))
                at_upper = (
                    dual < 0
                    if lower and upper and lower[0] == upper[0]
                    else status == statuses.kUpper
                )
                bound = (upper if at_upper else lower) or lower or upper
                columns.add(bound[1] if bound else self.program.origins[j].column)
        for index, status, dual in zip(
            self.rows, basis.row_status, solution.row_dual, strict=False
        ):
            if status != statuses.kBasic:
                sense = self.program.rows[index].sense or (
                    Sense.AT_MOST if dual < 0 else Sense.AT_LEAST
                )
                columns.add(slack(index, sense))
        return columns

    def weighted_sides(self, ray: list[float]) -> list[int]:
        """The slacks that a Farkas ray uses, the heaviest first."""
        weights, sums = {}, dict.fromkeys(self.places, 0.0)
        for index, weight in zip(self.rows, ray, strict=False):
            row = self.program.rows[index]
            weights[
                slack(index, row.sense or (Sense.AT_MOST if weight < 0 else Sense.AT_LEAST))
            ] = abs(weight)
            for j, value in row.coefficients.items() if weight else ():
                sums[j] += weight * _near(value)
        weights |= {
            self.bounds[j, s > 0][1]: abs(s) for j, s in sums.items() if (j, s > 0) in self.bounds
        }
        return sorted(
            (side for side in weights if weights[side] > 1e-9), key=lambda side: -weights[side]
        )
