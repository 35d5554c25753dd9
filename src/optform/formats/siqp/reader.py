"""Read SIQP and SMIQP."""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, InputError, Span, counted, quoted
from optform.formats.document import DocumentReader, offset
from optform.formats.parsing import Grammar, Record, leaves
from optform.formats.reading import Numbers, Reading
from optform.formats.siqp import layout
from optform.formats.slips import natural, wrong_count
from optform.formats.streams import Input
from optform.ir.model import Constraint, Model, Variable
from optform.ir.numbers import ZERO, is_integer
from optform.ir.polynomial import Polynomial, Term, monomial_of, product_of

MOST_EMPTY_ROWS = 10_000
"""A row without entries takes no room in the file, so a header alone must not make many."""

# Deciding convexity takes cubic time. Past this size, it is left to `lint`.
_QUICK_BLOCK = 50

_NEXT_LABEL = re.compile(r"(?<!\S)[^\W\d]")
_LINE = re.compile(r"\s*(.*)\n")


def read(source: Input, reading: Reading) -> Model:
    """The model in a file of either layout."""
    return Reader(source.text(), reading).read()


@dataclass
class Section:
    """A section's entries by their indices; a bound's index is its place."""

    label: str
    token: Token
    count: Token | None = None
    seen: int = 0
    entries: dict[tuple[int, ...], mpq] = field(default_factory=dict)
    strays: list[tuple[int, Token]] = field(default_factory=list)  # out of range, by field
    broken: bool = False


