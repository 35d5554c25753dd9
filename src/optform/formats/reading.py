"""One reading of one file: its options, and where its remarks go."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from optform.diagnostics import (
    CannotRunError,
    Code,
    Diagnostic,
    InputError,
    OptformError,
    Report,
    Severity,
    Span,
    emit_warning,
    ignore,
    listed,
    quoted,
)
from optform.formats.dialects import GARBLED, REFUSED, SOLVERS, Point, phrase, require_solver
from optform.ir.numbers import DEFAULT_LIMITS, LimitError, Limits, parse_number

if TYPE_CHECKING:
    from optform.formats.parsing import Record

INFINITY = mpq(10**20)
"""From here on, a bound or a side in LP, MPS or PIP is infinite."""

MINUS_INFINITY = -INFINITY

# The spellings that gmpy2 reads itself, and quickly.
_DECIMAL = r"[+-]?[0-9]{1,24}(?:\.[0-9]{1,24}|)(?:[eE][+-]?[0-9]{1,2}|)"
_FRACTION = r"[+-]?[0-9]{1,24}/[1-9][0-9]{0,23}"
_MOST_LONG_SPELLINGS = 4096


class Numbers(dict[str, mpq]):
    """The values of spellings. Short ones recur, and are worked out once.

    A scanner, which has no grammar to vet a word, names with `refuses` what its format does not
    allow: a pattern that is searched for in every spelling but the plainest.
    """

    def __init__(self, limits: Limits, refuses: str = "(?!)") -> None:
        self._limits = limits
        self._refuses = re.compile(refuses).search
        plain = _DECIMAL if self._refuses("/") else f"{_DECIMAL}|{_FRACTION}"
        self._is_plain = re.compile(plain).fullmatch
        self._roomy = limits.max_digits >= 48 and limits.max_exponent >= 99

    def __missing__(self, text: str) -> mpq:
        if self._roomy and self._is_plain(text):
            value = mpq(text.lstrip("+"))
        elif self._refuses(text):
            raise ValueError("is not a number")
        else:
            value = parse_number(text, self._limits)
        # Where long spellings do not recur, keeping them costs as much as working them out.
        if len(text) < 8 or (len(text) < 48 and len(self) < _MOST_LONG_SPELLINGS):
            if len(self) > 50_000:
                self.clear()
            self[text] = value
        return value

    def many(self, words: list[str]) -> list[mpq]:
        """The values of several spellings, which are vetted together if they seem to be new."""
        if len(self) >= _MOST_LONG_SPELLINGS and self._roomy and words and words[-1] not in self:
            text = " ".join(words) + " "
            if self._are_decimals(text):
                return list(map(mpq, text.replace("+", "").split() if "+" in text else words))
        return list(map(self.__getitem__, words))

    @cached_property
    def _are_decimals(self) -> Callable[[str], object]:
        return re.compile(f"(?:{_DECIMAL} )*+").fullmatch


class Observer:
    """Sees how a file is written while it is read. The linter and the formatter are observers."""

    def record(self, record: Record) -> None:
        """The grammar has recognised a record."""

    def comment(self, line: int, column: int, text: str) -> None:
        """The VIPR reader has passed a comment. In other formats the text itself is at hand."""

    def contested(self, point: Point, span: Span) -> None:
        """The file has something that solvers do not all read alike."""


@dataclass
class Reading:
    """What every reader is given.

    With `recover`, errors are reported instead of raised, and reading goes on at the next record.
    With `scan`, a scanner takes the bulk records, and the observer does not see them.
    """

    path: str = ""
    limits: Limits = DEFAULT_LIMITS
    dialect: str | None = None
    report: Report = emit_warning
    observer: Observer | None = None
    recover: bool = False
    scan: bool = False
    errors: int = field(default=0, init=False)
    numbers: Numbers = field(init=False)
    _remarked: set[Point] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        require_solver(self.dialect)
        self.numbers = Numbers(self.limits)

    def trial(self) -> Reading:
        """A silent reading with the same options, to see whether something parses."""
        return replace(self, report=ignore, observer=None, recover=False)

    def error(self, code: Code, span: Span | None, message: str, **more: Any) -> InputError:
        """The exception for a fault in the file."""
        return InputError(Diagnostic(code, Severity.ERROR, message, self.path, span, **more))

    def warn(self, code: Code, span: Span | None, message: str, **more: Any) -> None:
        """Report something that is read, but may not be what was meant."""
        self.report(Diagnostic(code, Severity.WARNING, message, self.path, span, **more))

    def refuse(self, error: InputError) -> None:
        """Raise the error, or report it if this reading goes on after errors."""
        if not self.recover:
            raise error
        self.errors += 1
        self.report(error.diagnostic)

    def bad_number(self, text: str, span: Span, error: ValueError) -> OptformError:
        """The exception for a number that could not be worked out."""
        message = f"{quoted(text)} {error}"
        if isinstance(error, LimitError):
            help = f"if it is meant, raise the limit with {error.flag}"
            code = Code.LIMIT_EXCEEDED
            return CannotRunError(
                Diagnostic(code, Severity.ERROR, message, self.path, span, help=help)
            )
        return self.error(Code.BAD_NUMBER, span, message, help="write a decimal, or a fraction p/q")

    def settle(self, point: Point, span: Span, subject: str = "") -> str:
        """How to read a contested construct: as the dialect does, else our way, else not at all."""
        if self.observer and point.ours:
            self.observer.contested(point, span)
        theirs = point.reading(self.dialect) if self.dialect else None
        if theirs is not None and theirs not in (REFUSED, GARBLED):
            return theirs
        if point.ours is None:
            willing = [
                solver for solver in SOLVERS if point.reading(solver) not in (REFUSED, GARBLED)
            ]
            raise self.error(
                Code.AMBIGUOUS_INPUT,
                span,
                f"{subject or point.subject}: solvers read this differently",
                details=tuple(point.survey()),
                help=f"mend the file, or pick a reading with --dialect {listed(willing, 'or')}",
            )
        self.mention(point, span)
        return point.ours

    def misreads(self, point: Point) -> bool:
        """Whether the dialect's solver refuses a construct, or reads it otherwise than we do."""
        return self.dialect is not None and not point.agrees(self.dialect)

    def mention(self, point: Point, span: Span) -> None:
        """Say, once, that a construct has one plain meaning, which the dialect's solver misses."""
        if self.dialect and self.misreads(point) and point not in self._remarked:
            self._remarked.add(point)
            theirs = f"{SOLVERS[self.dialect]} {phrase(point.reading(self.dialect))}"
            help = f"`optform convert --for {self.dialect}` writes a file that it reads as meant"
            message = f"{point.subject} is read as meant, but {theirs}"
            self.warn(Code.SOLVER_MISREADS, span, message, help=help)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Build or walk a large model without the cycle collector, which would find nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            if gc.get_count()[0] > 100_000 and not gc.get_freeze_count():
                # This makes everything old at once, or the next collection would walk it all.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
