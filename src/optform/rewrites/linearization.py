"""An exact MILP for a model with products of bounded integers, or with logic on bounded variables.

`verify --model` repeats this and trusts it. A stored certificate names the variables and rows made
here, so what comes out for a given model must never change.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from optform.analysis.activity import activity, reach, running_products
from optform.analysis.features import ANY_MILP, LOGIC, POLYNOMIALS, features_of
from optform.diagnostics import Code, InputError, cannot_run, counted, quoted
from optform.ir.model import Constraint, Model, SosSet, Variable, duplicate
from optform.ir.numbers import ONE, ZERO, ceil, floor
from optform.ir.polynomial import Monomial, Polynomial, Term, degree_of
from optform.plain_text import monomial_text
from optform.rewrites.draft import Draft
from optform.rewrites.factors import fixed_values, whole_variables
from optform.rewrites.implied import implied_box
from optform.rewrites.inverse import added_rows, rows_from
from optform.rewrites.rewrite import Rewrite, Step
from optform.writing.names import Namer

MOST_SIZE = 20_000_000
"""The most that may be added, in nonzeros, counting one for each 64 bits of a number."""

Linear = dict[int, mpq]


class Bounded(NamedTuple):
    """A linear expression, and the least and the greatest value that it takes."""

    terms: Linear
    lower: mpq
    upper: mpq


def needs_linearization(model: Model) -> bool:
    """Whether the model has anything that a MILP does not."""
    return not model.wider.is_empty() or any(features_of(model, POLYNOMIALS | LOGIC))


class Linearization:
    """The rewrite. Once it has been applied, `bits` has each factor's, lowest first."""

    def __init__(self) -> None:
        self.bits: list[list[int]] = []
        self.rewrite = Rewrite(self._apply, POLYNOMIALS | LOGIC, ANY_MILP)

    def _apply(self, draft: Draft) -> Step | None:
        """Replace products, indicators, SOS sets and semi-continuity by new variables and rows."""
        model = draft.model
        if not any(features_of(model, POLYNOMIALS | LOGIC)):
            return None
        variables, rows = len(model.variables), len(model.constraints)
        kept = [i for i, row in enumerate(model.constraints) if not row.indicator]
        self.bits = _Linearizer(draft).run()
        inverse = rows_from(kept).then(added_rows(len(kept), len(model.constraints)))
        added = counted(len(model.variables) - variables, "variable")
        action = (
            f"linearized, with {added} and {counted(len(model.constraints) - rows, 'row')} more"
        )
        return Step(action=action, inverse=inverse)


