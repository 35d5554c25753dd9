"""What Lark makes of a grammar, as plain data that the generator can put into C."""

from __future__ import annotations

import os
from typing import Any


class Tables:
    """Terminals are numbered in the order in which a lexer tries them, and the rules follow them.

    `actions` has a row for each state, and a column for each symbol: 0 for an error, `2s + 1` to go
    to state `s`, and `2p + 2` to reduce production `p`.
    """

    sources: dict[str, str]  # the text of the grammar's file, and of each that it imports
    symbols: list[str]
    patterns: dict[str, str]  # also of the terminals that no rule has, which are for `match`
    values: dict[str, str]  # a pattern as it is written, without its flags
    ignored: list[str]
    actions: list[int]
    productions: list[int]  # pairs of a rule and a length
    start: int
    end: int

    def __init__(self, **tables: Any) -> None:
        vars(self).update(tables)


def source_of(folder: str, name: str) -> str:
    """The text of a grammar's file."""
    with open(os.path.join(folder, f"{name}.lark"), encoding="utf-8") as file:
        return file.read()


def analysed(folder: str, name: str) -> tuple[Tables, list[Any]]:
    """Have Lark read a grammar. This gives its tables, and its lexer for each state."""
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark: Any = Lark.open(os.path.join(folder, f"{name}.lark"), parser="lalr")
    table, lexer = lark.parser.parser.parser.parse_table, lark.parser.lexer
    terminals = [*lexer.root_lexer.terminals, *lark.grammar.compile(["start"], "*")[0]]
    used = {symbol for row in table.states.values() for symbol in row}
    terminals = [t for t in terminals if t in lark.terminals or not t.name.startswith("_")]
    symbols = list(dict.fromkeys([*(str(t.name) for t in terminals), *sorted(map(str, used))]))
    actions, productions = [], {rule: place for place, rule in enumerate(lark.rules)}
    for state in range(len(table.states)):
        for symbol in symbols:
            action, target = table.states[state].get(symbol, (None, None))
            shifts = action is Shift
            actions.append(2 * target + 1 if shifts else 2 * productions.get(target, -1) + 2)
    names, sources = [name], {}
    for file in names:
        sources[file] = source_of(folder, file)
        imports = sources[file].split("%import .")[1:]
        names += [part.split()[0].partition(".")[0] for part in imports]
    return Tables(
        sources=sources,
        symbols=symbols,
        patterns={str(t.name): t.pattern.to_regexp() for t in terminals},
        values={str(t.name): t.pattern.value for t in terminals},
        ignored=list(map(str, lark.ignore_tokens)),
        actions=actions,
        productions=[
            n for r in lark.rules for n in (symbols.index(r.origin.name), len(r.expansion))
        ],
        start=table.start_states["start"],
        end=table.end_states["start"],
    ), [lexer.lexers[state] for state in range(len(table.states))]
