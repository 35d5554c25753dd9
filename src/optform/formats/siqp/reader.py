"""Read SIQP and SMIQP."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from gmpy2 import mpq
from lark import Token

from optform.diagnostics import Code, Diagnostic, InputError, Span, counted, quoted
from optform.formats.document import MOST_ERRORS, DocumentReader, line_of
from optform.formats.hints import natural, wrong_count
from optform.formats.parsing import Grammar, Record, leaves
from optform.formats.reading import Numbers, Reading
from optform.formats.siqp import layout
from optform.formats.siqp.section import Section
from optform.formats.streams import Input
from optform.ir.model import Constraint, Model, Variable
from optform.ir.numbers import ZERO, is_integer
from optform.ir.polynomial import Polynomial, Term, monomial_of, product_of

MOST_EMPTY_ROWS = 10_000
"""A row without entries takes no room in the file, so a header alone must not make many."""

# Deciding convexity takes cubic time. Past this size, it is left to `lint`.
_QUICK_BLOCK = 50

_NEXT_LABEL = re.compile(rf"(?i)(?<!\S)(?:{'|'.join(layout.LABELS)})(?!\w)")
_LINE = re.compile(r"\s*+(.*)\n")
_NUMBER_START = re.compile(r"(?<!\S)\S|(?<=[0-9.])[+-]")


def read(source: Input, reading: Reading) -> Model:
    """The model in a file of either layout."""
    return Reader(source.text(), reading).read()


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
        self._odd_line_end: int | None = None
        self._text_skipped = False
        self._numbers = Numbers(reading.limits, refuses="[dD]")

    @property
    def extended(self) -> bool:
        """Whether the layout is SMIQP's."""
        return len(self.size_tokens) == 6

    def read(self) -> Model:
        """The model, after every check."""
        self.run()
        if self.reading.errors and not self.stopped:  # the text ended inside a record
            self._text_skipped = True
            if self.current:
                self.current.broken = True
        self._close_section(last=True)
        if self.sizes and self.reading.errors < MOST_ERRORS:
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
        section = self.current = Section(layout.label_of(token), token)
        earlier = self.sections.setdefault(section.label, section)
        if earlier is section:
            return
        if not earlier.seen:
            self.sections[section.label] = section
        if earlier.seen or not earlier.broken:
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
        if (
            self.sizes
            and not self.extended
            and self.current.label == "u"
            and (value < 0 or not is_integer(value))
        ):
            self.current.unnatural.append(token)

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
            section.repeats.append(record)
        section.entries[place] = self.number(value)

    on_vector_entry = on_tensor_entry = on_matrix_entry

    def scan(self, position: int, line: int) -> int:
        """Take lines that hold one new entry each, within range."""
        section = self.current
        if section is None or section.count is None or self.reading.errors:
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
        if "BOUNDS" in expected:  # an entry is complete, but waits for a next word to say so
            self.parser.feed(Token("BOUNDS", ""))
            self._dispatch()
        if not section.broken and (error := self._lost_label(section, position)):
            self._odd_line_end = self._next_label(position)
            return error
        start = section.resumed or section.start
        end = self._next_label(start, self.text.find("\n", position) + 1 or len(self.text))
        odd = ((line, size) for line, size in self._lines(start, end) if size != section.width)
        line, size = next(odd, (None, 0))
        if line is None or line[1][0].isalpha() or not self._by_line(section):
            return None
        section.forget_from(line.start(1))
        self._odd_line_end = line.end()
        message = f"this entry has {counted(size, 'number')}, not {section.width}"
        return self.reading.error(
            Code.SYNTAX_ERROR, self.span_at(*line.span(1)), message, help=self.shape()
        )

    def stand_in(self, diagnostic: Diagnostic) -> str:
        """A decimal comma is only worth mending in a value, since an index has no point either."""
        section, span = self.current, diagnostic.span
        if diagnostic.code is Code.DECIMAL_COMMA and span:
            before = span.text[: span.column - span.text_column].split()
            if not section or section.width not in (1, len(before) + 1):
                return ""
        return super().stand_in(diagnostic)

    def resynchronize(self, position: int) -> int:
        """At the next line if entries have a line each, else at the next label."""
        section, odd_line_end, self._odd_line_end = self.current, self._odd_line_end, None
        line_end = self.text.find("\n", position) + 1
        if section:
            section.broken = True
            # A word on a line of its own may be a misspelt label, with entries of another kind.
            line = self.text[self.text.rfind("\n", 0, position) + 1 : line_end].strip()
            label = line.isalnum() and line[0].isalpha()
            if odd_line_end or (self._by_line(section) and not label):
                section.resumed = odd_line_end or self._next_label(position, line_end)
                return section.resumed
        # Bring the grammar to where a label may come.
        for terminal in ["SIZE"] * 4 + ["BOUNDS"]:
            if self.parser.accepts(terminal):
                self.parser.feed(Token(terminal, ""))
        self.parser.finished.clear()
        self._text_skipped = True
        return self._next_label(position)

    def _by_line(self, section: Section) -> bool:
        if section.by_line is None and section.count:
            sizes = [size for _, size in self._lines(section.start)]
            section.by_line = 2 * sizes.count(section.width) + 1 >= len(sizes)
        return bool(section.by_line)

    def _lost_label(self, section: Section, before: int) -> InputError | None:
        """The error for a count and its entries that run on from a section, if there are such."""
        lines = list(self._lines(section.start))
        place = next((i for i in reversed(range(len(lines))) if lines[i][1] == 1), None)
        if place is None or lines[place][0][1].strip() != str(len(lines) - place - 1):
            return None
        line = lines[place][0]
        last_bound = section.width == 1 and place == len(lines) - 1
        if last_bound or line.start(1) > before:
            return None
        section.forget_from(line.start(1))
        section.broken = self._text_skipped = True
        message = "this is a count, but there is no label before it"
        help = "a section starts with its label, such as `Q`, `c`, `A` or `b`"
        return self.reading.error(
            Code.SYNTAX_ERROR, self.span_at(*line.span(1)), message, help=help
        )

    def _lines(self, start: int, end: int | None = None) -> Iterator[tuple[re.Match[str], int]]:
        """The whole lines up to `end` or a label, each with how many numbers it has."""
        end = self._next_label(start) if end is None else end
        while line := _LINE.match(self.text, start, end):
            yield line, len(_NUMBER_START.findall(line[1]))
            start = line.end()

    def _next_label(self, start: int, end: int | None = None) -> int:
        end = len(self.text) if end is None else end
        label = _NEXT_LABEL.search(self.text, start, end)
        return label.start() if label else end

    def _close_section(self, last: bool = False) -> None:
        """Report what could only be judged once it was known that the numbers were in step."""
        section, self.current = self.current, None
        if section is None:
            return
        stated = natural(section.count) if section.count else self.sizes.get("n", section.seen)
        if stated != section.seen and not section.broken:
            # A file that is cut short lacks the later sections too.
            self._text_skipped |= last and stated > section.seen
            if error := self._lost_label(section, len(self.text)):
                self.reading.refuse(error)
            elif section.count:
                span, nouns = self.span(section.count), ("entry", "entries")
                self.reading.refuse(wrong_count(self.reading, span, stated, section.seen, *nouns))
        for bound in section.unnatural:
            message = f"the upper bound {quoted(bound)} is not a natural number, as SIQP requires"
            help = "the SMIQP layout, with six sizes in its header, allows any bounds"
            self._refuse(Code.BAD_NUMBER, self.span(bound), message, help)
        for entry in section.repeats:
            message = f"this replaces an earlier entry of `{section.label}` at the same place"
            help = "add the two up, or remove one"
            self.reading.warn(Code.REPEATED_ENTRY, self.record_span(entry), message, help=help)

    def _check_bounds(self) -> None:
        """Blame `n` for lists of another length, unless one of them bears it out."""
        stated = self.sizes["n"]
        lists = [s for s in self.sections.values() if s.width == 1 and not s.broken]
        wrong = [section for section in lists if section.seen != stated]
        if wrong and len(wrong) == len(lists):
            span, first = self.span(self.size_tokens["n"]), wrong[0]
            nouns = f"bound in `{first.label}`", f"bounds in `{first.label}`"
            self.reading.refuse(wrong_count(self.reading, span, stated, first.seen, *nouns))
            self.sizes["n"] = max(stated, first.seen)
            self.sizes["y"] = self.sizes["n"] + 1
        elif wrong:
            message = f"`{wrong[0].label}` has {counted(wrong[0].seen, 'bound')}, but n is {stated}"
            help = "give one for each variable"
            self._refuse(Code.WRONG_COUNT, self.span(wrong[0].token), message, help)

    def _check_header(self) -> None:
        self._check_bounds()
        sizes, sections = self.sizes, self.sections
        if sizes["nb_int"] > sizes["n"]:
            self._mismatch(
                "nb_int", f"{sizes['nb_int']} of {sizes['n']} variables cannot be integers"
            )
        for label in ("u", "l", "Q", "c") if self.extended else ("u", "Q", "c"):
            if label not in sections and not self._text_skipped:
                span = self.found_at(len(self.text))[0]
                help = "write it, with a count of 0 if it is empty"
                help = "write it, with a bound for each variable" if label in "ul" else help
                self._refuse(Code.HEADER_MISMATCH, span, f"there is no `{label}` section", help)
                self._text_skipped = not self._goes_on_after(label)
        if "l" in sections and not self.extended:
            message = "`l` belongs to SMIQP, whose header has six sizes"
            self._refuse(
                Code.HEADER_MISMATCH,
                self.span(sections["l"].token),
                message,
                "add `0 0` to the header",
            )
        for size, *labels in layout.ROW_BLOCKS:
            self._check_block(size, labels)
        self._check_indices()

    def _check_block(self, size: str, labels: list[str]) -> None:
        count, present = self.sizes[size], [self.sections[x] for x in labels if x in self.sections]
        if count and len(present) < 2:
            if self._text_skipped:
                return
            missing = " and ".join(f"`{x}`" for x in labels if x not in self.sections)
            self._mismatch(size, f"the header has {size} = {count}, but the file lacks {missing}")
            self._text_skipped = not self._goes_on_after(labels[-1])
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
        elif count > sum(s.seen for s in present) + MOST_EMPTY_ROWS and not self.reading.errors:
            self._mismatch(
                size, f"{size} = {count} makes over {MOST_EMPTY_ROWS:,} rows without entries"
            )

    def _goes_on_after(self, label: str) -> bool:
        """Whether a later section is there, so that the file was not simply cut short."""
        order = list(layout.RANGES)
        return any(later in self.sections for later in order[order.index(label) + 1 :])

    def _check_indices(self) -> None:
        strays = [(s, field, token) for s in self.sections.values() for field, token in s.strays]
        one_based = {size for size in self.sizes if strays and self._counts_from_one(size)}
        blamed = False
        for section, position, token in strays:
            size = layout.RANGES[section.label][position]
            if natural(token) < self.sizes[size]:  # `n` has been put right since
                continue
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
        lower, upper, line = self._entries("l"), self._entries("u"), self._line("u")
        model = Model()
        for j in range(self.sizes["n"]):
            name, integer = layout.variable_name(j), j < self.sizes["nb_int"]
            bounds = lower.get((j,), ZERO), upper[j,]
            model.variables.append(
                Variable(name, *bounds, integer, False, self._line("l") or line, line)
            )
        quadratic = ((product_of(i, j), value) for (i, j), value in self._entries("Q").items())
        model.objective = Polynomial.collect(quadratic)[0]
        model.objective.linear = {j: value for (j,), value in self._entries("c").items() if value}
        for block in layout.ROW_BLOCKS:
            model.constraints += self._rows(*block)
        return model

    def _rows(self, size: str, matrix: str, sides: str) -> Iterator[Constraint]:
        terms: dict[int, list[Term]] = defaultdict(list)
        for (row, *indices), value in self._entries(matrix).items():
            variables = [y - 1 for y in indices if y] if len(indices) == 2 else indices
            terms[row].append((monomial_of((j, 1) for j in variables), value))
        for row in range(self.sizes[size]):
            body, constant = Polynomial.collect(terms[row])
            side = self._entries(sides).get((row,), ZERO) - constant
            lower = side if matrix[0] == "A" else None
            yield Constraint(f"{matrix}{row}", body, lower, side, line=self._line(matrix))

    def _line(self, label: str) -> int:
        return line_of(self.sections[label].token) if label in self.sections else 0
