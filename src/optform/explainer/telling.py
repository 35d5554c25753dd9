"""An explanation in words and tables, cut to a screen or two unless everything is asked for."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from gmpy2 import mpq

from optform.diagnostics import counted, listed, printable, shortened
from optform.explainer.explanation import (
    FEASIBLE,
    INFEASIBLE,
    UNBOUNDED,
    Change,
    Conflict,
    Ends,
    Explanation,
    Figure,
)
from optform.ir.numbers import brief, near_float, spelt
from optform.ir.numerals import apart, with_short_numbers
from optform.notebook import lines_html, table_html
from optform.render.families import patterns_of
from optform.solver.result import ConflictMember
from optform.solver.wording import member_lines

_MOST_SHAPES = 5
_MOST_MEMBERS = 6
_MOST_LINES = 16
_WIDTH = 120


class Table(NamedTuple):
    """The first of `size` rows are worked out when they are asked for."""

    caption: str
    header: tuple[str, ...]
    rows: Iterable[Sequence[str]]
    size: int


def describe(found: Explanation, everything: bool) -> Iterator[str]:
    words = Wording(found, everything)
    yield from words.heading()
    yield from words.conflicts()
    for table in words.tables():
        yield ""
        yield from _table_lines(table, None if everything else _MOST_LINES)
    if remarks := list(words.remarks()):
        yield from ("", *remarks)


def tables_html(found: Explanation) -> str:
    words = Wording(found, False)
    tables = (table_html(*table) for table in [*words.conflict_table(), *words.tables()])
    return "".join([lines_html(words.heading()), *tables, lines_html(words.remarks())])


def _table_lines(table: Table, most: int | None) -> Iterator[str]:
    rows = [table.header, *([printable(cell) for cell in row] for row in islice(table.rows, most))]
    widths = [max(len(row[k]) for row in rows) for k in range(len(table.header))]
    shown = [k for k in range(len(widths)) if any(row[k] for row in rows[1:])]
    yield f"{table.caption}:"
    yield from ("  " + "  ".join(row[k].ljust(widths[k]) for k in shown).rstrip() for row in rows)
    if more := table.size - len(rows) + 1:
        yield f"  … and {more:,} more; --all lists them"


def _is_rise(change: Change) -> bool:
    new = change.new
    return new > near_float(change.old) if isinstance(new, float) else new > change.old


def _size(value: Figure | None) -> float:
    return abs(near_float(value or 0.0))


class Wording:
    def __init__(self, found: Explanation, everything: bool) -> None:
        self._found, self._everything = found, everything

    def _number(self, value: Figure | None) -> str:
        if value is None:
            return ""
        return spelt(value) if self._everything and isinstance(value, mpq) else brief(value)

    def _name(self, name: str) -> str:
        return printable(name if self._everything else shortened(name))

    def _range(self, ends: Ends | None) -> str:
        return " to ".join(map(self._number, ends or ()))

    def _place(self, line: int) -> str:
        return f"line {line}" if line else ""

    def heading(self) -> Iterator[str]:
        found = self._found
        if found.status == INFEASIBLE and found.conflicts:
            count = len(found.conflicts)
            yield f"infeasible: {f'{count:,} separate conflicts, each' if count > 1 else 'a conflict,'} proved"
        elif found.status == FEASIBLE:
            yield from self._optimum()
        elif found.status == UNBOUNDED:
            yield f"unbounded: the objective has no {self._extreme}{self._doubt}"
        elif found.status == INFEASIBLE:
            yield (
                "infeasible, which is proved"
                if found.proved
                else "infeasible (not proved): HiGHS finds no solution"
            )
        else:
            yield "unknown: neither a solution nor a conflict was found"

    @property
    def _extreme(self) -> str:
        return "maximum" if self._found.model.maximize else "minimum"

    @property
    def _doubt(self) -> str:
        return "" if self._found.proved else " (not proved)"

    def _optimum(self) -> Iterator[str]:
        found, value = self._found, self._found.objective_value
        text = (
            "" if value is None else self._number(value) if self._everything else brief(value, 10)
        )
        if found.optimum_proved:
            yield f"feasible: the {self._extreme} is {text}, which is proved"
            return
        yield f"feasible{self._doubt}: the best solution found has the value {text}"
        if found.objective_bound is None:
            yield "  no bound on the optimum is proved"
        else:
            yield f"  proved: no solution is better than {brief(found.objective_bound, 10)}"

    def remarks(self) -> Iterator[str]:
        found = self._found
        if found.allowed_to_move:
            yield f"allowed to move: {printable(found.allowed_to_move)}"
        yield from (f"note: {printable(note)}" for note in found.notes)
        if found.stopped:
            yield "note: the work was stopped, so this is only what had been found"

    # Conflicts.

    @cached_property
    def _families(self) -> dict[tuple[bool, str], str]:
        """By whether a name is a row's, and that name."""
        model, found = self._found.model, dict[tuple[bool, str], str]()
        for is_row, names in ((True, model.row_keys()), (False, model.variable_keys())):
            found |= {
                (is_row, name): pattern
                for name, pattern in zip(names, patterns_of(names), strict=True)
            }
        return found

    def _family(self, member: ConflictMember) -> tuple[str, str]:
        return member.kind, self._families[member.kind == "constraint", member.name]

    def conflicts(self) -> Iterator[str]:
        """Those of one shape have a main row of one family, and the same families of rows with several variables."""
        shapes: dict[object, list[Conflict]] = defaultdict(list)
        model = self._found.model
        is_few = self._everything or len(self._found.conflicts) < 2
        wide = (
            set()
            if is_few
            else {
                key
                for key, row in zip(model.row_keys(), model.constraints, strict=True)
                if len(row.body) > 1
            }
        )
        for number, conflict in enumerate(self._found.conflicts):
            kinds = (
                self._family(m)
                for m in conflict.members[1:]
                if m.kind == "constraint" and m.name in wide
            )
            shapes[
                number if is_few else (self._family(conflict.members[0]), frozenset(kinds))
            ].append(conflict)
        groups = list(shapes.values())
        for first, *others in groups if self._everything else groups[:_MOST_SHAPES]:
            yield from ("", *self._conflict(first))
            if others:
                alike = (
                    f"{self._name(c.members[0].name)} by {self._number(c.shortfall)}"
                    for c in others
                )
                yield f"  {counted(len(others), 'more conflict')} of this shape: {listed(alike, most=2)}"
        if not self._everything and (rest := sum(map(len, groups[_MOST_SHAPES:]))):
            yield from (
                "",
                f"… and {counted(rest, 'smaller conflict')} of other shapes; --all lists them",
            )

    def _headline(self, conflict: Conflict) -> str:
        if conflict.shortfall is None:
            return "given the variables' types and any sets or functions, these cannot all hold"
        main = conflict.members[0]
        way = "short" if main.multiplier and main.multiplier > 0 else "over"
        return (
            f"{self._subject(main.kind, main.name)} is {way} by {self._number(conflict.shortfall)}"
        )

    def _subject(self, kind: str, name: str) -> str:
        return (
            self._name(name)
            if kind == "constraint"
            else f"the {kind.replace('_', ' ')} of {self._name(name)}"
        )

    def _conflict(self, conflict: Conflict) -> Iterator[str]:
        members = conflict.members
        yield self._headline(conflict) + (
            "" if conflict.irreducible else "; not all of these may be needed"
        )
        place = self._place if self._found.path else None
        shown = members if self._everything else members[:_MOST_MEMBERS]
        lines = list(member_lines(shown, place, self._everything))
        if self._everything or (len(members) <= _MOST_MEMBERS and max(map(len, lines)) <= _WIDTH):
            yield from lines
        else:
            main = members[0]
            text = shortened(with_short_numbers(main.text)[0], _WIDTH - 20)
            yield f"  {printable(text)}  {self._place(main.line)}".rstrip()
            yield from self._by_family(members[1:])

    def _by_family(self, members: list[ConflictMember]) -> Iterator[str]:
        families: dict[tuple[str, str], list[ConflictMember]] = defaultdict(list)
        for member in members:
            families[self._family(member)].append(member)
        rows = []
        for (kind, pattern), group in sorted(families.items(), key=lambda pair: -len(pair[1])):
            lines = sorted(member.line for member in group if member.line)
            place = (
                ""
                if not lines
                else f"line {lines[0]}"
                if lines[0] == lines[-1]
                else f"lines {lines[0]} to {lines[-1]}"
            )
            rows.append(
                (
                    f"{len(group):,}",
                    self._subject(kind, pattern if len(group) > 1 else group[0].name),
                    place,
                )
            )
        shown = rows[: _MOST_MEMBERS + 2]
        widths = [max((len(row[k]) for row in shown), default=0) for k in range(2)]
        yield from (
            f"  with {count:>{widths[0]}} of {title:{widths[1]}}  {place}".rstrip()
            for count, title, place in shown
        )
        if len(rows) > len(shown):
            rest = counted(len(rows) - len(shown), "more family", "more families")
            yield f"  and members of {rest}; --all lists them"

    def conflict_table(self) -> Iterator[Table]:
        if conflicts := self._found.conflicts:
            families = (
                Counter(self._family(m)[1] for m in c.members).most_common() for c in conflicts
            )
            rows = (
                (
                    self._headline(conflict),
                    listed(f"{size:,} of {self._name(name)}" for name, size in sizes),
                )
                for conflict, sizes in zip(conflicts, families, strict=True)
            )
            yield Table("the conflicts", ("conflict", "members"), rows, len(conflicts))

    # Tables.

    def tables(self) -> Iterator[Table]:
        tables = [self._changes(), self._ray(), *self._prices()]
        return (table for table in tables if table.size)

    def _changes(self) -> Table:
        found = self._found
        rows = (
            (
                self._subject(c.kind, c.name),
                f"{'up' if _is_rise(c) else 'down'} by {self._number(c.amount)}",
                *self._from_and_to(c.old, c.new),
                self._place(c.line),
            )
            for c in found.changes
        )
        which = "the least change" if found.changes_proved else "a change"
        caption = f"{which} that makes it feasible, {self._number(found.total_change)} in all"
        return Table(caption, ("what", "moves", "from", "to", ""), rows, len(found.changes))

    def _from_and_to(self, old: Figure, new: Figure) -> tuple[str, str]:
        if self._everything:
            return self._number(old), self._number(new)
        for digits in (6, 10, 17):
            before, after = brief(old, digits), brief(new, digits)
            if before.lstrip("≈") != after.lstrip("≈"):
                return before, after
        before, after = apart(mpq(str(old)), mpq(str(new)))
        return before, after

    def _ray(self) -> Table:
        groups: dict[tuple[str, bool], list[tuple[str, Figure]]] = defaultdict(list)
        ray = self._found.ray or {}
        for name, step in ray.items():
            family = (
                name if self._everything or len(ray) <= _MOST_LINES else self._families[False, name]
            )
            groups[family, near_float(step) >= 0].append((name, step))
        rows = []
        for (family, is_up), group in groups.items():
            steps = sorted((step for _, step in group), key=near_float)
            title = (
                self._name(group[0][0])
                if len(group) == 1
                else f"{self._name(family)} × {len(group):,}"
            )
            step_text = (
                self._number(steps[0])
                if steps[0] == steps[-1]
                else self._range((steps[0], steps[-1]))
            )
            rows.append((title, step_text, f"no {'upper' if is_up else 'lower'} bound"))
        caption = "it improves without end along this ray, which a bound on any of these would end"
        return Table(caption, ("variable", "step", "has"), rows, len(rows))

    def _prices(self) -> Iterator[Table]:
        found, name, number = self._found, self._name, self._number
        binding = [row for row in found.rows if row.slack == 0]
        if len(found.rows) > 2 * _MOST_LINES and not self._everything:
            sizes = Counter(self._families[True, row.name] for row in found.rows)
            tight = Counter(self._families[True, row.name] for row in binding)
            priced = Counter(self._families[True, row.name] for row in binding if row.price)
            counts = (
                (name(f), f"{sizes[f]:,}", f"{n:,}", f"{priced[f]:,}")
                for f, n in tight.most_common()
            )
            yield Table(
                "the families with binding rows",
                ("family", "rows", "binding", "with a price"),
                counts,
                len(tight),
            )
        binding.sort(key=lambda row: -_size(row.price))
        rows = (
            (name(r.name), number(r.price), self._range(r.side_range), self._place(r.line))
            for r in binding
        )
        caption = "the binding rows, and how the optimum changes as a side rises by 1"
        yield Table(caption, ("row", "price", "holds for sides from", ""), rows, len(binding))
        is_large = len(found.rows) > 2 * _MOST_LINES and not self._everything
        loose = (
            []
            if is_large
            else sorted((row for row in found.rows if row.slack), key=lambda row: _size(row.slack))
        )
        yield Table(
            "the other rows",
            ("row", "slack", ""),
            ((name(r.name), number(r.slack), self._place(r.line)) for r in loose),
            len(loose),
        )
        variables = found.variables
        if len(variables) > _MOST_LINES and not self._everything:
            variables = sorted(variables, key=lambda v: (-_size(v.reduced_cost), -_size(v.value)))
        values = (
            (name(v.name), number(v.value), number(v.reduced_cost), self._range(v.cost_range))
            for v in variables
        )
        yield Table(
            "the variables",
            ("variable", "value", "reduced cost", "optimal for costs from"),
            values,
            len(variables),
        )
