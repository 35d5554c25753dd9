"""The branch-and-bound tree: the way down to a failing step, and then the top, level by level."""

from __future__ import annotations

import heapq
from typing import Any

from optform.ir.certificate import Row, Unsplit
from optform.render.webpage.excerpt import Excerpt
from optform.render.webpage.phrases import case_label, result_label
from optform.render.webpage.splits import NONE

MOST_NODES = 8000
MOST_ROOTS = 100

Node = dict[str, Any]


class Tree:
    """In `nodes`, a parent comes before its children. A cut-off node has `leaves` but no children.

    Solvers also prove cuts by splits, so there may be thousands of roots. The largest, and one
    that holds the failing step, are `main_roots`; the next largest are `side_roots`.
    """

    def __init__(self, excerpt: Excerpt) -> None:
        self.nodes: list[Node] = []
        self.drawn_splits = 0
        self._excerpt, self._survey = excerpt, excerpt.survey
        self._splits = splits = excerpt.survey.splits
        self._waiting: list[tuple[bool, int, int, int]] = []
        failing = self._survey.failing
        assumed = None if failing is None else excerpt.assumed(failing)
        self._urgent = splits.above_failure(assumed or ())
        roots = heapq.nlargest(MOST_ROOTS, splits.roots(), key=lambda s: (splits.leaves[s], s))
        self.main_roots = list(dict.fromkeys([*roots[:1], *sorted(self._urgent)[-1:]]))
        self.side_roots = [root for root in roots if root not in self.main_roots]

    def grow(self, roots: list[int]) -> list[int]:
        """Add the nodes under these roots while there is room, and return the rows in them."""
        excerpt, start = self._excerpt, len(self.nodes)
        self._waiting.clear()
        for root in roots:
            if excerpt.has_room():
                self._add(self._splits.steps[root], None, None, root, 0)
        while self._waiting and len(self.nodes) < MOST_NODES and excerpt.has_room():
            _, depth, place, split = heapq.heappop(self._waiting)
            self._branch(place, split, depth + 1)
        rows = (node[part] for node in self.nodes[start:] for part in ("case", "step", "split"))
        return [row for row in rows if row is not None]

    def _branch(self, place: int, split: int, depth: int) -> None:
        splits = self._splits
        self.nodes[place]["split"] = self._excerpt.mention(splits.steps[split])
        reason = self._survey.step(splits.steps[split]).reason
        assert isinstance(reason, Unsplit)
        taken = NONE
        branches = []
        for case, result in (
            (reason.first_case, reason.first),
            (reason.second_case, reason.second),
        ):
            child = splits.behind[result]
            # A split that two branches share is drawn once.
            own = child not in (NONE, taken) and splits.parents[child] == split
            branches.append((self._row(case).sense, case, result, child if own else NONE))
            taken = child
        for _, case, result, child in sorted(branches):
            self._add(result, case, place, child, depth)
        self.drawn_splits += 1

    def _add(self, step: int, case: int | None, parent: int | None, split: int, depth: int) -> None:
        excerpt, problem = self._excerpt, self._excerpt.problem
        node = {
            "parent": parent,
            "step": excerpt.mention(step),
            "case": None if case is None else excerpt.mention(case),
            "assumption": self._title(step, case),
            "result": result_label(self._row(step), problem),
            "leaves": 0 if split == NONE else self._splits.leaves[split],
            "doubt": self._survey.in_doubt(step),
            "split": None,
        }
        if split != NONE:
            heapq.heappush(
                self._waiting, (split not in self._urgent, depth, len(self.nodes), split)
            )
        self.nodes.append(excerpt.paid(node))

    def _title(self, step: int, case: int | None) -> str:
        if case is not None:
            return case_label(self._row(case), self._excerpt.problem)
        return str(self._excerpt.rows[step]["name"]) if self.nodes else "root"

    def _row(self, index: int) -> Row:
        if index < self._survey.first:
            return self._excerpt.problem.constraints[index].row
        return self._survey.step(index).row
