"""One token as an object, for code that looks at few of them."""

from __future__ import annotations


class Token(str):
    """A token's text, with its kind and its position."""

    __slots__ = ("kind", "start")
    kind: str
    start: int

    def __new__(cls, kind: str, text: str, start: int = 0) -> Token:
        token = super().__new__(cls, text)
        token.kind, token.start = kind, start
        return token

    @property
    def end(self) -> int:
        return self.start + len(self)

    def stripped(self) -> Token:
        """The token without the blanks around it, such as a header's indentation."""
        return Token(self.kind, self.strip(), self.end - len(self.lstrip()))
