"""Fit a model to a format, and write it."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, field
from io import StringIO
from typing import TextIO

from optform.diagnostics import (
    Code,
    Diagnostic,
    Report,
    Severity,
    cannot_run,
    counted,
    emit_warning,
    listed,
)
from optform.formats.capacity import Capacity
from optform.formats.detection import all_by_suffix
from optform.formats.files import open_file
from optform.formats.format import Format
from optform.formats.names import variable_name
from optform.formats.reading import collector_paused
from optform.formats.streams import Path, open_output
from optform.formats.table import FORMATS, format_named
from optform.formats.targets import require_apart, require_fit
from optform.formats.vipr.problems import model_of
from optform.formats.vipr.text import write_certificate
from optform.ir.model import Model, duplicate
from optform.ir.numbers import DEFAULT_LIMITS, Limits
from optform.objects.given import AnyModel, from_object, given_model, is_file, is_path
from optform.rewrites import (
    bits,
    fixed_names,
    linearization,
    logic,
    objective,
    obstacles,
    renaming,
    rows,
    scaling,
    variables,
)
from optform.rewrites.draft import Draft, Step
from optform.rewrites.solver_notes import portability_notes
from optform.rewrites.way_back import WayBack, objective_text

# Each may leave work for a later one, and none for an earlier one.
REWRITES: tuple[Callable[[Draft], Step | None], ...] = (
    rows.drop_free_rows,
    obstacles.require_degree,
    bits.require_integers,
    variables.round_integer_bounds,
    logic.plain_semicontinuous,
    logic.drop_idle_sos_sets,
    obstacles.require_logic,
    logic.rescale_semicontinuous,
    logic.rank_sos_weights,
    variables.imply_bounds,
    variables.shift_to_zero,
    variables.bounds_to_rows,
    variables.integers_first,
    bits.write_by_bits,
    rows.split_ranged_rows,
    scaling.scale_rows,
    objective.negate_objective,
    obstacles.require_convexity,
    objective.move_constant,
    scaling.scale_objective,
    rows.add_first_variable,
    rows.add_first_row,
    obstacles.require_short_numbers,
    variables.put_in_order,
    renaming.rename_variables,
    renaming.rename_rows,
)


@dataclass(frozen=True)
class Conversion:
    """What was written: the format, the model after any rewrites, and the way back from it."""

    format: str
    model: Model
    way_back: WayBack
    notes: tuple[Diagnostic, ...]


def convert(
    source: AnyModel,
    target: Path,
    *,
    source_format: str | None = None,
    target_format: str | None = None,
    dialect: str | None = None,
    for_solver: str | None = None,
    strict: bool = False,
    linearize: bool = False,
    anonymize: bool = False,
    map_path: Path | None = None,
    limits: Limits = DEFAULT_LIMITS,
    report: Report = emit_warning,
) -> Conversion:
    """Write the model in one file to another, exactly. VIPR to VIPR keeps the proof.

    What the target cannot hold as it is, is rewritten with a note to `report`, or refused under
    `strict`. `anonymize` replaces every name. `map_path` saves the way back for solutions.
    """
    chosen = _target_format(target, target_format, for_solver)
    if map_path is not None and is_path(source):
        require_apart(map_path, "the map", source, "the input")
    job = _Job(target, chosen, for_solver, strict, linearize, anonymize, map_path, report)
    if not is_file(source):
        return job.run(from_object(source))
    with ExitStack() as reading:
        opened = reading.enter_context(open_file(source, source_format, dialect, limits, report))
        job.path = opened.source.name
        if opened.format.name != "vipr":
            model = opened.model()
        else:
            certificate = opened.certificate()
            model = model_of(certificate.problem)

            def copy_proof(out: TextIO) -> None:
                write_certificate(certificate, out)
                reading.close()

            if job.format.name == "vipr" and not anonymize:
                return job.save(job.draft(model), copy_proof)
            opened.source.finish()
            if certificate.derivation_count or certificate.solutions:
                steps = counted(certificate.derivation_count, "derivation")
                job.note(
                    Code.LEFT_OUT, f"the proof was left out: its claim, its solutions and {steps}"
                )
    # The target may be the source, which Windows does not replace while it is open.
    return job.run(model)


def write(
    model: AnyModel,
    path: Path,
    *,
    format: str | None = None,
    for_solver: str | None = None,
    strict: bool = False,
    linearize: bool = False,
    anonymize: bool = False,
    map_path: Path | None = None,
    report: Report = emit_warning,
) -> Conversion:
    """Write a model as `convert` does. The model itself is left as it is."""
    job = _Job(
        path,
        _target_format(path, format, for_solver),
        for_solver,
        strict,
        linearize,
        anonymize,
        map_path,
        report,
    )
    model, job.path = given_model(model, None, None, DEFAULT_LIMITS, report)
    return job.run(model)


def dumps(
    model: AnyModel,
    format: str,
    *,
    for_solver: str | None = None,
    strict: bool = False,
    linearize: bool = False,
    anonymize: bool = False,
    report: Report = emit_warning,
) -> str:
    """The text that `write` would give."""
    job = _Job("-", format_named(format), for_solver, strict, linearize, anonymize, None, report)
    job.text = StringIO()
    job.run(given_model(model, None, None, DEFAULT_LIMITS, report)[0])
    return job.text.getvalue()


def require_room(model: Model, capacity: Capacity, linearize: bool) -> None:
    """Raise what `convert` would, if it could not fit the model. The model is left as it is."""
    draft = Draft(duplicate(model), capacity)
    for rewrite in _rewrites(linearize):
        rewrite(draft)


def _rewrites(linearize: bool) -> tuple[Callable[[Draft], Step | None], ...]:
    return (linearization.linearize, *REWRITES) if linearize else REWRITES


def _target_format(path: Path, name: str | None, solver: str | None) -> Format:
    """Of two formats with the path's suffix, the solver picks the one that it reads."""
    if found := [format_named(name)] if name else all_by_suffix(os.fspath(path)):
        return next((f for f in found if solver and f.capacity.is_read_by(solver)), found[0])
    message = "the name does not show which format to write"
    raise cannot_run(
        Code.USAGE, message, os.fspath(path), f"add --to {listed(FORMATS, 'or', most=20)}"
    )