class _Linearizer:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.model = draft.model
        self.original = duplicate(self.model)
        self.names = self.model.names
        self.box = implied_box(self.model)
        self.namer = Namer(self.names)
        self.size = 0
        self._bits: dict[int, Linear] = {}
        self._products: dict[tuple[int, int], int] = {}  # (a product so far, a factor) to the next
        self._values: list[Bounded] = []
        self._rounded: set[int] = set()  # the factors that are known to be whole

    def run(self) -> list[list[int]]:
        model, count = self.model, len(self.model.variables)
        rows, sets, model.sos_sets = model.constraints.copy(), model.sos_sets, []
        model.objective = self._linear(model.objective, "the objective", 0)
        for index, row in enumerate(rows):
            least, most = activity(row.body, self.box) if row.indicator else (None, None)
            row.body = self._linear(row.body, self.draft.row(index), row.line)
            if row.indicator:
                self._indicator(row, self.draft.row(index), least, most)
        model.constraints = [row for row in model.constraints if not row.indicator]
        for j in range(count):
            if model.variables[j].semicontinuous:
                self._semicontinuous(j)
        for sos in sets:
            self._sos(sos)
        return [list(bits) for bits in self._bits.values() if bits]

    @cached_property
    def _fixed(self) -> dict[int, mpq]:
        return fixed_values(self.original)

    @cached_property
    def _whole(self) -> set[int]:
        return whole_variables(self.original)

    def _linear(self, body: Polynomial, where: str, line: int) -> Polynomial:
        if not body.products:
            return body
        total = dict(body.linear)
        for monomial, coefficient in body.products.items():
            term = f"{quoted(monomial_text(monomial, self.names))} in {where}"
            if not self._is_as_declared(monomial):
                monomial, coefficient = self._without_fixed(monomial, coefficient)
                if not coefficient or degree_of(monomial) == 1:
                    _add(total, coefficient, {monomial[0][0]: ONE})
                    continue
                self._require_whole(monomial, term, line)
            _add(total, coefficient, self._product(self._factors(monomial, term, line)).terms)
        return Polynomial({j: value for j, value in total.items() if value})

    def _is_as_declared(self, monomial: Monomial) -> bool:
        """Whether the factors' bounds and types will do, whatever else is known of them."""
        variables = self.model.variables
        continuous = sum(power for j, power in monomial if not variables[j].integer)
        return continuous <= 1 and not any(None in self.box[j] for j, _ in monomial)

    def _without_fixed(self, monomial: Monomial, coefficient: mpq) -> Term:
        """Fixed factors go into the coefficient. If all are fixed, one stays, so it is no constant."""
        rest = tuple(factor for factor in monomial if factor[0] not in self._fixed)
        rest = rest or ((monomial[0][0], 1),)
        for j, power in monomial:
            if j in self._fixed:
                coefficient *= self._fixed[j] ** (power - (j == rest[0][0]))
        return rest, coefficient

    def _require_whole(self, monomial: Monomial, term: str, line: int) -> None:
        """All factors but one must be integers, and are given bounds that are."""
        if sum(power for j, power in monomial if j not in self._whole) > 1:
            message = f"cannot linearize: {term} has more than one continuous factor"
            help = "a product may have one; declare the others as integers if they are"
            raise self.draft.refusal(message, help, line)
        for j in self._whole.intersection(j for j, _ in monomial):
            _, lower, upper = self._bounded(j, term, line)
            self.box[j] = ceil(lower), floor(upper)
            self._rounded.add(j)

    def _factors(self, monomial: Monomial, term: str, line: int) -> list[int]:
        """The factors, the one that needs no binary expansion first: the continuous, or the widest."""
        variables = self.model.variables
        width = {j: self._bounded(j, term, line) for j, _ in monomial}
        # Only its own bounds make x² into x: an implied one may rest on this very square.
        factors = [
            j
            for j, power in monomial
            for _ in range(1 if reach(variables[j]) == (ZERO, ONE) else power)
        ]
        return sorted(
            factors,
            key=lambda j: (
                variables[j].integer,
                not variables[j].integer and j in self._rounded,
                width[j].lower - width[j].upper,
                j,
            ),
        )

    def _product(self, factors: list[int]) -> Bounded:
        """Multiply factor by factor, sharing the products that start alike."""
        so_far = -1
        for j, (lower, upper) in zip(factors, running_products(factors, self.box), strict=True):
            if (so_far, j) not in self._products:
                if so_far < 0:
                    value = self._bounded(j, "", 0)
                else:
                    assert lower is not None and upper is not None
                    value = Bounded(self._times(self._values[so_far], j), lower, upper)
                self._products[so_far, j] = len(self._values)
                self._values.append(value)
            so_far = self._products[so_far, j]
        return self._values[so_far]

    def _times(self, value: Bounded, j: int) -> Linear:
        """`value * x`, where x is its lower bound plus a sum of weighted bits."""
        total: Linear = {}
        _add(total, self._bounded(j, "", 0).lower, value.terms)
        for bit, weight in self._expansion(j).items():
            total[self._switched(value, bit)] = weight
        return {k: coefficient for k, coefficient in total.items() if coefficient}

    def _expansion(self, j: int) -> Linear:
        if j not in self._bits:
            _, lower, upper = self._bounded(j, "", 0)
            if (lower, upper) == (ZERO, ONE) and self.model.variables[j].binary:
                self._bits[j] = {j: ONE}
            else:
                count = max(upper - lower, ZERO).numerator.bit_length()
                bits = {self._binary(f"{self.names[j]}_bit{k}"): mpq(2) ** k for k in range(count)}
                terms = {j: ONE, **{bit: -weight for bit, weight in bits.items()}}
                self._row(f"{self.names[j]}_bits", terms, lower, lower)
                self._bits[j] = bits
        return self._bits[j]

    def _switched(self, value: Bounded, bit: int) -> int:
        """A variable that equals `value` when the bit is 1, and 0 when it is 0."""
        terms, lower, upper = value
        product = self._variable(
            f"product{len(self.model.variables)}", min(lower, ZERO), max(upper, ZERO)
        )
        name = self.model.variables[product].name
        self._confine(name, product, [bit], lower, upper)
        for ending, end in (("min", upper), ("max", lower)):
            gap = {product: ONE, bit: -end}
            _add(gap, -ONE, terms)
            self._row(f"{name}_{ending}", gap, *((-end, None) if ending == "min" else (None, -end)))
        return product

    def _confine(self, name: str, j: int, switches: list[int], lower: mpq, upper: mpq) -> None:
        """Hold a variable at 0 when its switches are off, and between two ends when one is on."""
        variable = self.model.variables[j]
        for ending, end, own in (
            ("lower", lower, variable.lower),
            ("upper", upper, variable.upper),
        ):
            if end or own != 0:
                terms = {j: ONE, **dict.fromkeys(switches, -end)}
                sides = (ZERO, None) if ending == "lower" else (None, ZERO)
                self._row(f"{name}_{ending}", terms, *sides)

    def _indicator(self, row: Constraint, where: str, least: mpq | None, most: mpq | None) -> None:
        assert row.indicator
        j, on = row.indicator
        lower, upper = reach(switch := self.model.variables[j])
        if not switch.integer or lower is None or upper is None or lower < 0 or upper > 1:
            message = f"the indicator {quoted(self.names[j])} is not a binary variable"
            raise self.draft.refusal(message, "declare it binary", row.line)
        for is_upper, side, extreme in ((False, row.lower, least), (True, row.upper, most)):
            if side is None:
                continue
            if extreme is None:
                raise self._unbounded(
                    f"the indicator constraint {where} has an unbounded left side", row.line
                )
            # The side is `side` when the condition holds, and `extreme`, which is no limit, if not.
            terms, slack = dict(row.body.linear), extreme - side
            _add(terms, slack if on else -slack, {j: ONE})
            moved = extreme if on else side
            sides = (None, moved) if is_upper else (moved, None)
            self._row(f"{row.name or 'indicator'}_on", terms, *sides)

    def _semicontinuous(self, j: int) -> None:
        variable = self.model.variables[j]
        _, least, most = self._bounded(j, f"the semi-continuous {quoted(variable.name)}", 0)
        lower = least if variable.lower is None else variable.lower
        upper = most if variable.upper is None else variable.upper
        (variable.lower, variable.upper), variable.semicontinuous = variable.hull, False
        self._confine(f"{variable.name}_on", j, [self._binary(f"{variable.name}_on")], lower, upper)

    def _sos(self, sos: SosSet) -> None:
        name, members = sos.name or "sos", sos.members
        if len(members) <= sos.kind:
            return
        switches = [self._binary(f"{name}_{k}") for k in range(len(members) - sos.kind + 1)]
        self._row(f"{name}_one", dict.fromkeys(switches, ONE), None, ONE)
        for place, j in enumerate(members):
            _, lower, upper = self._bounded(j, f"the SOS set {quoted(name)}", sos.line)
            own = switches[max(0, place - sos.kind + 1) : place + 1]
            self._confine(f"{name}_{self.names[j]}", j, own, lower, upper)

    def _bounded(self, j: int, what: str, line: int) -> Bounded:
        lower, upper = self.box[j]
        if lower is None or upper is None:
            side = "lower" if lower is None else "upper"
            raise self._unbounded(
                f"{quoted(self.names[j])} has no {side} bound, which {what} needs", line
            )
        return Bounded({j: ONE}, lower, upper)

    def _unbounded(self, message: str, line: int) -> InputError:
        return self.draft.refusal(f"cannot linearize: {message}", "give finite bounds", line)

    def _binary(self, name: str) -> int:
        return self._variable(name, ZERO, ONE, integer=True)

    def _variable(self, name: str, lower: mpq, upper: mpq, integer: bool = False) -> int:
        self.model.variables.append(Variable(self.namer.fresh(name), lower, upper, integer))
        return len(self.model.variables) - 1

    def _row(self, name: str, terms: Linear, lower: mpq | None, upper: mpq | None) -> None:
        self.size += 10 + sum(1 + value.numerator.bit_length() // 64 for value in terms.values())
        if self.size > MOST_SIZE:
            message = f"the linearization would have more than {MOST_SIZE:,} nonzeros"
            raise cannot_run(Code.LIMIT_EXCEEDED, message, self.draft.path, "tighten the bounds")
        self.draft.add_row(name, terms, lower, upper)


def _add(total: Linear, factor: mpq, terms: Linear) -> None:
    for j, value in terms.items():
        total[j] = total.get(j, ZERO) + factor * value
