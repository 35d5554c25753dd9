"""Find every fault of a certificate that is known to be invalid.

A faulty step is taken as if it held, so that later steps are judged by what they cite. Nothing here
has a say in a verdict.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from optform.checker.faults import Fault
from optform.checker.reference import NO_ASSUMPTIONS, Assumptions, Checker
from optform.diagnostics import Diagnostic, OptformError
from optform.formats.vipr.reader import CertificateReader
from optform.ir.certificate import Claim, Reason, Row, Unsplit, references
from optform.proof.engine import Progress
from optform.proof.explanation import Explainer
from optform.proof.reference_engine import completion_of


class _Lenient(Checker):
    def grant(self, claimed: Row, reason: Reason) -> None:
        self._record(claimed, assumed_by(reason, self.assumptions))


def assumed_by(reason: Reason, earlier: Sequence[Assumptions]) -> Assumptions:
    """The assumptions that a faulty step would have had, as far as it cites earlier rows."""
    cited = references(reason)
    if isinstance(reason, Unsplit) and max(cited) < len(earlier):
        first, first_case, second, second_case = reason
        return (earlier[first] - {first_case}) | (earlier[second] - {second_case})
    factors = getattr(reason, "multipliers", {})
    return NO_ASSUMPTIONS.union(
        *(earlier[i] for i in cited if i < len(earlier) and factors.get(i, 1))
    )


def every_fault(
    reader: CertificateReader, progress: Progress | None = None
) -> Iterator[Diagnostic]:
    """Those of the solutions, of the steps, and of the claim; or last, why reading cannot go on."""
    try:
        yield from _faults(reader, progress)
    except OptformError as error:
        yield error.diagnostic


def _faults(reader: CertificateReader, progress: Progress | None) -> Iterator[Diagnostic]:
    certificate = reader.certificate()
    checker, claim = _Lenient(certificate.problem), certificate.claim
    names = [statement.name for statement in certificate.problem.constraints]
    explain = Explainer(checker, reader.reading.path, names.__getitem__)
    for solution, span in zip(certificate.solutions, reader.solution_spans, strict=True):
        try:
            checker.add_solution(solution.values)
        except Fault as fault:
            yield explain.solution(fault, solution, span)
            # That the claimed value is not reached would only repeat this fault.
            ends = (None, claim.upper) if certificate.problem.maximize else (claim.lower, None)
            claim = Claim(claim.infeasible, *ends)
    for count, step in enumerate(certificate.derivations):
        try:
            checker.derive(step.row, step.reason, completion_of(checker, step))
        except Fault as fault:
            yield explain.step(fault, step, reader.current_span())
            checker.grant(step.row, step.reason)
        names.append(step.name)
        if progress and not count % 64:
            progress(count, certificate.derivation_count)
    try:
        checker.conclude(claim)
    except Fault as fault:
        yield explain.claim(fault, certificate.claim, reader.spans["claim"])
