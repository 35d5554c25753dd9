"""JSON with exact numbers, unique keys and any depth.

The standard library's parser takes what it can. Whatever it stops at is read again a token at a
time, which words the error or, if the nesting was all that stopped it, gives the value.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from enum import Enum, StrEnum
from typing import Any

from optform.diagnostics import Code, InputError, Span, quoted
from optform.formats.reading import Reading
from optform.syntax.lines import Lines

Object = dict[str, Any]
Container = Object | list[Any]
Key = str | int


class Infinity(Enum):
    """Not JSON, but Python and Julia write these, and as a bound their meaning is plain."""

    ABOVE = "Infinity"
    BELOW = "-Infinity"


class _Wanted(StrEnum):
    VALUE = "a value"
    FIRST_ITEM = "a value or `]`"
    NEXT_ITEM = "`,` or `]`"
    KEY = "a key in double quotes"
    FIRST_KEY = "a key in double quotes or `}`"
    NEXT_KEY = "`,` or `}`"
    COLON = "`:`"
    END = "the end of the file"


_CLOSES = {"]": (_Wanted.FIRST_ITEM, _Wanted.NEXT_ITEM), "}": (_Wanted.FIRST_KEY, _Wanted.NEXT_KEY)}
_AFTER_SEPARATOR = {
    (_Wanted.NEXT_ITEM, ","): _Wanted.VALUE,
    (_Wanted.NEXT_KEY, ","): _Wanted.KEY,
    (_Wanted.COLON, ":"): _Wanted.VALUE,
}
_TOKEN = re.compile(r'"(?>(?:[^"\\\n]++|\\.)*)"?|[{}\[\],:]|[^ \t\r\n{}\[\],:"]++')
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")
_WORDS = {"true": True, "false": False, "null": None, **{end.value: end for end in Infinity}}


def parse(text: str, reading: Reading) -> Any:
    """The value of a JSON text. Every number is an `mpq`."""
    number = reading.numbers.__getitem__
    try:
        return json.loads(
            text,
            parse_int=number,
            parse_float=number,
            parse_constant=Infinity,
            object_pairs_hook=_unique,
        )
    except (ValueError, RecursionError):
        pass
    return TokenParser(text, reading).parse()


def _unique(pairs: list[tuple[str, Any]]) -> Object:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a key is repeated")
    return members


def locate(text: str, root: Any, container: Container, key: Key | None) -> Span:
    """Where `container[key]`, or else the container, starts in the text that `root` came from.

    Nothing keeps positions, since only a diagnostic needs one: this walks text and value in step.
    """
    stack: list[tuple[Any, Iterator[Key]]] = [([root], iter([0]))]
    after_key = False
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word in _CLOSES:
            stack.pop()
        elif word not in (",", ":"):
            parent, keys = stack[-1]
            after_key = isinstance(parent, dict) and not after_key
            if after_key:
                continue
            value = parent[place := next(keys)]
            if value is container if key is None else parent is container and place == key:
                return Lines(text).span(*token.span())
            if word in ("{", "["):
                stack.append((value, iter(value if word == "{" else range(len(value)))))
    raise LookupError("the value is not part of this text")


class TokenParser:
    """Reads JSON without recursion, and knows where it is."""

    def __init__(self, text: str, reading: Reading) -> None:
        self.text = text
        self.reading = reading

    def parse(self) -> Any:
        """The text's value."""
        top: list[Any] = []
        stack: list[Any] = [top]
        wanted, key = _Wanted.VALUE, ""
        for token in _TOKEN.finditer(self.text):
            word = token[0]
            if (wanted, word) in _AFTER_SEPARATOR:
                wanted = _AFTER_SEPARATOR[wanted, word]
            elif wanted in _CLOSES.get(word, ()):
                stack.pop()
                wanted = _after_value(stack)
            elif wanted in (_Wanted.KEY, _Wanted.FIRST_KEY) and word[0] == '"':
                wanted, key = _Wanted.COLON, self._key(token, stack[-1])
            elif wanted in (_Wanted.VALUE, _Wanted.FIRST_ITEM):
                value = self._value(token, wanted)
                if isinstance(stack[-1], dict):
                    stack[-1][key] = value
                else:
                    stack[-1].append(value)
                wanted = _after_value(stack)
                if word in ("{", "["):
                    stack.append(value)
                    wanted = _Wanted.FIRST_KEY if word == "{" else _Wanted.FIRST_ITEM
            else:
                raise self._unexpected(token, wanted)
        if wanted is not _Wanted.END:
            end = len(self.text.rstrip())
            message = f"expected {wanted}, found the end of the file"
            span, help = Lines(self.text).span(end, end + 1), "check that the file is complete"
            raise self.reading.error(Code.SYNTAX_ERROR, span, message, help=help)
        return top[0]

    def _key(self, token: re.Match[str], members: Object) -> str:
        key = self._string(token)
        if key in members:
            message = f"the key {quoted(key)} is in this object twice"
            help = "remove one: JSON does not say which of them counts"
            raise self.reading.error(Code.AMBIGUOUS_INPUT, self._span(token), message, help=help)
        return key

    def _value(self, token: re.Match[str], wanted: _Wanted) -> Any:
        word = token[0]
        if word in ("{", "["):
            return {} if word == "{" else []
        if word[0] == '"':
            return self._string(token)
        if word in _WORDS:
            return _WORDS[word]
        if _NUMBER.fullmatch(word):
            try:
                return self.reading.numbers[word]
            except ValueError as error:
                raise self.reading.bad_number(word, self._span(token), error) from None
        if word[0] in "+-.0123456789" or word.lower() in ("nan", "inf"):
            message = f"{quoted(word)} is not a number in JSON"
            help = "write a decimal such as `3`, `-0.5` or `1e-9`"
            raise self.reading.error(Code.BAD_NUMBER, self._span(token), message, help=help)
        raise self._unexpected(token, wanted)

    def _string(self, token: re.Match[str]) -> str:
        try:
            return str(json.loads(token[0]))
        except json.JSONDecodeError as error:
            start = token.start() + error.pos
            span = Lines(self.text).span(start, start + 1)
            if error.pos == 0:
                message, help = "this string does not end on its line", 'close it with `"`'
            else:
                message = "a string has a control character, or an escape that JSON lacks"
                help = r"write a backslash as `\\`, and a tab as `\t`"
            raise self.reading.error(Code.SYNTAX_ERROR, span, message, help=help) from None

    def _unexpected(self, token: re.Match[str], wanted: _Wanted) -> InputError:
        word = token[0]
        if word.startswith(("//", "/*", "#")):
            help = "JSON has no comments; put the text under a `description` key"
        elif wanted is _Wanted.END:
            help = "a file holds one object; remove what follows it"
        elif word in _CLOSES and self.text[: token.start()].rstrip().endswith(","):
            help = "remove the comma after the last item"
        elif wanted in (_Wanted.NEXT_ITEM, _Wanted.NEXT_KEY):
            help = "look for a missing comma or bracket before this"
        else:
            help = 'MathOptFormat is JSON, where an object looks like `{"name": "x"}`'
        message = f"expected {wanted}, found {quoted(word)}"
        return self.reading.error(Code.SYNTAX_ERROR, self._span(token), message, help=help)

    def _span(self, token: re.Match[str]) -> Span:
        return Lines(self.text).span(*token.span())


def _after_value(stack: list[Any]) -> _Wanted:
    if len(stack) == 1:
        return _Wanted.END
    return _Wanted.NEXT_KEY if isinstance(stack[-1], dict) else _Wanted.NEXT_ITEM