@dataclass
class _Job:
    """Notes are held back until the file is written: a refusal makes them moot."""

    target: Path
    format: Format
    solver: str | None
    strict: bool
    linearize: bool
    anonymize: bool
    map_path: Path | None
    report: Report
    path: str = ""
    text: TextIO | None = None  # if it takes the target's place
    notes: list[Diagnostic] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.strict and self.linearize:
            message = "--linearize is a rewrite, and --strict refuses all rewrites"
            raise cannot_run(Code.USAGE, message)
        if self.map_path is not None:
            if os.path.realpath(self.map_path) == os.path.realpath(self.target):
                raise cannot_run(Code.USAGE, "the map and the model cannot go to the same file")
            require_fit(self.map_path, "the map")
        self.capacity = self.format.capacity.for_solver(self.solver)

    def draft(self, model: Model) -> Draft:
        return Draft(model, self.capacity, self.path)

    def note(self, code: Code, message: str) -> None:
        self.notes.append(Diagnostic(code, Severity.NOTE, message, self.path))

    def run(self, model: Model) -> Conversion:
        with collector_paused():
            draft = self.draft(model)
            if self.anonymize:
                renaming.anonymize(model)
            self._keep_blanks(draft)
            for rewrite in _rewrites(self.linearize):
                if step := rewrite(draft):
                    self._account_for(step, draft)
            if self.anonymize and self.capacity.variable_names:
                renaming.anonymize(model, self.capacity.numbered_rows)
            self._drop_lazy_hints(model)
            self._drop_names_without_a_file(model)
            if self.solver is None:
                remark = getattr(self.format.part("writer"), "remarks", None)
                remarks = remark(model) if remark else []
                for message in [*portability_notes(model, self.capacity), *remarks]:
                    self.note(Code.NOT_PORTABLE, message)
            return self.save(draft, lambda out: self.format.write(model, out, self.capacity))

    def save(self, draft: Draft, write: Callable[[TextIO], None]) -> Conversion:
        way_back = draft.way_back()
        with ExitStack() as files:
            if self.map_path is not None:
                saved = files.enter_context(open_output(self.map_path))
                saved.write(way_back.to_text())
                saved.flush()
            for path, lines in self._companions(draft.model).items():
                beside = files.enter_context(open_output(path))
                beside.writelines(f"{line}\n" for line in lines)
                beside.flush()
                self.note(Code.LEFT_OUT, f"the names go beside the model, in {path}")
            with nullcontext(self.text) if self.text else open_output(self.target) as out:
                write(out)
        for note in self.notes:
            self.report(note)
        return Conversion(self.format.name, draft.model, way_back, tuple(self.notes))

    def _companions(self, model: Model) -> dict[str, list[str]]:
        """The files beside the target that hold its names, if its format has them there."""
        find = getattr(self.format.part("writer"), "companions", None)
        return find(model, os.fspath(self.target)) if find else {}

    def _drop_names_without_a_file(self, model: Model) -> None:
        if hasattr(self.format.part("writer"), "companions") and not self._companions(model):
            numbered = list(map(variable_name, range(len(model.variables))))
            if numbered != model.names:
                message = f"{self.format.title} has names only in files beside it: numbered the variables from `x0`"
                self.note(Code.LEFT_OUT, message)
            for variable, name in zip(model.variables, numbered, strict=True):
                variable.name = name

    def _keep_blanks(self, draft: Draft) -> None:
        """Renaming is more portable, so fixed MPS is only written where renaming is forbidden."""
        as_it_is = self.strict and self.format.name == "mps" and self.solver is None
        if as_it_is and (capacity := fixed_names.with_blanks(self.capacity, draft.model)):
            self.capacity = draft.capacity = capacity
            self.note(Code.NOT_PORTABLE, fixed_names.NOTE)

    def _drop_lazy_hints(self, model: Model) -> None:
        """The model stays the same. Solvers that have lazy rows take only plain linear ones."""
        found = [
            row
            for row in model.constraints
            if row.lazy and (not self.capacity.lazy_rows or row.indicator or row.body.products)
        ]
        for row in found:
            row.lazy = False
        if found:
            count = counted(len(found), "lazy row")
            self.note(Code.LEFT_OUT, f"wrote {count} among the ordinary rows")

    def _account_for(self, step: Step, draft: Draft) -> None:
        obstacle = f"{self.capacity.title} {step.obstacle}"
        if self.strict:
            raise draft.refusal(
                obstacle, f"without --strict, optform would have {step.action}", step.line
            )
        reason = f"{obstacle}: " if step.obstacle else ""
        self.note(
            Code.REWRITTEN, f"{reason}{step.action}; {objective_text(draft.factor, draft.offset)}"
        )
