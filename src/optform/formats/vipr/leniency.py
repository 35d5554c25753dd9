"""What VIPR forbids although truth does not depend on it: `--strict` refuses it, `lint` finds it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from optform.checker import rules
from optform.diagnostics import Code, Diagnostic, Fix, Severity, Span, quoted
from optform.formats.vipr.problems import is_bound
from optform.formats.vipr.reader import CertificateReader
from optform.ir.certificate import (
    RULE_NAMES,
    Certificate,
    Derivation,
    Incomplete,
    Row,
    Sense,
    WeakCombination,
    references,
)
from optform.ir.numbers import ONE

_COMPLETE = "`optform complete` writes a certificate that keeps to the spec"


def goal_of(certificate: Certificate) -> Row | None:
    """The row that the last derivation should dominate, if the claim needs one."""
    problem, claim = certificate.problem, certificate.claim
    if claim.infeasible:
        return Row({}, Sense.AT_LEAST, ONE)
    if (bound := claim.dual_bound(problem.maximize)) is None:
        return None
    return Row(problem.objective, Sense.AT_MOST if problem.maximize else Sense.AT_LEAST, bound)


class Leniency:
    """Is shown the head, each derivation as it is read, and the end."""

    def __init__(self, reader: CertificateReader, certificate: Certificate) -> None:
        self.reader = reader
        self.certificate = certificate
        self._names = {statement.name for statement in certificate.problem.constraints}
        self._discards: dict[int, tuple[int, str, int]] = {}
        self._index = len(certificate.problem.constraints)
        self._version_noted = False

    def head(self) -> Iterator[Diagnostic]:
        """Findings before the derivations."""
        problem, spans = self.certificate.problem, self.reader.spans
        for name in _repeats(problem.variables):
            message = f"two variables are named {quoted(name)}"
            yield self._finding(Code.REPEATED_NAME, spans["variable_count"], message, "rename one")
        for name in _repeats([solution.name for solution in self.certificate.solutions]):
            message = f"two solutions are named {quoted(name)}"
            yield self._finding(Code.REPEATED_NAME, spans["solution_count"], message, "rename one")
        seen: set[str] = set()
        for name, _, line in problem.constraints:
            yield from self._name(name, seen, partial(Span, line))
        bounds = [is_bound(statement) for statement in problem.constraints]
        leading, stated = [*bounds, False].index(False), problem.bound_count
        if stated > sum(bounds):
            message = f"CON counts {stated} bounds, but {sum(bounds)} constraints have one variable"
            fix = Fix.replacing(spans["bound_count"], str(leading))
            yield self._finding(
                Code.MISPLACED_BOUNDS, spans["bound_count"], message, f"write {leading}", fix
            )
        elif stated > leading:
            message = f"the {stated} bounds must come first, but {quoted(problem.constraints[leading].name)} is none"
            yield self._finding(Code.MISPLACED_BOUNDS, spans["bound_count"], message, _COMPLETE)

    def step(self, step: Derivation) -> Iterator[Diagnostic]:
        """Findings in the derivation that the reader has just read."""
        index, here = self._index, self.reader.current_span
        self._index += 1
        yield from self._name(step.name, self._names, here)
        newer = isinstance(step.reason, WeakCombination | Incomplete)
        if newer and self.certificate.version == "1.0" and not self._version_noted:
            self._version_noted, span = True, self.reader.spans["version"]
            message = f"{quoted(step.name)} uses `{RULE_NAMES[type(step.reason)]}`, which needs version 1.1"
            yield self._finding(
                Code.WRONG_VERSION, span, message, "write 1.1", Fix.replacing(span, "1.1")
            )
        for cited in references(step.reason):
            if cited in self._discards and self._discards[cited][0] < index:
                discard, name, line = self._discards.pop(cited)
                message = f"{quoted(name)} is to be discarded after {discard}, but {index} uses it"
                yield self._finding(
                    Code.WRONG_DISCARD_INDEX, Span(line), message, "write -1, or its last use"
                )
        last = self.reader.words.at - 1
        if 0 <= step.discard < index:
            span = self.reader.words.span(last - step.marked_global)
            message = f"{quoted(step.name)} has the index {index}, so it cannot be discarded after {step.discard}"
            yield self._finding(
                Code.WRONG_DISCARD_INDEX, span, message, "write -1", Fix.replacing(span, "-1")
            )
        elif step.discard >= 0:
            self._discards[index] = step.discard, step.name, step.line
        if step.marked_global:
            span = self.reader.words.span(last)
            message = "the mark `global` is SCIP's, and not part of VIPR"
            yield self._finding(
                Code.GLOBAL_MARK, span, message, "remove it", Fix.replacing(span, "")
            )

    def end(self, last: Row | None, assumes: bool) -> Iterator[Diagnostic]:
        """Findings about the last derivation, if there is one, given whether it has assumptions."""
        goal = goal_of(self.certificate)
        if goal and (last is None or assumes or not rules.dominates(last, goal)):
            message = "the claim is not what the last derivation gives"
            yield self._finding(Code.CLAIM_NOT_LAST, self.reader.spans["claim"], message, _COMPLETE)

    def _name(self, name: str, seen: set[str], span: Callable[[], Span]) -> Iterator[Diagnostic]:
        if name in seen:
            yield self._finding(
                Code.REPEATED_NAME, span(), f"two rows are named {quoted(name)}", "rename one"
            )
        seen.add(name)

    def _finding(
        self, code: Code, span: Span, message: str, help: str, fix: Fix | None = None
    ) -> Diagnostic:
        return Diagnostic(
            code, Severity.ERROR, message, self.reader.reading.path, span, help=help, fix=fix
        )


def _repeats(names: list[str]) -> Iterator[str]:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            yield name
        seen.add(name)
