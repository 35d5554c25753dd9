"""Verify a certificate: read it, feed it to the checker, and give a verdict."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace

from optform.checker.faults import Fault
from optform.checker.reference import Checker
from optform.diagnostics import (
    CannotRunError,
    Code,
    Diagnostic,
    InputError,
    OptformError,
    Report,
    Severity,
    emit_warning,
    quoted,
)
from optform.formats.detection import recognise
from optform.formats.files import read
from optform.formats.reading import Reading, collector_paused
from optform.formats.streams import Input, Path, open_input
from optform.formats.vipr.reader import CertificateReader
from optform.ir.certificate import Claim, Derivation, Incomplete
from optform.ir.model import Model
from optform.ir.notation import claim_text
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.proof.explanation import Explainer
from optform.proof.leniency import Leniency
from optform.proof.verdict import Verdict


def verify(
    path: Path,
    *,
    model: Model | Path | None = None,
    strict: bool = False,
    dialect: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    report: Report = emit_warning,
) -> Verdict:
    """Check a VIPR certificate in exact arithmetic. Every outcome is a `Verdict`, not an exception.

    With `model`, the proof must also be about that model. `strict` refuses departures from the
    spec that do not affect truth.
    """
    model_path = None if model is None else "" if isinstance(model, Model) else os.fspath(model)
    run = Verification(Verdict(os.fspath(path), None, model_path=model_path), strict)
    try:
        if model is not None and not isinstance(model, Model):
            model = read(model, dialect=dialect, limits=limits, report=report)
    except OptformError as error:
        return replace(
            run.verdict,
            valid=None if isinstance(error, CannotRunError) else False,
            error=error.diagnostic,
        )
    try:
        with open_input(path, limits) as source, collector_paused():
            return run.check(open_certificate(source, limits, report), model)
    except OptformError as error:
        valid = None if isinstance(error, CannotRunError) else False
        return replace(run.verdict, valid=valid, error=error.diagnostic)


def open_certificate(source: Input, limits: Limits, report: Report) -> CertificateReader:
    """A reader for a file that has to be a certificate."""
    found = recognise(source)
    if not source.head.strip() or (found and found.name != "vipr"):
        message = (
            f"this is a model in {found.capacity.title}, not a certificate"
            if found and source.head.strip()
            else "the file is empty"
        )
        help = "`optform solve MODEL --certificate OUT.vipr` makes one"
        raise InputError(
            Diagnostic(Code.UNKNOWN_FORMAT, Severity.ERROR, message, source.name, help=help)
        )
    return CertificateReader(source, Reading(source.name, limits, None, report, scan=source.large))


class Verification:
    """One run. A fault is raised as `InputError`; `verdict` has what is known by then."""

    def __init__(self, verdict: Verdict, strict: bool) -> None:
        self.verdict = verdict
        self.strict = strict
        self._faulty_solution: Diagnostic | None = None
        self._unchecked: Diagnostic | None = None
        self._departure: Diagnostic | None = None

    def check(self, reader: CertificateReader, model: Model | None) -> Verdict:
        """The verdict on a certificate that holds."""
        path, certificate = reader.reading.path, reader.certificate()
        problem, claim = certificate.problem, certificate.claim
        self.verdict = replace(
            self.verdict,
            path=path,
            claim=claim,
            maximize=problem.maximize,
            derivations=certificate.derivation_count,
        )
        if model is not None:
            from optform.compare.certificates import Correspondence

            match = Correspondence(problem, model, path, self.verdict.model_path or "")
        names = [statement.name for statement in problem.constraints]
        checker = Checker(problem)
        explain = Explainer(checker, path, names.__getitem__)
        for solution in certificate.solutions:
            try:
                checker.add_solution(solution.values)
            except Fault as fault:
                # The derivations are still checked, to say what the certificate does prove.
                self._faulty_solution = self._faulty_solution or explain.solution(fault, solution)
        leniency = Leniency(reader, certificate)
        if self.strict:
            self._note(leniency.head())
        try:
            for step in certificate.derivations:
                self._derive(checker, step, reader, explain)
                names.append(step.name)
                if self.strict and not self._departure:
                    self._note(leniency.step(step))
        except InputError:
            if not self._faulty_solution:
                raise
        self._conclude(checker, claim, reader, explain)
        if self.strict:
            last = checker.rows[-1] if certificate.derivation_count else None
            self._note(leniency.end(last, last is not None and bool(checker.assumptions[-1])))
        if self._departure:
            raise InputError(self._departure)
        if model is not None and checker.best_solution is not None:
            match.require_feasible(checker.best_solution)
        if self._unchecked:
            raise CannotRunError(self._unchecked)
        if model is not None:
            model_claim = match.carried_over(claim)
            self.verdict = replace(
                self.verdict, model_claim=model_claim, model_maximize=model.maximize
            )
        return replace(self.verdict, valid=True)

    def _derive(
        self, checker: Checker, step: Derivation, reader: CertificateReader, explain: Explainer
    ) -> None:
        try:
            if isinstance(step.reason, Incomplete) and max(step.reason.rows, default=-1) < len(
                checker.rows
            ):
                message = f"{quoted(step.name)} is not checked: `lin incomplete` leaves its multipliers to be found"
                self._unchecked = self._unchecked or Diagnostic(
                    Code.NOT_CHECKED,
                    Severity.ERROR,
                    message,
                    explain.path,
                    reader.current_span(),
                    constraint=step.name,
                )
                checker.admit(step.row, checker.inherited(step.reason.rows))
            else:
                checker.derive(step.row, step.reason)
        except Fault as fault:
            raise InputError(explain.step(fault, step, reader.current_span())) from None

    def _conclude(
        self, checker: Checker, claim: Claim, reader: CertificateReader, explain: Explainer
    ) -> None:
        error = self._faulty_solution
        try:
            checker.conclude(claim)
        except Fault as fault:
            error = error or explain.claim(fault, claim, reader.spans["claim"])
        if error and not self._unchecked:
            self.verdict = replace(self.verdict, proved=checker.proved())
            proved = f"proved:  {claim_text(checker.proved(), checker.problem.maximize)}"
            error = replace(error, details=(*error.details, proved))
        if error:
            raise InputError(error)

    def _note(self, findings: Iterable[Diagnostic]) -> None:
        self._departure = self._departure or next(iter(findings), None)
