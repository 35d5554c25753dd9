"""From the values of a converted model to those of the original: what `--map` saves."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from optform.diagnostics import Code, Diagnostic, InputError, Severity
from optform.formats.streams import Path, open_input
from optform.ir.numbers import ZERO, parse_number, readable

VERSIONS = (1, 2)
"""The second has `more` in some entries, and is only written if it does."""


class Link(NamedTuple):
    """The original variable `name` is `scale * written + shift`, plus any `more` such terms."""

    name: str
    written: str
    scale: mpq
    shift: mpq
    more: tuple[tuple[str, mpq], ...] = ()

    def direction(self, values: Mapping[str, mpq]) -> mpq:
        """The value without the shift. What is not given is 0."""
        terms = ((self.written, self.scale), *self.more)
        return sum((scale * values.get(written, ZERO) for written, scale in terms), ZERO)

    def to_json(self) -> dict[str, object]:
        data: dict[str, object] = {key: str(getattr(self, key)) for key in self._fields[:4]}
        more = [{"written": written, "scale": str(scale)} for written, scale in self.more]
        return data | {"more": more} if more else data


@dataclass(frozen=True)
class WayBack:
    """The original's objective value is `factor * value + offset`."""

    factor: mpq
    offset: mpq
    links: list[Link]

    def objective(self, value: mpq) -> mpq:
        """The original's objective value, from the converted model's."""
        return self.factor * value + self.offset

    def solution(self, values: Mapping[str, mpq]) -> dict[str, mpq]:
        """The original's point, from one of the converted model. What is not given is 0."""
        return {k.name: k.direction(values) + k.shift for k in self.links}

    def to_text(self) -> str:
        """The map file: JSON, one variable a line."""
        objective = {"factor": str(self.factor), "offset": str(self.offset)}
        lines = ",\n".join(f"  {json.dumps(link.to_json())}" for link in self.links)
        version = VERSIONS[any(link.more for link in self.links)]
        head = f'{{\n "optform_map": {version},\n "objective": {json.dumps(objective)},\n'
        return f'{head} "variables": [\n{lines}\n ]\n}}\n'

    @classmethod
    def load(cls, path: Path) -> WayBack:
        """Read a map file."""
        with open_input(path) as source:
            text = source.text()
        try:
            data = json.loads(text)
            if data["optform_map"] not in VERSIONS:
                raise ValueError(f"its version is {data['optform_map']}")
            links = [
                Link(
                    str(k["name"]),
                    str(k["written"]),
                    parse_number(k["scale"]),
                    parse_number(k["shift"]),
                    tuple((str(t["written"]), parse_number(t["scale"])) for t in k.get("more", ())),
                )
                for k in data["variables"]
            ]
            factor, offset = (parse_number(data["objective"][key]) for key in ("factor", "offset"))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
            message = f"this is not a map that optform reads: {cause}"
            help = "make it with `convert --map`"
            raise InputError(
                Diagnostic(Code.UNKNOWN_FORMAT, Severity.ERROR, message, source.name, help=help)
            ) from None
        return cls(factor, offset, links)


def objective_text(factor: mpq, offset: mpq) -> str:
    """How an objective value maps back, in words."""
    if factor == 1 and not offset:
        return "the objective value is the same"
    scaled = "value" if factor == 1 else "-value" if factor == -1 else f"{readable(factor)} × value"
    added = f" {'+' if offset > 0 else '-'} {readable(abs(offset))}" if offset else ""
    return f"the original objective is {scaled}{added}"
