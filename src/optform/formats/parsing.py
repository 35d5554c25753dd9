"""Drive a Lark grammar record by record, so that no tree of a whole file is ever built."""

from __future__ import annotations

import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

from lark import Lark, Token, Tree
from lark.lexer import BasicLexer
from lark.parsers.lalr_analysis import Shift
from lark.utils import TextSlice

from optform.diagnostics import listed

Record = Tree[Token]
"""The tree of one row, bound, entry or header. Its tokens have their positions."""

Mark = tuple[list[Any], list[Any]]
Builder = Callable[[list[Any]], Any]

END_OF_FILE = "$END"
_TURNS = 2000


@dataclass(frozen=True)
class Grammar:
    """A grammar file, the rules that are records, and what its terminals are called in messages.

    With `has_headers`, terminals are at first matched one by one, which starts up much sooner. No
    literal of such a grammar may also match one of its patterns.
    """

    name: str
    records: frozenset[str]
    wording: Mapping[str, str]
    has_headers: bool = False

    @cached_property
    def lark(self) -> Lark:
        """The parser, with its tables from the user's cache if they are there."""
        lark = Lark.open(
            os.path.join(_folder(), f"{self.name}.lark"),
            parser="lalr",
            keep_all_tokens=True,
            maybe_placeholders=False,
            cache=_cache_file(self.name),
        )
        if self.has_headers:
            contextual: Any = lark.parser.lexer
            for lexer in {*contextual.lexers.values(), contextual.root_lexer}:
                lexer._scanner, lexer.callback = _Terminals(lexer), {}
        return lark

    @cached_property
    def outline(self) -> frozenset[str]:
        """The rules that only arrange records, and whose trees nobody needs."""
        parts: dict[str, set[str]] = {}
        for rule in self.lark.rules:
            parts.setdefault(rule.origin.name, set()).update(s.name for s in rule.expansion)
        inner = list(self.records)
        while inner:
            inner += parts.pop(inner.pop(), ())
        return frozenset(parts)

    def describe(self, terminals: Iterable[str]) -> str:
        """What these terminals are, in the user's terms."""
        words = {self._describe(terminal): None for terminal in sorted(terminals, key=self._rank)}
        return listed(filter(None, words), "or")

    def _describe(self, terminal: str) -> str:
        if terminal in self.wording:
            return self.wording[terminal]
        if terminal == END_OF_FILE:
            return "the end of the file"
        return f"`{self.lark.get_terminal(terminal).pattern.value}`"

    def _rank(self, terminal: str) -> tuple[int, str]:
        known = list(self.wording)
        return known.index(terminal) if terminal in known else len(known), terminal


class _Terminals:
    """Stands in for a state's scanner, which compiles all the headers anew, until that pays."""

    def __init__(self, lexer: BasicLexer) -> None:
        self._lexer, self._terminals = lexer, lexer.terminals
        self._turns_left = _TURNS
        self.allowed_types = {terminal.name for terminal in lexer.terminals}

    @cached_property
    def _at_line_start(self) -> list[tuple[re.Pattern[str], str]]:
        return [(re.compile(t.pattern.to_regexp()), t.name) for t in self._terminals]

    @cached_property
    def _elsewhere(self) -> list[tuple[re.Pattern[str], str]]:
        patterns = ((t.pattern.to_regexp(), t.name) for t in self._terminals)
        return [(re.compile(p), name) for p, name in patterns if not p.startswith("(?m:^)")]

    def match(self, whole: TextSlice[str], position: int) -> tuple[str, str] | None:
        self._turns_left -= 1
        if not self._turns_left:
            self._lexer._scanner = None
        text = whole.text
        starts_line = not position or text[position - 1] == "\n"
        for pattern, name in self._at_line_start if starts_line else self._elsewhere:
            if found := pattern.match(text, position):
                return found[0], name
        return None


def _folder() -> str:
    return os.path.dirname(import_module("optform.grammars").__file__ or "")


def _cache_file(name: str) -> str | bool:
    """Lark checks a cached table against the grammar, and rebuilds it on any mismatch."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = os.path.join(home, "optform")
    with suppress(OSError):
        os.makedirs(folder, mode=0o700, exist_ok=True)
        # Installations must not share a file: a table remembers the paths of imported grammars.
        place = zlib.crc32(os.fsencode(_folder()))
        return os.path.join(folder, f"{name}-{sys.implementation.cache_tag}-{place:x}.pickle")
    return False


class Parser:
    """One run of a grammar's LALR parser. Finished records collect in `finished`."""

    def __init__(self, grammar: Grammar, text: str = "") -> None:
        self.finished: list[Record] = []
        self.interactive: Any = grammar.lark.parse_interactive(text)
        state: Any = self.interactive.parser_state
        self.state = state
        self.feed: Callable[[Token], object] = self.state.feed_token
        self._table: dict[int, dict[str, tuple[object, Any]]] = self.state.parse_conf.states
        self.state.parse_conf.callbacks = {
            rule: self._diverted(grammar, rule.origin.name, build)
            for rule, build in self.state.parse_conf.callbacks.items()
        }

    def _diverted(self, grammar: Grammar, rule: str, build: Builder) -> Builder:
        if rule in grammar.records:
            return lambda children: self.finished.append(build(children))
        # A list of records would keep a token for every line of the file.
        return (lambda _: Tree(rule, [])) if rule in grammar.outline else build

    @property
    def choices(self) -> Mapping[str, object]:
        """The symbols that may come next. LALR's merged states make this a superset."""
        return self._table[self.state.state_stack[-1]]

    def accepts(self, terminal: str) -> bool:
        """Whether the terminal can really come next."""
        if terminal not in self.choices:
            return False
        stack = self.state.state_stack.copy()
        while step := self._table[stack[-1]].get(terminal):
            action, rule = step
            if action is Shift:
                return True
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(self._table[stack[-1]][rule.origin.name][1])
            if terminal == END_OF_FILE and stack[-1] == self.state.parse_conf.end_state:
                return True
        return False

    def expected(self) -> set[str]:
        """Every terminal that can come next."""
        return {symbol for symbol in self.choices if symbol.isupper() and self.accepts(symbol)}

    def finish(self) -> None:
        """Tell the parser that the file ends here."""
        self.state.feed_token(Token(END_OF_FILE, ""), True)

    def mark(self, back: int = 0) -> Mark:
        """The parser's state, as it was before the last `back` tokens were shifted."""
        states, values = self.state.state_stack, self.state.value_stack
        return states[: len(states) - back], values[: len(values) - back]

    def restore(self, mark: Mark) -> None:
        """Go back to a marked state."""
        self.state.state_stack[:], self.state.value_stack[:] = mark
        self.finished.clear()


def tokens_of(record: Record) -> list[Token]:
    """A record's tokens, in the order of the text."""
    tokens: list[Token] = []
    for child in record.children:
        if isinstance(child, Token):
            tokens.append(child)
        else:
            tokens += tokens_of(child)
    return tokens


def leaves(record: Record) -> list[Token]:
    """The children of a record that has only tokens."""
    return record.children  # type: ignore[return-value]
