"""What goes on the page, in order of need, and the words for what does not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from optform.checker.reference import Checker
from optform.checker.rules import dominates
from optform.diagnostics import printable
from optform.ir.certificate import references
from optform.proof.verdict import Verdict
from optform.render.webpage.excerpt import Excerpt
from optform.render.webpage.model_panel import faulty_solution, model_data, violated_by
from optform.render.webpage.survey import Survey
from optform.render.webpage.tree import Tree

ROOM = 6_000_000
"""About the most bytes of data in a page."""

_NEIGHBOURS = 3
_MOST_PREMISES = 50


def contents(verdict: Verdict, survey: Survey, checker: Checker) -> dict[str, Any]:
    """The data that the page's script shows. Room that one part leaves goes to the next."""
    excerpt, focus = Excerpt(survey, checker.assumptions), _focus(verdict, survey, checker)
    excerpt.allow(ROOM * 15 // 100)
    if focus is not None:
        excerpt.write_out(_surroundings(survey, excerpt.mention(focus)))
    excerpt.allow(excerpt.size + ROOM * 20 // 100)
    model = model_data(excerpt, verdict.error)
    excerpt.allow(ROOM * 70 // 100)
    tree = Tree(excerpt)
    rows = tree.grow(tree.main_roots)
    excerpt.allow(ROOM * 90 // 100)
    excerpt.write_out(rows)
    excerpt.allow(ROOM)
    excerpt.write_out(tree.grow(tree.side_roots))
    excerpt.write_out(range(survey.first, survey.end))
    view = "tree" if tree.nodes else "steps"
    return {
        "view": "model" if focus is None or focus < survey.first else view,
        "focus": focus,
        "failing": survey.failing,
        "fault": verdict.error and printable(verdict.error.message),
        "first": survey.first,
        "checked": len(checker.rows),
        "end": survey.end,
        "ruleCounts": {rule: count for rule, count in survey.rules.items() if count},
        "model": model,
        "tree": tree.nodes,
        "mainRoots": len(tree.main_roots),
        "rows": excerpt.rows,
        "reasons": excerpt.reasons,
        "leftOut": list(_left_out(excerpt, tree, model)),
    }


def _focus(verdict: Verdict, survey: Survey, checker: Checker) -> int | None:
    """The row to open first: the one at fault, else the one that gives the claim, else the last."""
    if faulty := faulty_solution(survey.certificate, verdict.error):
        return violated_by(faulty, checker.problem)
    if survey.failing is not None:
        return survey.failing
    if (last := survey.end - 1) < survey.first:
        return None
    best = checker.absurdity
    if best is None and checker.dual_bound:
        best = checker.dual_bound.source
    if not verdict.valid or best is None:
        return last
    last_will_do = not checker.assumptions[last] and dominates(
        checker.rows[last], checker.rows[best]
    )
    return last if last_will_do else best


def _surroundings(survey: Survey, focus: int) -> Iterator[int]:
    if focus < survey.first:
        return
    yield focus
    yield from survey.failing_users
    yield from range(focus - _NEIGHBOURS, focus + _NEIGHBOURS + 1)
    yield from references(survey.step(focus).reason)[:_MOST_PREMISES]


def _left_out(excerpt: Excerpt, tree: Tree, model: dict[str, Any]) -> Iterator[str]:
    survey, certificate = excerpt.survey, excerpt.survey.certificate
    read, constraints = survey.end - survey.first, sum(i < survey.first for i in excerpt.rows)
    for shown, total, what in [
        (len(excerpt.rows) - constraints, read, "derivations"),
        (len(excerpt.reasons), len(excerpt.rows) - constraints, "reasons for the steps listed"),
        (tree.drawn_splits, len(survey.splits.steps), "splits"),
        (constraints, survey.first, "constraints"),
        (len(model["variables"]), model["variableCount"], "variables"),
        (len(model["solutions"]), len(certificate.solutions), "solutions"),
        (read, certificate.derivation_count, "stated derivations, which could not be read"),
    ]:
        if shown < total:
            yield f"{total - shown:,} of the {total:,} {what}"
