"""Seeded certificates for comparing the engines: numbers at machine words' edges, and odd layouts.

`edgy` writes steps that hold with nothing, or next to nothing, to spare, and perhaps one that
misses by as little. Its sums are worked out here, without optform's checker.
"""

import math
import random
import re
from contextlib import suppress

from gmpy2 import mpq

from mutations import (
    ABSURD,
    AT_LEAST,
    AT_MOST,
    CORRUPTIONS,
    EQUAL,
    FORGERIES,
    ONE,
    Case,
    corrupted,
    forged,
    honest,
)
from optform.checker.faults import Fault
from optform.checker.reference import Checker
from optform.ir.certificate import (
    Assumption,
    Claim,
    Combination,
    Cutoff,
    Derivation,
    Incomplete,
    LocalBound,
    Problem,
    Rounding,
    Row,
    Sense,
    Solution,
    Statement,
    Unsplit,
    WeakCombination,
)
from optform.ir.numbers import spelt
from texts import ODD_NUMBERS

EDGES = [
    *(2**bits + step for bits in (31, 32, 62, 63, 64, 126, 127, 128) for step in (-1, 0, 1)),
    *(10**digits + step for digits in (8, 16, 19, 38) for step in (-1, 0)),
    3**40,  # the largest power of three in a word
    3**700 * 7,  # long enough for a common factor to be looked for
    3**600 * 11,
]
HAIRS = [mpq(1, 2**129), mpq(1, 3**90), mpq(1, 2**400), mpq(1, 2**127), mpq(1, 2**64 + 1)]
NAMES = ["global", "7", "0", "-1", "}", "{", "}}", "L", "G", "OBJ", "DER", "lin", "a%", "a}"]
NAMES += ["é", "µ²", "x≤3", "あ", "क", "名", "𝑥"]
COMMENTS = ["%", "% }", "%{ lin 1 0 1 } -1 fake G 1 0 { asm } -1", "% } -1 global", "% ü\xa0"]
WORDS = [
    *ODD_NUMBERS,
    *NAMES,
    *COMMENTS,
    "E",
    "U",
    "asm",
    "rnd",
    "uns",
    "sol",
    "weak",
    "incomplete",
]


