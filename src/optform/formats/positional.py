"""What formats share in which counts say what a line is, and numbers stand for variables and rows."""

from __future__ import annotations

from bisect import bisect_right

from optform.diagnostics import CannotRunError, Code, Diagnostic, Severity, Span
from optform.formats import symbols
from optform.formats.reading import Reading
from optform.plain_text import constraint_text, variable_text
from optform.syntax.token import Token

_FREE_SIZE = 1_000_000


def require_size(reading: Reading, span: Span, count: int, characters: int) -> None:
    """A count costs memory although nothing need follow it, so it is held against the file's length."""
    if count > (most := _FREE_SIZE + characters):
        message = f"a file of this length can have at most {most:,} variables or rows"
        raise CannotRunError(
            Diagnostic(
                Code.LIMIT_EXCEEDED,
                Severity.ERROR,
                message,
                reading.path,
                span,
                help="check the count",
            )
        )


class IndexSymbols(symbols.Symbols):
    """The transformer's `meanings` says, from which position on, what the numbers of a line stand for."""

    first_index = 0

    def record(self, rule: str, tokens: list[Token]) -> None:
        meanings = self.source.built.meanings
        if tokens and (place := bisect_right(meanings, tokens[0].start, key=lambda m: m[0])):
            self.note_indices(tokens, meanings[place - 1][1])

    def note_indices(self, tokens: list[Token], kinds: tuple[str, ...]) -> None:
        for token, kind in zip(tokens, kinds, strict=False):
            if token.isascii() and token.isdigit() and len(token) < 12:
                self.note(token, (kind, int(token) - self.first_index))

    def describe(self, key: symbols.Key) -> str | None:
        model, (kind, index) = self.model, key
        parts = model.variables if kind == "variable" else model.constraints
        if not isinstance(index, int) or not 0 <= index < len(parts):
            return None
        if kind == "variable":
            return variable_text(model.variables[index], model.variables[index].name)
        return f"{model.row_name(index)}: {constraint_text(model.constraints[index], model.names)}"
