"""The values of ordinary decimals, straight from the text. Most recur, and are made once."""

from __future__ import annotations

from gmpy2 import mpq, mpz

from optform.ir.numbers import ZERO

_TENS = [mpz(10) ** power for power in range(28)]


class Decimals:
    """Takes up to 18 digits, for a value that is 0 or lies between 1e-8 and 1e18 in size.

    No solver disputes such a number, and its digits fit a machine's integer.
    """

    def __init__(self, text_length: int) -> None:
        self._size = min(text_length // 16, 20_000) * 2 + 1
        self._values = [ZERO] * self._size
        self._keys = [(0, 0)] * self._size

    def value(self, text: str, start: int, end: int, negative: bool) -> mpq | None:
        """The number at this place, negated if asked; `None` if it is not an ordinary one."""
        if text[start] in "+-":
            negative, start = negative != (text[start] == "-"), start + 1
        whole = digits = places = 0
        first, point = start, -1
        while start < end and digits < 19:
            if "0" <= text[start] <= "9":
                digits += whole > 0 or text[start] != "0"
                whole = whole * 10 + (ord(text[start]) - 48) if digits < 19 else 0
            elif text[start] == "." and point < 0:
                point = start
            else:
                break
            start += 1
        if digits > 18 or not (point >= 0) < start - first < 40:
            return None
        places = (start - point - 1 if point >= 0 else 0) - self._exponent(text, start, end)
        if not -8 < digits - places <= 18:
            return None
        return self._cached(-whole if negative else whole, places) if whole else ZERO

    def _exponent(self, text: str, start: int, end: int) -> int:
        """What follows the digits. Anything but a short exponent gives one that is out of range."""
        if start == end:
            return 0
        if text[start] not in "eE" or not 1 < end - start < 6:
            return 999
        exponent, first = 0, start + 1 + (text[start + 1] in "+-")
        for place in range(first, end):
            if not "0" <= text[place] <= "9":
                return 999
            exponent = exponent * 10 + ord(text[place]) - 48
        return 999 if first == end else -exponent if text[start + 1] == "-" else exponent

    def _cached(self, whole: int, places: int) -> mpq:
        slot = (whole % self._size * 31 + places) % self._size
        known_whole, known_places = self._keys[slot]
        if known_whole != whole or known_places != places:
            value = mpq(whole, _TENS[places]) if places > 0 else mpq(whole * _TENS[-places])
            self._keys[slot], self._values[slot] = (whole, places), value
        return self._values[slot]