class _Edgy:
    """The first two variables are integers. Variable `j` has its bounds in the rows `2j` and `2j + 1`."""

    def __init__(self, rng):
        self.rng, self.steps = rng, []
        self.pool = rng.sample(EDGES, 3)
        self.rows = [
            Row({j: factor}, sense, factor * -sense * abs(self.number()))
            for j in range(4)
            for sense in (AT_LEAST, AT_MOST)
            for factor in [rng.choice([ONE, abs(self.number())])]
        ]
        self.rows += [Row(self.vector(), rng.choice(list(Sense)), self.number()) for _ in range(6)]
        self.first = len(self.rows)
        statements = [Statement(f"c{i}", row) for i, row in enumerate(self.rows)]
        self.problem = Problem(list("wxyz"), frozenset({0, 1}), False, self.vector(), statements, 8)

    def natural(self):
        return self.rng.choice([1, 1, 2, 3, 5, 6, *self.pool])

    def number(self):
        return mpq(self.rng.choice([-1, 1]) * self.natural(), self.natural())

    def vector(self):
        return {j: self.number() for j in self.rng.sample(range(4), self.rng.randint(2, 4))}

    def add(self, row, reason):
        self.steps.append(Derivation(f"d{len(self.rows)}", row, reason))
        self.rows.append(row)
        return len(self.rows) - 1

    def spare(self, false):
        """What a claim leaves to spare."""
        hair = self.rng.choice(HAIRS)
        return -hair if false else self.rng.choice([0, hair])

    def combined(self, sense):
        """Multipliers, and the left and right sides that they give."""
        left, right, multipliers = {}, mpq(0), {}
        short = [i for i, row in enumerate(self.rows) if len(str(row)) < 2500 or i < self.first]
        for index in self.rng.sample(short, self.rng.randint(1, 8)):
            row, factor = self.rows[index], self.number() * (self.rng.random() < 0.95)
            multipliers[index] = factor = abs(factor) * sense * row.sense if row.sense else factor
            right += factor * row.rhs
            for j, value in row.coefficients.items():
                left[j] = left.get(j, 0) + factor * value
        return multipliers, {j: value for j, value in left.items() if value}, right

    def lin(self, sense, false):
        multipliers, left, right = self.combined(sense)
        if false and left and self.rng.random() < 0.3:
            left[self.rng.choice([*left])] *= 1 + self.rng.choice(HAIRS)
        else:
            right -= sense * self.spare(false)
        self.add(Row(left, sense, right), Combination(multipliers))

    def bounded(self, sense, left, right, wanted):
        """The bounds that turn one left side into another, and the right side then."""
        bounds = []
        for j in range(4):
            if gap := wanted.get(j, 0) - left.get(j, 0):
                side = sense if gap > 0 else Sense(-sense)
                row = self.rows[index := 2 * j + (side is AT_MOST)]
                bounds.append((LocalBound(side, j, index, row.rhs / row.coefficients[j]), gap))
                right += gap * bounds[-1][0].value
        return bounds, right

    def weak(self, sense, false):
        multipliers, left, right = self.combined(sense)
        wanted = self.rng.choice([self.vector(), self.problem.objective, {2: self.number()}])
        bounds, right = self.bounded(sense, left, right, wanted)
        local = [bound for bound, _ in bounds if self.rng.random() < 0.5]
        row = Row(wanted, sense, right - sense * self.spare(false))
        self.add(row, WeakCombination(multipliers, local))

    def rnd(self, sense, false):
        """An assumption brings the sum to a hair from an integer."""
        multipliers, left, right = self.combined(sense)
        wanted = {0: mpq(self.natural()), 1: mpq(-self.natural())}
        whole = self.natural() * self.rng.choice([-1, 1])
        beyond = self.rng.choice([0, -1]) if false else 1
        rest = {j: gap for j in range(4) if (gap := wanted.get(j, 0) - left.get(j, 0))}
        side = whole + sense * beyond * self.rng.choice(HAIRS) - right
        multipliers[self.add(Row(rest, sense, side), Assumption())] = ONE
        self.add(Row(wanted, sense, mpq(whole + sense)), Rounding(multipliers))

    def uns(self, sense, false):
        left, cut = {0: mpq(self.natural()), 1: ONE}, mpq(math.floor(self.number()))
        down = self.add(Row(left, AT_MOST, cut), Assumption())
        up = self.add(Row(left, AT_LEAST, cut + 1 + false * self.spare(false)), Assumption())
        branch = self.rng.randrange(len(self.rows))
        self.add(self.rows[branch], Unsplit(branch, down, branch, up))

    def incomplete(self, sense, false):
        multipliers, left, right = self.combined(sense)
        self.add(Row(left, sense, right), Incomplete([*multipliers]))

    def absurd(self, sense, false):
        """An assumption cancels the left side, and leaves a hair on the right, or nothing."""
        multipliers, left, right = self.combined(sense)
        side = right - sense * self.rng.choice(HAIRS) * (not false)
        multipliers[self.add(Row(left, Sense(-sense), side), Assumption())] = -ONE
        row = self.rng.choice([ABSURD, Row(self.vector(), EQUAL, ONE)])
        reason = self.rng.choice([Combination(multipliers), WeakCombination(multipliers, [])])
        source = self.add(row, reason)
        if row is ABSURD:  # which gives any local bound
            bound = LocalBound(AT_LEAST, 0, source, self.number())
            rhs = bound.value + self.rows[2].rhs / self.rows[2].coefficients[1]
            self.add(Row({0: ONE, 1: ONE}, AT_LEAST, rhs), WeakCombination({}, [bound]))


def edgy(seed, false=False, length=10):
    """With `false`, the last step misses by a hair, unless a tighter bound saves it."""
    rng = random.Random(seed)
    maker = _Edgy(rng)
    kinds = [maker.lin, maker.lin, maker.weak, maker.weak, maker.rnd, maker.uns, maker.absurd]
    for count in range(1, length + 1):
        kind = rng.choice(kinds + [maker.incomplete] * (count == 1))
        kind(rng.choice([AT_LEAST, AT_MOST]), false and count == length)
    _, least = maker.bounded(AT_LEAST, {}, mpq(0), maker.problem.objective)
    return Case(maker.problem, Claim(lower=least), [], maker.steps)


def tower(depth, left_open=None):
    """A proof of infeasibility whose steps rest on up to `depth` assumptions, all long before them.

    The split at the level `left_open` names its cases the wrong way round, so one stays assumed.
    """
    rows = [Row({0: mpq(2)}, AT_LEAST, ONE), Row({0: mpq(2)}, AT_MOST, ONE)]
    maker = _Edgy(random.Random(0))
    maker.rows = list(rows)
    add = maker.add
    ups = [add(Row({0: ONE}, AT_LEAST, ONE), Assumption()) for _ in range(depth)]
    downs = [add(Row({0: ONE}, AT_MOST, mpq(0)), Assumption()) for _ in range(depth)]
    leaves = [add(ABSURD, Combination({0: ONE, down: mpq(-2)})) for down in downs]
    last = add(ABSURD, Combination({1: -ONE, ups[0]: mpq(2)}))
    for up in ups[1:]:
        last = add(ABSURD, Combination({last: ONE, 1: -ONE, up: mpq(2)}))
    for level, (up, down, leaf) in enumerate(zip(ups, downs, leaves, strict=True)):
        cases = (down, up) if level == left_open else (up, down)
        last = add(ABSURD, Unsplit(last, cases[0], leaf, cases[1]))
    statements = [Statement(f"c{i}", row) for i, row in enumerate(rows)]
    problem = Problem(["x"], frozenset({0}), False, {}, statements)
    return Case(problem, Claim(infeasible=True), [], maker.steps)


