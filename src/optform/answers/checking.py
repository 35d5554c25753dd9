"""Check a solver's answer against its model, exactly."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from optform.answers.answer import Answer, Listing
from optform.answers.assessment import Assessment
from optform.answers.claims import ClaimCheck
from optform.answers.matching import Matcher, fitted
from optform.answers.readers.any_answer import read_answer
from optform.diagnostics import Code, Report, cannot_run, emit_warning
from optform.formats.reading import Reading, collector_paused
from optform.formats.streams import Path, Readable, open_input
from optform.ir.model import Model
from optform.ir.numbers import DEFAULT_LIMITS, Limits, exact
from optform.objects.building import exact_number
from optform.objects.given import AnyModel, built_from, given_model, is_file, is_path
from optform.rewrites.way_back import WayBack

__all__ = ["Assessment", "check"]


def check(
    model: AnyModel,
    answer: Readable | Mapping[str, Any],
    *,
    map_path: Path | None = None,
    tolerance: mpq | int | str = 0,
    format: str | None = None,
    dialect: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    report: Report = emit_warning,
) -> Assessment:
    """Check the solution, the duals or the ray in a `.sol` or JSON file, and say what they prove.

    The answer may also map names to values, where a float means its shortest decimal.
    With `map_path`, from `convert`, the answer is to the converted model and `model` is the original.
    `format` and `dialect` are the model's. A file that cannot be read raises an `OptformError`.
    """
    allowed = exact(tolerance)
    if allowed < 0:
        raise cannot_run(Code.USAGE, "the tolerance cannot be negative")
    if [part for part in (model, answer, map_path) if is_path(part)].count("-") > 1:
        help = "give a path for the others"
        raise cannot_run(Code.USAGE, "only one file can come from standard input", help=help)
    if isinstance(answer, Mapping) and not (is_file(model) or isinstance(model, Model)):
        # A library's own variable that no row uses, or that is fixed at this value, may be listed.
        absent = (built := built_from(model)).absent
        idle = {
            n
            for n in absent.keys() & answer.keys()
            if absent[n] is None or absent[n] == exact_number(answer[n])
        }
        model, answer = built.model, {name: answer[name] for name in answer if name not in idle}
    model, model_path = given_model(model, format, dialect, limits, report)
    way_back = None if map_path is None else fitted(WayBack.load(map_path), model, str(map_path))
    if isinstance(answer, Mapping):
        matched = Matcher(model, way_back, Reading("", limits, report=report)).matched(
            _answer_of(answer)
        )
        return ClaimCheck(model, matched, allowed).assessment("", model_path)
    with open_input(answer, limits) as source, collector_paused():
        reading = Reading(source.name, limits, report=report)
        matcher = Matcher(model, way_back, reading)
        matched = matcher.matched(read_answer(source.text(), reading, matcher.variables))
        return ClaimCheck(model, matched, allowed).assessment(source.name, model_path)


def _answer_of(values: Mapping[str, Any]) -> Answer:
    point = {name: exact_number(value) for name, value in values.items()}
    return Answer("mapping", point=Listing(point, lambda _: None))
