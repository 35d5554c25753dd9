"""Slips of the hand, which these formats let through without a word."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from lark import Token

from optform.diagnostics import Code, Fix, Severity, quoted
from optform.formats.parsing import Record, leaves
from optform.ir.model import Model
from optform.linter.registry import ALGEBRAIC, Finding, described, model_rule, record_rule
from optform.linter.source import Source
from optform.linter.terms import terms_of

described(
    Code.UNUSED_VARIABLE,
    Severity.WARNING,
    """A variable is only in Bounds, General or Binary.

    Its name is probably misspelt, and then the variable that was meant lacks its bound or its type.

    ```lp bad
    Maximize
     gain: crates
    Subject To
     room: 2 crates <= 7
    General
     craets
    End
    ```
    ```lp good
    Maximize
     gain: crates
    Subject To
     room: 2 crates <= 7
    General
     crates
    End
    ```
    """,
)


@record_rule(Code.MISSING_OPERATOR, ["pip"])
def product_by_a_blank(source: Source, record: Record) -> Iterator[Finding]:
    """A missing `+` or `-` turns a sum into a product.

    In PIP, `3 x y` is a product. That is reported when a line break splits it, or when it is the
    file's only product without a `*` and does not fit in with the other terms. Write `*` to show
    that it is meant. In LP, a missing operator is an error. In both, `xy` is one name.

    ```pip bad
    Minimize
     cost: 2 x + 3 y
    Subject to
     need: x y >= 4
    End
    ```
    ```pip good
    Minimize
     cost: 2 x + 3 y
    Subject to
     need: x + y >= 4
    End
    ```
    """
    for term in terms_of(record):
        tokens = leaves(term)
        if sum(token.type == "NAME" for token in tokens) < 2:
            continue
        if split := next(((a, b) for a, b in _joints(tokens) if a.line != b.line), None):
            yield _missing_operator(source, *split, "a line break")
        elif len(alike := source.products["*" in tokens[2:]]) < 2:
            alike.append(tokens)


@model_rule(Code.MISSING_OPERATOR, ["pip"])
def lone_product(source: Source, model: Model) -> Iterator[Finding]:
    unstarred = source.products[False]
    if len(unstarred) != 1 or "^" in unstarred[0] or not _joints(unstarred[0]):
        return
    first, second = _joints(unstarred[0])[0]
    bodies = [model.objective, *(row.body for row in model.constraints)]
    nonlinear = Counter(model.variables[j].name for b in bodies for m in b.products for j, _ in m)
    if max(nonlinear[first.value], nonlinear[second.value]) <= 1 or len(source.products[True]) > 1:
        yield _missing_operator(source, first, second, "a blank")


def _joints(tokens: list[Token]) -> list[tuple[Token, Token]]:
    return [(a, b) for a, b in pairwise(tokens) if a.type == b.type == "NAME"]


def _missing_operator(source: Source, first: Token, second: Token, gap: str) -> Finding:
    span = source.span(first, second) if first.line == second.line else source.span(second)
    return Finding(
        span,
        f"only {gap} is between {quoted(first)} and {quoted(second)}, so they are multiplied",
        "put `+` or `-` between them, or `*` if the product is meant",
        fix=Fix.replacing(source.span(second), f"+ {second}", safe=False),
    )


@record_rule(Code.REPEATED_TERM, ALGEBRAIC)
def repeated_term(source: Source, record: Record) -> Iterator[Finding]:
    """A variable is in one sum twice.

    The coefficients are added up, but one of the two names was probably meant to be another. GLPK
    and CBC refuse the file.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     need: 2 x + 3 x >= 6
    End
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     need: 2 x + 3 y >= 6
    End
    ```
    """
    for factors in source.repeats:
        if len(factors) == 1:
            message = (
                f"{quoted(factors[0])} is in this sum already, so its coefficients are added up"
            )
            yield Finding(
                source.span(factors[0]), message, "check the name, or merge the two terms"
            )


@record_rule(Code.REPEATED_LABEL, ALGEBRAIC)
def repeated_label(source: Source, record: Record) -> Iterator[Finding]:
    """Two rows have the same name, or an SIQP file has a section twice.

    It is the mark of a row that was copied and not finished. Duals and reports by name become
    ambiguous, and some solvers refuse the file.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
     need: x - y >= 1
    End
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
     lead: x - y >= 1
    End
    ```
    """
    label = source.tokens[0]
    if record.data in ("row", "objective") and label.type == "LABEL":
        name = label[:-1].rstrip()
        if line := source.earlier_line("labels", name, label):
            message = f"the row on line {line} is named {quoted(name)} too"
            yield Finding(source.span(label), message, "rename one of them")


described(
    Code.REPEATED_BOUND,
    Severity.WARNING,
    """A variable is given the same bound twice.

    The last one counts, even if it is looser. One of the two may be meant for another variable.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
    Bounds
     x <= 3
     x <= 5
    End
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
    Bounds
     x <= 3
     y <= 5
    End
    ```
    """,
)


@record_rule(Code.REPEATED_ENTRY, ALGEBRAIC)
def repeated_entry(source: Source, record: Record) -> Iterator[Finding]:
    """An entry of an SIQP matrix, or a name in a list, comes twice.

    In SIQP the later entry replaces the earlier one. In a list, the second name was probably meant
    to be another.

    ```siqp bad
    2 2 0 0
    u
    5 5
    Q
    0
    c
    2
    0 -1
    0 2
    ```
    ```siqp good
    2 2 0 0
    u
    5 5
    Q
    0
    c
    2
    0 -1
    1 2
    ```
    """
    if record.data == "listed":
        (name,) = source.tokens
        if line := source.earlier_line(source.section, name.value, name):
            message = f"{quoted(name)} is listed on line {line} already"
            yield Finding(source.span(name), message, "check the name, or remove it")


described(
    Code.MISSPELT_KEYWORD,
    Severity.ERROR,
    """A section's keyword is misspelt, or missing.

    Solvers take it for a variable, and what follows for part of the section before.

    ```lp bad
    Maximize
     gain: x
    Subject To
     room: 2 x <= 7
    Bonds
     x <= 2
    End
    ```
    ```lp good
    Maximize
     gain: x
    Subject To
     room: 2 x <= 7
    Bounds
     x <= 2
    End
    ```
    """,
)


@model_rule(Code.MISSPELT_KEYWORD, ["mps"])
def missing_rhs_header(source: Source, model: Model) -> Iterator[Finding]:
    """Without their header, the right sides read well as one more column."""
    last = model.variables[-1] if model.variables else None
    if last and last.name.upper().rstrip("0123456789") == "RHS":
        bounded = last.lower_line or last.upper_line
        if not bounded and all(header.type != "RHS" for header in source.headers):
            message = f"{quoted(last.name)} is read as a column, so every right side is 0"
            help = "add a line `RHS` before this one"
            yield Finding(source.name_span(last.name), message, help, explains=model.row_keys())


described(
    Code.TEXT_AFTER_END,
    Severity.WARNING,
    """There is text after `End` or `ENDATA`.

    It is not part of the model. A row that was added at the bottom of the file has no effect.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
    End
     lead: x - y >= 1
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
     lead: x - y >= 1
    End
    ```
    """,
)
described(
    Code.MISSING_END,
    Severity.WARNING,
    """The file has no `End` or `ENDATA`.

    It may have been cut short, and HiGHS refuses it. In MPS this is an error.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     need: x + y >= 2
    End
    ```
    """,
)
described(
    Code.PASTED_CHARACTER,
    Severity.ERROR,
    """A typographic sign, such as `−` or `≤`, was pasted in.

    It looks right, but solvers refuse it or take it for part of a name.

    ```lp bad
    Minimize
     cost: x + y
    Subject To
     lead: x − y ≥ 1
    End
    ```
    ```lp good
    Minimize
     cost: x + y
    Subject To
     lead: x - y >= 1
    End
    ```
    """,
)
described(
    Code.DECIMAL_COMMA,
    Severity.ERROR,
    """A number has a comma.

    Solvers read `2,5 x` as 2 times a variable named `,5`, or refuse it. `--fix` leaves `1,000`
    alone, which could be one or a thousand.

    ```lp bad
    Minimize
     cost: 2,5 x + y
    Subject To
     need: x + y >= 2
    End
    ```
    ```lp good
    Minimize
     cost: 2.5 x + y
    Subject To
     need: x + y >= 2
    End
    ```
    """,
)
described(
    Code.EXTRA_OBJECTIVE,
    Severity.WARNING,
    """An MPS file has more than one `N` row.

    The first is the objective, and the others are dropped with all their entries.

    ```mps bad
    ROWS
     N cost
     N need
    COLUMNS
     hay cost 1 need 2
    ENDATA
    ```
    ```mps good
    ROWS
     N cost
     G need
    COLUMNS
     hay cost 1 need 2
    ENDATA
    ```
    """,
)
