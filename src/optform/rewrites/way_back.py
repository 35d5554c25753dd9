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

VERSION = 1


class Link(NamedTuple):
    """The original variable `name` is `scale * written + shift`."""

    name: str
    written: str
    scale: mpq
    shift: mpq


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
        return {k.name: k.scale * values.get(k.written, ZERO) + k.shift for k in self.links}

    def to_text(self) -> str:
        """The map file: JSON, one variable a line."""
        objective = {"factor": str(self.factor), "offset": str(self.offset)}
        links = (dict(zip(Link._fields, map(str, link), strict=True)) for link in self.links)
        lines = ",\n".join(f"  {json.dumps(link)}" for link in links)
        head = f'{{\n "optform_map": {VERSION},\n "objective": {json.dumps(objective)},\n'
        return f'{head} "variables": [\n{lines}\n ]\n}}\n'

    @classmethod
    def load(cls, path: Path) -> WayBack:
        """Read a map file."""
        with open_input(path) as source:
            text = source.text()
        try:
            data = json.loads(text)
            if data["optform_map"] != VERSION:
                raise ValueError(f"its version is {data['optform_map']}")
            links = [
                Link(
                    str(k["name"]),
                    str(k["written"]),
                    parse_number(k["scale"]),
                    parse_number(k["shift"]),
                )
                for k in data["variables"]
            ]
            factor, offset = (parse_number(data["objective"][key]) for key in ("factor", "offset"))
        except (ValueError, KeyError, TypeError, RecursionError) as error:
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
