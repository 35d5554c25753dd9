"""The C for a pattern matches as `re` does, also for patterns that no grammar has yet."""

import ctypes
import random
import re
import shutil
import subprocess

import pytest

from generator.parsers import GrammarError, generated_c
from generator.patterns import Matchers, leading, parts_of

LETTERS = "ab \n"


def pattern(dice, depth=3):
    def group():
        return "|".join(pattern(dice, depth - 1) for _ in range(dice.choice([1, 1, 2, 3])))

    def part():
        single = dice.choice(["a", "b", " ", "[ab]", "[^a]", r"\s", ".", "(?i:A)"])
        if depth and dice.random() < 0.4:
            form = dice.choice(["(?:{})", "(?:{})?", "(?:{}){{1,2}}", "(?>{})", "(?={})", "(?!{})"])
            return dice.choice([form, f"(?>(?:{single}(?:{{}}))*)"]).format(group())
        repeated = single + dice.choice(["", "", "*", "+", "?", "*+", "++", "{1,2}", "{2}"])
        return dice.choice([repeated] * 6 + ["(?m:^)", r"\Z", "(?<=a)", "(?<!ab)"])

    return "".join(part() for _ in range(dice.randrange(1, 4)))


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler on PATH")
def test_random_patterns_match_as_in_python(tmp_path):
    dice, matchers = random.Random(1), Matchers()
    patterns = [pattern(dice) for _ in range(150)]
    names = [matchers.function(parts_of(text)) for text in patterns]
    lines = ["#define NULL 0", "typedef const unsigned char *Place;"]
    for ranges, number in matchers.sets.items():
        inside = (c > 0 and any(low <= c < high for low, high in ranges) for c in range(128))
        lines.append(f"const char SET_{number}[] = {{{','.join(str(int(i)) for i in inside)}}};")
    for body, name in matchers.functions.items():
        lines.append(f"Place {name}(Place s, Place p) {{ Place q, r; {body} }}")
    (tmp_path / "m.c").write_text("\n".join(lines))
    subprocess.run(["cc", "-shared", "-fPIC", "m.c", "-o", "m.so"], cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "m.so"))
    for text, name in zip(patterns, names, strict=True):
        function = getattr(library, name)
        function.argtypes, function.restype = [ctypes.c_void_p] * 2, ctypes.c_void_p
        for _ in range(150):
            subject = "".join(dice.choices(LETTERS, k=dice.randrange(9)))
            start = ctypes.addressof(kept := ctypes.create_string_buffer(subject.encode()))
            position = dice.randrange(len(kept))
            found, end = (
                re.compile(text).match(subject, position),
                function(start, start + position),
            )
            assert (found and found.end()) == (end and end - start), (text, subject, position)
            if found:
                check_leading(text, subject, position)


def check_leading(text, subject, position):
    """The lexer skips a terminal on the word of `leading`, so that must never rule a match out."""
    for skipped in ("", " "):
        sets, empty = leading(parts_of(text), skipped, subject[position - 1 : position] in "\n")
        first = subject[position:].lstrip(skipped)[:1]
        assert empty or any(low <= ord(first) < high for ranges in sets for low, high in ranges)


@pytest.mark.parametrize(
    ("text", "advice"), [("(?:ab)*+c", "3.11.5"), ("(?:ab)*c", "atomic"), ("a*?b", "cannot have")]
)
def test_a_pattern_that_could_go_wrong_is_refused(text, advice):
    with pytest.raises(ValueError, match=advice):
        Matchers().function(parts_of(text))


def test_a_terminal_that_cannot_be_compiled_is_named(tmp_path):
    (tmp_path / "odd.lark").write_text("?start : WORD\nWORD: /a+\\b/\n")
    with pytest.raises(GrammarError, match=r"odd\.lark, WORD"):
        generated_c(str(tmp_path))
