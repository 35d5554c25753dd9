"""Change a file as people type it. These work on the text, and share nothing with optform's parser."""

from __future__ import annotations

import re
from random import Random

_LISTS = r"(?:generals?|gen|integers|binary|binaries|bin)"
_SECTION = r"(?:\n[ \t\\].*)*\n"

# A pattern, and what may stand in its place. It is changed once, or everywhere.
LP = [
    (r"(?m)^\\.*\n", [""]),
    (r"(?im)^(m(?:in|ax))\w*", [r"\1", r"\1imum", r"\1imise", r" \1imize"]),
    (
        r"(?im)^(?:subject to|st) *$",
        ["st", "s.t.", "ST.", "such that", "subject  to", "Subject To:"],
    ),
    (r"(?im)^bounds *$", ["bound", "BOUNDS", " Bounds"]),
    (r"(?im)^(?:generals?|gen) *$", ["general", "Integers", "gen", "int", " Generals"]),
    (r"(?im)^(?:binar\w+|bin) *$", ["binary", "BIN", "Binaries"]),
    (r"(?im)^semi\S* *$", ["Semis", "semi", "semi-continuous"]),
    (rf"(?im)^(m(?:in|ax)\w*|subject to|bounds|{_LISTS}) *\n +", [r"\1 "]),
    (r"(?im)^end *\n", ["", "END\n", "end", " End\n", "End\nbye\n", "End\n\\ bye\n"]),
    (r" <= ", [" < ", " =< ", "<=", " <=", "<= ", "  <=  ", "\n <= "]),
    (r" >= ", [" > ", " => ", ">=", " >=", " >=\n "]),
    (r" = ", [" == ", "="]),
    (r"(?<=\S) ([+-]) (?=\S)", [r"\1", r" \1", r"\1 ", r"\n \1 ", r"\t\1\t"]),
    (r"(?<=\w) - (?=[0-9])", [" + -", " + - "]),
    (r"([+-] ?[0-9.]+) (?=[A-Za-z])", [r"\1", r"\1 * ", r"\1  "]),
    (r"(?<=[^\s\\]): +", [":", " : ", ":\n ", ":\t\t"]),
    (r"(?m)^ [^\s:]+: (?!.*::)", [" ", " 1st: ", " größe: ", " a-b: ", " same: "]),
    (r"(?<=[ +-])0\.(?=[0-9])", ["."]),
    (r"(?<= )([0-9]+)(?= [A-Za-z])", [r"\1.", r"\1.0", r"\1e0", r"0\1"]),
    (r"= -(?=[0-9])", ["= - ", "=-"]),
    (r"(?m)^( [^\s:]+: .*[<>=] *-?[0-9.]+) *$", [r"\1 \\ why", r"\1  ", r"\1\n", r"\1\n\\ größe"]),
    (r"(?m)^( [^\s:]+: .*[<>=] *-?[0-9.]+) *\n(?= [^\s:]+:)", [r"\1"]),
    (r"(?m)^( [^\s:]+: [^\[\n]*\w)(?= [<>]= )", [r"\1 + 2", r"\1 + 0"]),
    (
        r"(?im)^ (\S+) free *$",
        [r" -inf <= \1 <= inf", r" -infinity <= \1 <= +infinity", r" \1 >= -Inf"],
    ),
    (r"(?im)^ (\S+) free *$", [r" \1 FREE", r" \1 >= -1e30", r" \1 <= 9\n \1 free"]),
    (r"(?m)^ ([^\s:]+) >= (\S+)$", [r" \2 <= \1", r" \2 <= \1 <= inf", r" \2 <= \1 <= 1e30"]),
    (
        r"(?m)^ (\S+) <= (\S+) <= (\S+)$",
        [r" \3 >= \2 >= \1", r" \2 >= \1\n \2 <= \3", r" \2 >= \1 \2 <= \3"],
    ),
    (rf"(?i)\n(bounds *{_SECTION})({_LISTS} *{_SECTION})", [r"\n\2\1"]),
    (r" \^ ?2", ["^2", " ^ 2"]),
    (r" \* ", ["*"]),
    (r"(?m)(?<=[^\s/]) ([+-])(?=[^\n]*;$)", [r"\1", r" \1 ", r"\n\1", r" /* why */ \1"]),
    (r"(?m);$", [" ;", "; // why", ";\n"]),
    (r"\[ (.*) \]", [r"[\1]"]),
    (r"(?m)^ +", ["", "\t", "    "]),
    (r"\n", ["\r\n", "\n\n", " \n"]),
    (r"\A", ["\ufeff", "\\ Müller's model\n", "\n"]),
]
MPS = [
    (r"(?m)^\*.*\n", [""]),
    (r"(?m)^NAME.*\n", ["", "NAME\n", "NAME my model\n"]),
    (
        r"(?m)^(ROWS|COLUMNS|RHS|BOUNDS|ENDATA)$",
        [lambda m: m[0].lower(), r" \1", r"\n\1", r"* é\n\1"],
    ),
    (r"(?m)^ [NLGE] | (?:UP|LO|FR|BV) ", [lambda m: m[0].lower()]),
    (
        r"(?m)^ .*",
        [lambda m: " " + " ".join(m[0].split()), lambda m: "    " + "  ".join(m[0].split())],
    ),
    (
        r"(?m)^ .*",
        [lambda m: " " + "\t".join(m[0].split()), lambda m: "\t" + "\t".join(m[0].split())],
    ),
    (r"OBJSENSE\s+(MAX|MIN)\b", [r"OBJSENSE \1", r"OBJSENSE\n    \1", r"OBJSENSE\n    \1IMIZE"]),
    (
        r"(?m)^ROWS\n N +(\S+)",
        [r"OBJNAME\n    \1\n\g<0>", r"OBJNAME\n    \1\nROWS\n N  spare\n N  \1"],
    ),
    (r"(?m)^ROWS\n N +(\S+) *$", [r"\g<0>\n N  spare"]),
    (r"(?m)^RHS\n(?=[A-Z])", [""]),
    (r"(?m)^(    (\S+) +\S+ +\S+ *\n)    \2(?= )", [lambda m: m[1] + " " * (4 + len(m[2]))]),
    (r"(?m)^    (?:RHS\w*|rhs) (?= )", [lambda m: " " * len(m[0])]),
    (r"(?m)^(?:    (?:RHS\w*|rhs)| UP) .*\n", [r"\g<0>\g<0>"]),
    (r"(?m)^ FR (\S+ +)(\S+) *$", [r" MI \1\2", lambda m: f" LO {m[1]}{m[2]:8}  -1e30"]),
    (r"(?m)^ MI (\S+ +)(\S+) *$", [lambda m: f" LO {m[1]}{m[2]:8}  -inf"]),
    (r"(?m)^( UP .* )([0-9]+)$", [r"\1\2.", r"\1+\2", r"\1\2D0", r"\1\2 $ why"]),
    (r"(?m)^QUADOBJ$", ["QSECTION"]),
    (r"(?m)^(RANGES(?:\n .*)*\n)(BOUNDS(?:\n[ *].*)*\n)", [r"\2\1"]),
    (r"\n", ["\r\n", " \n"]),
    (r"\n\Z", ["", "\nbye\n"]),
    (r"\A", ["\ufeff", "* Müller's model\n"]),
]


def respelt(text: str, suffix: str, random: Random) -> str:
    """The text with one to three kinds of change."""
    changes = LP if suffix == ".lp" else MPS
    for _ in range(random.choice([1, 1, 2, 3])):
        fitting = [(p, choices) for p, choices in changes if re.search(p, text)]
        pattern, choices = random.choice(fitting)
        new = random.choice(choices)
        if random.random() < 0.5:
            text = re.sub(pattern, new, text)
        else:
            found = random.choice(list(re.finditer(pattern, text)))
            text = (
                text[: found.start()]
                + (new(found) if callable(new) else found.expand(new))
                + text[found.end() :]
            )
    return text
