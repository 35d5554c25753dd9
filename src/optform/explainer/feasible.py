"""A model whose relaxation has a solution: its optimum with the prices, its ray, or a conflict after all."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from math import isclose

from gmpy2 import mpq

from optform.analysis.feasibility import excess
from optform.checker import rules
from optform.explainer.explanation import (
    FEASIBLE,
    INFEASIBLE,
    UNBOUNDED,
    UNKNOWN,
    Conflict,
    Explanation,
)
from optform.explainer.prices import set_prices
from optform.explainer.sensitivity import BasisRanges, exact_ranges, float_ranges
from optform.explainer.with_integers import Searched, costs_of, is_linear_program, is_milp, search
from optform.ir.certificate import Row, Sense, Vector
from optform.ir.model import Model
from optform.ir.numbers import ONE, ZERO, near_float, nearest
from optform.ir.polynomial import Polynomial
from optform.simplex.factorization import common_divisor
from optform.simplex.program import LpStatus, Program
from optform.solver import relaxation
from optform.solver.causes import sums
from optform.solver.causes.effort import Effort, Solved
from optform.solver.causes.system import Lp, System
from optform.solver.watch import unless_stopped

_MOST_FOR_EXACT_RANGES = 50_000  # rows times variables


def explain_optimum(
    found: Explanation, system: System, effort: Effort, is_proved_feasible: bool
) -> None:
    model = system.model
    if is_milp(model) and is_linear_program(model):
        _explain_lp(found, system, effort, is_proved_feasible)
        return
    ray = _ray(system.lp(costs_of(model)), effort) if is_milp(model) else None
    searched = search(
        replace(model, objective=Polynomial()) if ray else model, effort, with_conflict=True
    )
    solved, result = searched.solved, searched.result
    found.proved = solved.is_exact
    if solved.status is LpStatus.INFEASIBLE:
        found.status = INFEASIBLE
        found.notes.append("the linear rows and the bounds have a solution in fractions")
        if result and result.conflict is not None:
            found.conflicts = [Conflict(None, bool(result.conflict_irreducible), result.conflict)]
    elif solved.status is LpStatus.STOPPED or (
        solved.status is LpStatus.UNBOUNDED and not solved.is_exact
    ):
        cause = searched.refusal or "the search has found no solution; --time-limit gives it longer"
        found.notes.append(
            f"the linear rows and the bounds have a solution in fractions; for the rest: {cause}"
        )
    elif ray:
        _set_ray(found, model, ray)
    elif result and solved.status is LpStatus.UNBOUNDED:
        found.status, found.ray = (
            UNBOUNDED,
            {name: step for name, step in (result.variable_primal or {}).items() if step},
        )
    elif is_milp(model):
        _explain_with_integers_fixed(found, model, searched, effort)
    else:
        _explain_result(found, system, searched)


def _explain_lp(
    found: Explanation, system: System, effort: Effort, is_proved_feasible: bool
) -> None:
    model, lp = system.model, system.lp(costs_of(system.model))
    solved, ranges = _optimum(lp, effort)
    found.status, found.proved = FEASIBLE, is_proved_feasible or solved.is_exact
    if solved.status is LpStatus.UNBOUNDED and (ray := solved.ray or _ray(lp, effort)):
        _set_ray(found, model, ray)
        return
    if solved.status is not LpStatus.OPTIMAL:
        found.status, found.proved = UNKNOWN, False
        found.notes.append("the model seems to have a solution, but no optimum was found")
        return
    sign = -ONE if model.maximize else ONE
    set_prices(found, system, solved, ranges, has_prices=True)
    point = solved.tidied(solved.point)
    value = sign * rules.dot(lp.costs, point) + model.constant
    bound = unless_stopped(lambda: _proved_bound(lp, solved), None, for_results=True)
    is_solution = all(
        rules.holds(rules.dot(terms, point), sense, side) for terms, sense, side in lp.rows
    )
    found.objective_bound = None if bound is None else sign * bound + model.constant
    found.proved = is_solution or is_proved_feasible
    found.optimum_proved = is_solution and found.objective_bound == value
    found.objective_value = value if found.optimum_proved else near_float(value)
    if not solved.is_exact:
        found.notes.append("the slacks, prices and ranges are HiGHS's, and are not proved")
    elif ranges is None or not ranges.is_exact:
        found.notes.append(
            "the ranges are not known"
            if ranges is None
            else "the ranges are HiGHS's, and are not proved"
        )


def _optimum(lp: Lp, effort: Effort) -> tuple[Solved, BasisRanges | None]:
    exact: list[Solved] = []

    def work(keep_going: Callable[[], bool]) -> BasisRanges | None:
        answer, tableau = relaxation.solve_with_tableau(program := Program(*lp), keep_going)
        if answer.status not in (LpStatus.STOPPED, LpStatus.FEASIBLE):
            exact.append(Solved.exactly(answer))
        is_small = (
            not effort.has_highs
            or relaxation.size_of(len(lp.variables), lp.rows) <= _MOST_FOR_EXACT_RANGES
        )
        return (
            exact_ranges(program, tableau)
            if answer.status is LpStatus.OPTIMAL and is_small
            else None
        )

    ranges = effort.within_reach(lp, work)
    if exact and (ranges or exact[0].status is not LpStatus.OPTIMAL):
        return exact[0], ranges
    solved, layout, ranging = effort.in_floats(lp, with_ranging=True)
    ranges = float_ranges(lp, solved, layout, ranging) if layout and ranging else None
    if not exact:
        return solved, ranges
    # Where there are several optimal bases, HiGHS's ranges may be those of another.
    pairs = ((exact[0].multipliers, solved.multipliers), (exact[0].point, solved.point))
    is_same = all(
        isclose(
            near_float(ours.get(k, ZERO)),
            near_float(theirs.get(k, ZERO)),
            rel_tol=1e-6,
            abs_tol=1e-6,
        )
        for ours, theirs in pairs
        for k in ours.keys() | theirs.keys()
    )
    return exact[0], ranges if is_same else None


def _proved_bound(lp: Lp, solved: Solved) -> mpq | None:
    """The limits of single variables make up for the rounding of the other rows' multipliers."""
    closers = {end: limits[-1][1] for end, limits in sums.limits_of(lp.rows).items()}
    rounded = {
        i: value
        for i, value in solved.tidied(solved.multipliers).items()
        if len(lp.rows[i].coefficients) > 1
    }
    multipliers = sums.closed(lp.rows, rounded, lp.costs, closers)
    return None if multipliers is None else sums.lower_bound(lp.rows, multipliers, lp.costs)


