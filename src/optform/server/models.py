"""The symbols of LP, PIP, MPS and SIQP."""

from __future__ import annotations

from gmpy2 import mpq
from lark import Token

from optform.formats.hints import natural
from optform.formats.mps.fixed import unshielded
from optform.formats.parsing import Record, tokens_of
from optform.formats.siqp import layout
from optform.ir.model import Model
from optform.ir.numbers import parse_number
from optform.ir.polynomial import Polynomial, monomial_of
from optform.plain_text import constraint_text, polynomial_text, variable_text
from optform.server.symbols import MOST_TERMS, Key, Symbols


class ModelSymbols(Symbols):
    """Variables and rows are known by name. `model` is what could be read of the file."""

    def __init__(self) -> None:
        super().__init__()
        self.model = Model()

    def describe(self, key: Key) -> str | None:
        model, (kind, name) = self.model, key
        if kind == "variable":
            found = next((v for v in model.variables if v.name == name), None)
            return None if found is None else variable_text(found, found.name)
        if rows := [row for row in model.constraints if row.name == name][:MOST_TERMS]:
            return "\n".join(f"{name}: {constraint_text(row, model.names)}" for row in rows)
        if name == model.objective_name:
            terms = polynomial_text(model.objective, model.names, model.constant, MOST_TERMS)
            return f"{'maximize' if model.maximize else 'minimize'} {terms}"
        return None


class AlgebraicSymbols(ModelSymbols):
    """LP and PIP."""

    def record(self, record: Record) -> None:
        for token in tokens_of(record):
            if token.type == "NAME":
                self.note(token, ("variable", token.value), record.data in ("bound", "listed"))
            elif token.type == "LABEL":
                name, is_member = token[:-1].rstrip(), record.data == "member"
                self.note(
                    token, ("variable" if is_member else "row", name), not is_member, len(name)
                )


class MpsSymbols(ModelSymbols):
    """MPS, where the place of a name in its entry says what it is."""

    def record(self, record: Record) -> None:
        kind, names = record.data, [token for token in tokens_of(record) if token.type == "NAME"]
        if kind == "bound":  # the set's name may be left out, and a value can look like a name
            names = [token for token in names[:2] if self.uses(("variable", unshielded(token)))][
                -1:
            ]
        for place, token in enumerate(names):
            is_column = kind in ("bound", "product", "member") or (kind, place) in (
                ("column", 0),
                ("indicator", 1),
            )
            if is_column or kind in ("row", "column", "sides", "indicator"):
                self.note(
                    token,
                    ("variable" if is_column else "row", unshielded(token)),
                    kind in ("bound", "row"),
                )


class MatrixSymbols(ModelSymbols):
    """SIQP and SMIQP. An entry stands for a term, and each of its indices for a row or a variable."""

    def __init__(self) -> None:
        super().__init__()
        self._label = ""
        self._bounds = 0

    def record(self, record: Record) -> None:
        tokens = tokens_of(record)
        if record.data == "header":
            self._label, self._bounds = layout.label_of(tokens[0]), 0
        elif record.data == "bound":
            self.note(tokens[0], ("variable", layout.variable_name(self._bounds)), defines=True)
            self._bounds += 1
        elif record.data.endswith("entry"):
            self._entry(tokens)

    def describe(self, key: Key) -> str | None:
        return str(key[1]) if key[0] == "term" else super().describe(key)

    def _entry(self, tokens: list[Token]) -> None:
        row, factors = "the objective", []
        for size, token in zip(layout.RANGES[self._label], tokens, strict=False):
            index = natural(token) - (size == "y")
            if size not in ("n", "y"):
                row = next(
                    f"{matrix}{index}" for rows, matrix, _ in layout.ROW_BLOCKS if rows == size
                )
                self.note(token, ("row", row))
            elif index >= 0:
                factors.append(index)
                self.note(token, ("variable", layout.variable_name(index)))
        try:
            term = _term_text(parse_number(tokens[-1]), factors)
        except ValueError:
            return
        is_side = any(self._label == sides for _, _, sides in layout.ROW_BLOCKS)
        text = f"the right side of {row} is {term}" if is_side else f"the term {term} of {row}"
        for token in tokens:
            self.note(token, ("term", text))
        if row != "the objective":
            self.note(tokens[-1], ("row", row), defines=is_side)


def _term_text(value: mpq, factors: list[int]) -> str:
    distinct = sorted(set(factors))
    body, constant = Polynomial.collect(
        [(monomial_of((distinct.index(j), 1) for j in factors), value)]
    )
    return polynomial_text(body, [layout.variable_name(j) for j in distinct], constant)
