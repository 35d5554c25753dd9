"""What each name or index in a file stands for, and where else it occurs."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from optform.plain_text import (
    cone_text,
    constraint_text,
    formula_text,
    function_text,
    rank_text,
    variable_text,
)
from optform.reading.document import Document
from optform.syntax.token import Token

MOST_TERMS = 24
"""A longer sum is cut in a description."""

Key = tuple[str, object]
"""A kind of thing, such as `variable` or `row`, and its name or index."""


class Mention(NamedTuple):
    """A stretch of a line that stands for something. A variable's bounds and type `define` it."""

    line: int
    column: int
    end_column: int
    key: Key
    defines: bool


class Symbols:
    """As it is, this takes each name for a variable or a row. A format may know better."""

    keeps_columns = False  # some readers find a name by its column

    def __init__(self, document: Document) -> None:
        self.document, self.model = document, document.model
        self._by_line: dict[int, list[Mention]] = defaultdict(list)
        self._by_key: dict[Key, list[Mention]] = defaultdict(list)
        for rule, tokens in document.parsed.records():
            self.record(rule, tokens)

    def record(self, rule: str, tokens: list[Token]) -> None:
        """Note the mentions in a record."""
        transformer = self.document.transformer
        for token in tokens:
            if transformer and token.kind in self.document.parsed.grammar.names:
                kind = "variable" if transformer.has_variable(token) else "row"
                self.note(token, (kind, token))

    def describe(self, key: Key) -> str | None:
        """What something is, in the model's terms, if that is known."""
        model, (kind, name) = self.model, key
        if kind == "variable":
            found = next((v for v in model.variables if v.name == name), None)
            return None if found is None else variable_text(found, found.name)
        if rows := [row for row in model.constraints if row.name == name][:MOST_TERMS]:
            return "\n".join(f"{name}: {constraint_text(row, model.names)}" for row in rows)
        for formula in (row for row in model.wider.formulas if row.name == name):
            return f"{name}: {formula_text(formula, model.names)}"
        for cone in (cone for cone in model.wider.cones if cone.name == name):
            return f"{name}: {cone_text(cone, model.names)}"
        for part in (part for part in model.wider.objectives if part.name == name):
            return f"{function_text(part.body, part.expression, model.names, part.constant)}, {rank_text(part)}"
        if name == model.objective_name:
            parts = model.objective, model.wider.objective_expression, model.names, model.constant
            terms = function_text(*parts, MOST_TERMS)
            return f"{'maximize' if model.maximize else 'minimize'} {terms}"
        return None

    def note(self, token: Token, key: Key, defines: bool = False, length: int = 0) -> None:
        """Note that a token, or its first `length` characters, stands for something."""
        lines = self.document.parsed.lines
        line = lines.line_at(token.start)
        column = token.start - lines.start(line) + 1
        mention = Mention(line, column, column + (length or len(token)), key, defines)
        self._by_line[line].append(mention)
        self._by_key[key].append(mention)

    def at(self, line: int, column: int) -> list[Mention]:
        """What is under the cursor, or else just before it."""
        mentions = self._by_line.get(line, [])
        under = [m for m in mentions if m.column <= column < m.end_column]
        return under or [m for m in mentions if m.end_column == column]

    def on_line(self, line: int) -> list[Mention]:
        return self._by_line.get(line, [])

    def known(self) -> list[Key]:
        """Everything that is mentioned, in the order of the file."""
        return list(self._by_key)

    def text(self, mention: Mention) -> str:
        start = self.document.parsed.lines.start(mention.line) - 1
        return self.document.parsed.written[start + mention.column : start + mention.end_column]

    def sections(self) -> list[Token]:
        """The words that start them."""
        return self.document.headers

    def introduction(self, key: Key) -> Mention:
        """Where an outline lists something."""
        return self.definitions(key)[0]

    def name_of(self, key: Key) -> str | None:
        """What the file calls something, unless it knows that only by a number."""
        return str(key[1]) if self.name_mentions(key) else None

    def name_mentions(self, key: Key) -> list[Mention]:
        """The mentions that spell something's name, and are not its index."""
        return self.uses(key)

    def uses(self, key: Key) -> list[Mention]:
        """Every mention of something."""
        return self._by_key.get(key, [])

    def definitions(self, key: Key) -> list[Mention]:
        """Where something is defined; for a variable without bounds, where it is first named."""
        return [mention for mention in self.uses(key) if mention.defines] or self.uses(key)[:1]