def _ray(lp: Lp, effort: Effort) -> Vector | None:
    """An exact one. Floating point may say which few variables it needs."""
    if not lp.costs:
        return None
    rows = [*(row._replace(rhs=ZERO) for row in lp.rows), Row(lp.costs, Sense.EQUAL, -ONE)]
    solved = effort.solve(Lp(lp.variables, rows, {}))
    if solved.status is LpStatus.OPTIMAL and not solved.is_exact:
        parts = (
            row._replace(
                coefficients={j: v for j, v in row.coefficients.items() if j in solved.point}
            )
            for row in rows
        )
        solved = (
            effort.exactly(Lp.of_rows([row for row in parts if row.coefficients or row.rhs]))
            or solved
        )
    ray = solved.tidied(solved.point)
    return (
        ray
        if all(rules.holds(rules.dot(terms, ray), sense, side) for terms, sense, side in rows)
        else None
    )


def _set_ray(found: Explanation, model: Model, ray: Vector) -> None:
    names, unit = model.variable_keys(), max(map(abs, ray.values()))
    if whole := [step for j, step in ray.items() if model.variables[j].integer]:
        unit = common_divisor(whole)
    found.status, found.ray = UNBOUNDED, {names[j]: step / unit for j, step in sorted(ray.items())}
    if not found.proved:
        found.notes.append(
            "the ray is proved; that there is a solution to start from is HiGHS's word"
        )


def _explain_with_integers_fixed(
    found: Explanation, model: Model, searched: Searched, effort: Effort
) -> None:
    fixed, (solved, result, _) = (
        replace(model, variables=list(map(copy, model.variables))),
        searched,
    )
    for j, variable in enumerate(fixed.variables):
        if variable.integer:
            variable.lower = variable.upper = nearest(solved.point.get(j, ZERO))
    keeps_bounds = not any(
        excess(new.lower or ZERO, old.lower, old.upper)
        for old, new in zip(model.variables, fixed.variables, strict=True)
        if new.integer
    )
    _explain_lp(found, System(fixed), effort, solved.is_exact)
    found.proved &= keeps_bounds
    found.objective_bound = result.objective_bound if result else None
    found.optimum_proved &= solved.is_exact and solved.status is LpStatus.OPTIMAL
    found.notes.append("the prices and ranges are those with the integers fixed at their values")


def _explain_result(found: Explanation, system: System, searched: Searched) -> None:
    solved, result, _ = searched
    assert result
    found.status, found.optimum_proved = FEASIBLE, solved.status is LpStatus.OPTIMAL
    found.objective_value, found.objective_bound = result.objective_value, result.objective_bound
    multipliers: Vector = {}
    if result.constraint_dual is not None and result.lower_bound_dual and result.upper_bound_dual:
        bounds = zip(
            result.lower_bound_dual.values(), result.upper_bound_dual.values(), strict=True
        )
        duals = [list(result.constraint_dual.values()), [low + high for low, high in bounds]]
        last_rows = {source[:2]: index for index, source in enumerate(system.sources)}
        multipliers = {
            index: duals[is_bound][place] for (is_bound, place), index in last_rows.items()
        }
    set_prices(
        found,
        system,
        solved._replace(multipliers=multipliers),
        None,
        result.constraint_dual is not None,
    )