class Reader(DocumentReader):
    """Collects the sections, holds them against the header, and only then builds anything."""

    grammar = Grammar(
        "siqp",
        frozenset(["sizes", "bound", "count", "vector_entry", "matrix_entry", "tensor_entry"]),
        {
            "SIZE": "a count",
            "INDEX": "an index",
            "VALUE": "a number",
            **dict.fromkeys(["BOUNDS", "VECTOR", "MATRIX", "TENSOR"], "a section's label"),
            "$END": "",
        },
    )
    headers = frozenset(["BOUNDS", "VECTOR", "MATRIX", "TENSOR"])

    def __init__(self, text: str, reading: Reading) -> None:
        super().__init__(text, reading)
        self.sizes: dict[str, int] = {}
        self.size_tokens: dict[str, Token] = {}
        self.sections: dict[str, Section] = {}
        self.current: Section | None = None
        self._numbers = Numbers(reading.limits, refuses="[dD]")

    @property
    def extended(self) -> bool:
        """Whether the layout is SMIQP's."""
        return len(self.size_tokens) == 6

    def read(self) -> Model:
        """The model, after every check."""
        self.run()
        self._close_section()
        if self.sizes:
            self._check_header()
        if self.reading.errors:
            return Model()
        model = self._model()
        quick = self.reading.observer or self.sizes["n"] - self.sizes["nb_int"] <= _QUICK_BLOCK
        if not self.extended and quick and (witness := layout.indefinite_block(model)):
            self.reading.warn(
                Code.NOT_SEMIDEFINITE,
                self.span(self.sections["Q"].token),
                "Q is not positive semidefinite on the continuous variables, as SIQP requires",
                details=(witness,),
                help="check Q's entries, or convert the file to SMIQP, which allows this",
            )
        return model

    def on_sizes(self, record: Record) -> None:
        self.size_tokens = dict(zip(layout.SIZES, leaves(record), strict=False))
        self.sizes = {name: natural(self.size_tokens.get(name, "0")) for name in layout.SIZES}
        self.sizes["y"] = self.sizes["n"] + 1

    def on_header(self, token: Token) -> None:
        self._close_section()
        self.current = Section(layout.label_of(token), token)
        if self.sections.setdefault(self.current.label, self.current) is not self.current:
            message, help = f"this is a second `{token}` section", "merge the two"
            raise self.reading.error(Code.REPEATED_LABEL, self.span(token), message, help=help)

    def on_count(self, record: Record) -> None:
        assert self.current
        self.current.count = leaves(record)[0]

    def on_bound(self, record: Record) -> None:
        assert self.current
        (token,) = leaves(record)
        self.current.seen += 1
        value = self.current.entries[self.current.seen - 1,] = self.number(token)
        if not self.extended and (value < 0 or not is_integer(value)):
            message = f"the upper bound {quoted(token)} is not a natural number, as SIQP requires"
            help = "the SMIQP layout, with six sizes in its header, allows any bounds"
            raise self.reading.error(Code.BAD_NUMBER, self.span(token), message, help=help)

    def on_matrix_entry(self, record: Record) -> None:
        section, (*indices, value) = self.current, leaves(record)
        assert section
        section.seen += 1
        place = tuple(map(natural, indices))
        for position, (index, size) in enumerate(
            zip(place, layout.RANGES[section.label], strict=True)
        ):
            if index >= self.sizes.get(size, 0):
                section.strays.append((position, indices[position]))
        if place in section.entries:
            message = f"this replaces an earlier entry of `{section.label}` at the same place"
            help = "add the two up, or remove one"
            self.reading.warn(Code.REPEATED_ENTRY, self.record_span(record), message, help=help)
        section.entries[place] = self.number(value)

    on_vector_entry = on_tensor_entry = on_matrix_entry

    def scan(self, position: int, line: int) -> int:
        """Take lines that hold one new entry each, within range."""
        section = self.current
        if section is None or section.count is None:
            return position
        sizes = [self.sizes[size] for size in layout.RANGES[section.label]]
        with suppress(ValueError):
            while found := _LINE.match(self.text, position):
                *indices, value = found[1].split()
                digits = "".join(indices)
                if len(indices) != len(sizes) or not (digits.isascii() and digits.isdigit()):
                    break
                place = tuple(map(int, indices))
                if place in section.entries or not all(map(int.__lt__, place, sizes)):
                    break
                section.entries[place] = self._numbers[value]
                section.seen += 1
                position = found.end()
        return position

    def shape(self) -> str:
        if self.current is None:
            return "a file starts with `n nb_int m p`, or in SMIQP `n nb_int m p mq pq`, then `u`"
        width = len(layout.RANGES[self.current.label])
        indices = counted(width, "index", "indices")
        return f"an entry of `{self.current.label}` has {indices} and a value" if width else ""

    def diagnose(self, position: int, expected: set[str]) -> InputError | None:
        """A number too few or too many shifts every later one, so look for the odd line."""
        section = self.current
        if section is None or section.count is None:
            return None
        start, width = (
            offset(section.count) + len(section.count),
            len(layout.RANGES[section.label]) + 1,
        )
        label = _NEXT_LABEL.search(self.text, start)
        lines = list(_LINE.finditer(self.text, start, label.start() if label else len(self.text)))
        sizes = [len(re.findall(r"(?<![^\s])\S|(?<=[0-9.])[+-]", line[1])) for line in lines]
        odd = [
            (line, size) for line, size in zip(lines, sizes, strict=True) if size not in (0, width)
        ]
        if not odd or odd[0][0].start(1) > position or 2 * len(odd) > len(lines) + 1:
            return None
        (line, size), section.strays = odd[0], []
        message = f"this entry has {counted(size, 'number')}, not {width}"
        return self.reading.error(
            Code.SYNTAX_ERROR, self.span_at(*line.span(1)), message, help=self.shape()
        )

    def resynchronize(self, position: int) -> int:
        if self.current is None:
            return len(self.text) if not self.sizes else super().resynchronize(position)
        self.current.broken = True
        if self.current.count is None and layout.RANGES[self.current.label]:
            self.accept(Token("SIZE", "0", position))
            self.parser.finished.clear()
        label = _NEXT_LABEL.search(self.text, position + (not self._is_label(position)))
        while label and not self._is_label(label.start()):
            label = _NEXT_LABEL.search(self.text, label.end())
        return label.start() if label else len(self.text)

    def _is_label(self, position: int) -> bool:
        with suppress(KeyError, IndexError):
            return bool(layout.label_of(self.text[position : position + 4].split()[0]))
        return False

    def _close_section(self) -> None:
        section, self.current = self.current, None
        if section is None or section.broken:
            return
        if section.count and (stated := natural(section.count)) != section.seen:
            span = self.span(section.count)
            self.reading.refuse(
                wrong_count(self.reading, span, stated, section.seen, "entry", "entries")
            )
        elif not layout.RANGES[section.label] and section.seen != self.sizes["n"]:
            noun = f"bound in `{section.label}`", f"bounds in `{section.label}`"
            span = self.span(self.size_tokens["n"])
            self.reading.refuse(
                wrong_count(self.reading, span, self.sizes["n"], section.seen, *noun)
            )
            self.sizes["n"] = max(self.sizes["n"], section.seen)

    def _check_header(self) -> None:
        sizes, sections = self.sizes, self.sections
        if sizes["nb_int"] > sizes["n"]:
            self._mismatch(
                "nb_int", f"{sizes['nb_int']} of {sizes['n']} variables cannot be integers"
            )
        for label in ["u", "Q", "c", *(["l"] if self.extended else [])]:
            if label not in sections and not self.reading.errors:
                span, help = (
                    self.found_at(len(self.text))[0],
                    "write it, with a count of 0 if it is empty",
                )
                self._refuse(Code.HEADER_MISMATCH, span, f"there is no `{label}` section", help)
        if "l" in sections and not self.extended:
            message = "`l` belongs to SMIQP, whose header has six sizes"
            self._refuse(
                Code.HEADER_MISMATCH, self.span(sections["l"].token), message, "add `0 0` to it"
            )
        for size, *labels in layout.ROW_BLOCKS:
            self._check_block(size, labels)
        self._check_indices()

    def _check_block(self, size: str, labels: list[str]) -> None:
        count, present = self.sizes[size], [self.sections[x] for x in labels if x in self.sections]
        if count and len(present) < 2 and not any(s.broken for s in self.sections.values()):
            missing = " and ".join(f"`{x}`" for x in labels if x not in self.sections)
            self._mismatch(size, f"the header has {size} = {count}, but the file lacks {missing}")
        elif not count and (filled := [section for section in present if section.seen]):
            message = f"`{filled[0].label}` has entries, but the header gives it no rows"
            self._refuse(
                Code.HEADER_MISMATCH,
                self.span(filled[0].token),
                message,
                f"set {size} in the header",
            )
            for section in filled:
                section.strays.clear()
        elif count > sum(section.seen for section in present) + MOST_EMPTY_ROWS:
            self._mismatch(
                size, f"{size} = {count} makes over {MOST_EMPTY_ROWS:,} rows without entries"
            )

    def _check_indices(self) -> None:
        strays = [(s, field, token) for s in self.sections.values() for field, token in s.strays]
        one_based = {size for size in self.sizes if strays and self._counts_from_one(size)}
        blamed = False
        for section, position, token in strays:
            size = layout.RANGES[section.label][position]
            message = f"the index {quoted(token)} is past the last one, {self.sizes[size] - 1}"
            if size not in one_based:
                self._refuse(Code.BAD_INDEX, self.span(token), message, "indices start at 0")
            elif not blamed:
                blamed, help = True, "indices start at 0: lower each of them by 1"
                message += ", and none is 0: they seem to start at 1"
                self._refuse(Code.ONE_BASED_INDICES, self.span(token), message, help)

    def _counts_from_one(self, size: str) -> bool:
        indices = {
            index
            for section in self.sections.values()
            for place in section.entries
            for index, name in zip(place, layout.RANGES[section.label], strict=False)
            if name == size
        }
        return bool(indices) and 0 not in indices and max(indices) == self.sizes[size]

    def _mismatch(self, size: str, message: str) -> None:
        help = "the header is `n nb_int m p`, and in SMIQP `n nb_int m p mq pq`"
        self._refuse(Code.HEADER_MISMATCH, self.span(self.size_tokens[size]), message, help)

    def _refuse(self, code: Code, span: Span, message: str, help: str) -> None:
        self.reading.refuse(self.reading.error(code, span, message, help=help))

    def _entries(self, label: str) -> dict[tuple[int, ...], mpq]:
        return self.sections[label].entries if label in self.sections else {}

    def _model(self) -> Model:
        lower, upper, line = (
            self._entries("l"),
            self._entries("u"),
            self.sections["u"].token.line or 0,
        )
        model = Model()
        for j in range(self.sizes["n"]):
            name, integer = layout.variable_name(j), j < self.sizes["nb_int"]
            bounds = lower.get((j,), ZERO), upper[j,]
            model.variables.append(Variable(name, *bounds, integer, False, line, line))
        quadratic = ((product_of(i, j), value) for (i, j), value in self._entries("Q").items())
        model.objective = Polynomial.collect(quadratic)[0]
        model.objective.linear = {j: value for (j,), value in self._entries("c").items() if value}
        for size, matrix, sides in layout.ROW_BLOCKS:
            terms: dict[int, list[Term]] = defaultdict(list)
            for (row, *indices), value in self._entries(matrix).items():
                factors = (
                    [(y - 1, 1) for y in indices if y] if len(indices) == 2 else [(indices[0], 1)]
                )
                terms[row].append((monomial_of(factors), value))
            for row in range(self.sizes[size]):
                body, constant = Polynomial.collect(terms[row])
                side = self._entries(sides).get((row,), ZERO) - constant
                lower_side, line = (
                    side if matrix[0] == "A" else None,
                    self.sections[matrix].token.line or 0,
                )
                model.constraints.append(
                    Constraint(f"{matrix}{row}", body, lower_side, side, line=line)
                )
        return model
