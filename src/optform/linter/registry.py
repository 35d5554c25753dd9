"""A rule's check, its message and its manual page sit together; this is where they are listed."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from optform.diagnostics import Code, Fix, Severity, Span, cannot_run, quoted

if TYPE_CHECKING:
    from optform.formats.parsing import Record
    from optform.ir.model import Model
    from optform.linter.source import Source

ALGEBRAIC = ("lp", "pip")
MATRIX = ("siqp", "smiqp")
MODELS = (*ALGEBRAIC, *MATRIX, "mps", "mof")
EVERY_FORMAT = (*MODELS, "vipr")

GROUPS = {
    "E": "errors",
    "S": "slips",
    "M": "meaning",
    "A": "advice",
    "P": "portability",
    "Q": "siqp",
    "V": "vipr",
}


class Finding(NamedTuple):
    """What a check yields. The rule adds the code and the severity.

    It `explains` the names whose further oddities follow from it, and need no finding of their own.
    """

    span: Span | None
    message: str
    help: str
    label: str = ""
    details: Sequence[str] = ()
    fix: Fix | None = None
    explains: Sequence[str] = ()


ModelCheck = Callable[["Source", "Model"], Iterator[Finding]]
FileCheck = Callable[["Source"], Iterator[Finding]]
RecordCheck = Callable[["Source", "Record"], Iterator[Finding]]
Check = TypeVar("Check", ModelCheck, FileCheck, RecordCheck)


class Example(NamedTuple):
    """A whole file that the rule does (`bad`) or does not (`good`) find fault with."""

    verdict: str
    format: str
    text: str


class Rule(NamedTuple):
    """`page` is Markdown: a summary line, why it matters, and a bad and a good example."""

    code: Code
    severity: Severity
    default: bool
    page: str

    @property
    def summary(self) -> str:
        """The page's first line."""
        return self.page.partition("\n")[0]

    @property
    def explanation(self) -> str:
        """The page's prose."""
        return self._dedented().partition("\n\n```")[0]

    @property
    def examples(self) -> list[Example]:
        """The page's examples."""
        blocks = re.findall(r"(?ms)^```(\w+) (bad|good)\n(.*?)^```", self._dedented())
        return [Example(verdict, format, text) for format, verdict, text in blocks]

    def _dedented(self) -> str:
        return f"{self.summary}\n{textwrap.dedent(self.page[len(self.summary) + 1 :])}".strip()


RULES: dict[Code, Rule] = {}
RECORD_CHECKS: list[tuple[Code, Sequence[str], RecordCheck]] = []
FILE_CHECKS: list[tuple[Code, Sequence[str], FileCheck]] = []
MODEL_CHECKS: list[tuple[Code, Sequence[str], ModelCheck]] = []


def described(code: Code, severity: Severity, page: str, default: bool = True) -> None:
    """Give a manual page to what a reader finds by itself."""
    RULES.setdefault(code, Rule(code, severity, default, page))


def _registrar(
    checks: list[tuple[Code, Sequence[str], Check]],
    code: Code,
    formats: Sequence[str],
    severity: Severity,
    default: bool,
) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        described(code, severity, check.__doc__ or "", default)
        checks.append((code, formats, check))
        return check

    return register


def model_rule(
    code: Code,
    formats: Sequence[str] = MODELS,
    severity: Severity = Severity.WARNING,
    default: bool = True,
) -> Callable[[ModelCheck], ModelCheck]:
    """A check of the model. A code's first check has the manual page as its docstring."""
    return _registrar(MODEL_CHECKS, code, formats, severity, default)


def file_rule(
    code: Code, formats: Sequence[str], severity: Severity = Severity.WARNING, default: bool = True
) -> Callable[[FileCheck], FileCheck]:
    """A check of how the whole file is written."""
    return _registrar(FILE_CHECKS, code, formats, severity, default)


def record_rule(
    code: Code, formats: Sequence[str], severity: Severity = Severity.WARNING, default: bool = True
) -> Callable[[RecordCheck], RecordCheck]:
    """A check of one record's tree, while the file is read."""
    return _registrar(RECORD_CHECKS, code, formats, severity, default)


def matching(selector: str, path: str = "") -> tuple[int, set[Code]]:
    """The rules that a code, a prefix, a name, a group or `ALL` means, and how specific that is."""
    word = selector.strip()
    letter = next((letter for letter, name in GROUPS.items() if name == word.lower()), None)
    prefix = "" if word.upper() == "ALL" else letter or word.upper()
    codes = {code for code in RULES if code.startswith(prefix) or code.title == word.lower()}
    if not codes or not word:
        raise cannot_run(
            Code.USAGE, f"there is no rule {quoted(word)}", path, "`optform rule` lists them"
        )
    return min(len(prefix), 4), codes


def apply_selectors(
    enabled: set[Code], select: Iterable[str], ignore: Iterable[str], path: str = ""
) -> None:
    """Turn rules on and off. The more specific selector wins, and of two alike, `ignore`."""
    steps = [
        (*matching(word, path), off) for off, words in enumerate([select, ignore]) for word in words
    ]
    for _, codes, off in sorted(steps, key=lambda step: (step[0], step[2])):
        (enabled.difference_update if off else enabled.update)(codes)