def guessed(seed):
    """Random steps in tiny numbers, where ties, empty rows and absurdities abound.

    Only those that the reference accepts are kept, but for the last, which is left to chance.
    """
    rng = random.Random(seed)

    def number():
        return mpq(rng.randint(-2, 2), rng.choice([1, 1, 1, 2]))

    def row():
        left = {j: value for j in range(2) if rng.random() < 0.6 and (value := number())}
        return Row(left, rng.choice(list(Sense)), number())

    def guess(rows):
        cited = [rng.randrange(len(rows)) for _ in range(4)]
        multipliers = {index: number() for index in cited[: rng.randrange(3)]}
        bounds = [LocalBound(rng.choice([AT_LEAST, AT_MOST]), rng.randrange(2), cited[3], number())]
        weak = WeakCombination(multipliers, bounds[: rng.randrange(2)])
        reasons = [Combination(multipliers), Rounding(multipliers), weak, weak, Unsplit(*cited)]
        return row(), rng.choice(reasons * 4 + [Assumption(), Cutoff()])

    solutions = [Solution("origin", {})] * (rng.random() < 0.5)
    rows = [new for _ in range(4) for new in [row()] if not solutions or new.sense * new.rhs < 0]
    statements = [Statement(f"c{i}", new) for i, new in enumerate([Row({}, EQUAL, mpq(0)), *rows])]
    integers = frozenset(range(rng.randint(1, 2)))
    problem = Problem(["x", "y"], integers, rng.random() < 0.5, row().coefficients, statements)
    checker, steps = Checker(problem), []
    for solution in solutions:
        checker.add_solution(solution.values)
    for _ in range(rng.choice([20, 150])):
        step = Derivation(f"d{len(checker.rows)}", *guess(checker.rows))
        with suppress(Fault):
            checker.derive(step.row, step.reason)
            steps.append(step)
    steps += [Derivation("last", *guess(checker.rows))] * rng.randrange(2)
    claim = rng.choice([checker.proved(), Claim(infeasible=True)])
    return Case(problem, claim, solutions, steps)


def any_case(seed):
    """A certificate of any of the kinds that there are, valid or not."""
    rng = random.Random(seed)
    makers = [
        lambda: honest(seed),
        lambda: guessed(seed),
        lambda: guessed(seed),
        lambda: edgy(seed, false=rng.random() < 0.3),
        lambda: edgy(seed, length=3),
        lambda: forged(rng.choice([*FORGERIES]), seed),
        lambda: corrupted(rng.choice([*CORRUPTIONS]), seed),
        lambda: tower(rng.randint(2, 12), rng.randrange(20)),
    ]
    return rng.choice(makers)()


def _respelt(value, rng):
    factor = rng.choice([1, 2, 3, 10**19])
    fraction = f"{value.numerator * factor}/{value.denominator * factor}"
    return rng.choice([spelt(value), fraction, fraction if value < 0 else f"+0{fraction}"])


def disguised(case, seed):
    """The same proof under odd names, with other spellings, gaps, comments and marks."""
    rng = random.Random(seed)
    head, lines = case.text().split(f"DER {len(case.derivations)}\n")
    gaps = [" "] * 8 + ["\n", "\t", "  ", "\r\n", "\r", *(f" {text}\n" for text in COMMENTS)]
    gaps = rng.choice([gaps, gaps, [" "]])
    words = ["DER", str(len(case.derivations))]
    for line in lines.splitlines():
        _, sense, rhs, *rest = line.split()
        words += [rng.choice(NAMES), sense, _respelt(mpq(rhs), rng)]
        words += [_respelt(mpq(word), rng) if "/" in word else word for word in rest]
        words += ["global"] * (rng.random() < 0.2)
    return head + "".join(word + rng.choice(gaps) for word in words)


def damaged(text, seed):
    """The text's bytes, with a word or a byte of the derivations changed, added or dropped."""
    rng, start = random.Random(seed), text.index("DER")
    if rng.random() < 0.7:
        parts = re.split(r"(\s+)", text[start:])
        place, word = rng.randrange(1, len(parts)), rng.choice(WORDS)
        gaps = ["", "\n", "\xa0", " \u2003", f" {word} "]
        parts[place] = rng.choice(gaps if place % 2 else [word, word, "", str(rng.randrange(20))])
        return (text[:start] + "".join(parts)).encode()
    data = text.encode()
    place = rng.randrange(start, len(data))
    rest = rng.choice([data[place:], data[place + 1 :], data[place + rng.randrange(40) :], b""])
    return data[:place] + rng.randbytes(rng.randrange(3)) + rest
