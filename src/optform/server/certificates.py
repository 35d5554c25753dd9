"""The symbols of VIPR, where nearly everything is an index."""

from __future__ import annotations

from lark import Token

from optform.formats.hints import natural
from optform.formats.parsing import Record, tokens_of
from optform.formats.reading import Reading
from optform.formats.streams import Input
from optform.formats.vipr.problems import model_of
from optform.formats.vipr.reader import CertificateReader
from optform.ir.certificate import Row
from optform.ir.model import Model
from optform.plain_text import polynomial_text, row_text, variable_text
from optform.server.symbols import MOST_TERMS, Key, Symbols


class CertificateSymbols(Symbols):
    """Variables and rows are known by index. After an error, no later row's index is certain."""

    def __init__(self) -> None:
        super().__init__()
        self._model = Model()
        self._rows: list[tuple[str, Row]] = []
        self._counts = {"variable": 0, "row": 0}

    def read(self, file: Input, reading: Reading) -> None:
        """Read the certificate, with this as the reading's observer."""
        certificate = CertificateReader(file, reading).certificate()
        problem, sound_head = certificate.problem, not reading.errors
        self._model = model_of(problem)
        self._rows = [(name, row) for name, row, _ in problem.constraints if sound_head]
        self._rows += (
            (step.name, step.row) for step in certificate.derivations if not reading.errors
        )

    def record(self, record: Record) -> None:
        tokens = tokens_of(record)
        if record.data in ("variable", "constraint", "derivation"):
            kind = "variable" if record.data == "variable" else "row"
            self.note(tokens[0], (kind, self._counts[kind]), defines=True)
            self._counts[kind] += 1
        # A constraint with one variable is that variable's bound.
        bounds = record.data == "constraint" and sum(token.type == "INDEX" for token in tokens) == 1
        in_reason, before = False, Token("", "")
        for token in tokens:
            in_reason = in_reason or token.type == "LBRACE"
            if token.type == "INDEX" and (not in_reason or before.type == "SIDE"):
                self.note(token, ("variable", natural(token)), bounds)
            elif token.type == "INDEX" or (token.type == "DISCARD" and token != "-1"):
                self.note(token, ("row", natural(token)))
            elif token.type == "OBJ":
                self.note(token, ("objective", 0), record.data == "direction")
            before = token

    def describe(self, key: Key) -> str | None:
        (kind, index), model = key, self._model
        assert isinstance(index, int)
        if kind == "objective":
            terms = polynomial_text(model.objective, model.names, most=MOST_TERMS)
            return f"{'maximize' if model.maximize else 'minimize'} {terms}"
        if kind == "variable" and index < len(model.variables):
            return f"variable {index}: {variable_text(model.variables[index], model.names[index])}"
        if kind == "row" and index < len(self._rows):
            name, row = self._rows[index]
            return f"row {index}, {name}: {row_text(row, model.names, MOST_TERMS)}"
        return None
