"""For a consumer of cones alone: state convex rows and objectives as cones, with rational numbers."""

from __future__ import annotations

from gmpy2 import mpq

from optform.algebra.graph import Graph, Parts, Sum
from optform.algebra.ranges import rational_root
from optform.analysis.activity import is_never_negative
from optform.analysis.convexity import negative_direction, squares_of
from optform.analysis.features import ANY_MILP, CONES, EXPRESSIONS, QUADRATICS, Feature
from optform.analysis.quadratic_shapes import UnderProduct, under_product
from optform.diagnostics import InputError, counted, listed, quoted
from optform.ir.cone import Cone, ConeKind, Entry
from optform.ir.expression import Expression, Node, Operator
from optform.ir.model import Constraint
from optform.ir.numbers import ONE, ZERO, is_integer
from optform.ir.polynomial import Polynomial, product_of
from optform.ir.wider import Formula
from optform.rewrites.draft import Draft
from optform.rewrites.inverse import added_rows, rows_from
from optform.rewrites.rewrite import Step, rewrite

_ONE, _HALF = Entry(Polynomial(), ONE), mpq(1, 2)
_NORMS = {
    Operator.ABS: ConeKind.SECOND_ORDER,
    Operator.NORM2: ConeKind.SECOND_ORDER,
    Operator.NORM1: ConeKind.ONE_NORM,
    Operator.NORM_INF: ConeKind.INFINITY_NORM,
}


@rewrite(removes=QUADRATICS | EXPRESSIONS, adds=ANY_MILP | CONES)
def rows_to_cones(draft: Draft) -> Step | None:
    """A function that is pressed against a side needs only a variable that is beyond it."""
    model, wider = draft.model, draft.model.wider
    if draft.holds(Feature.QUADRATIC_ROWS) or not draft.holds(Feature.QUADRATIC_CONES):
        return None
    if model.degree > 2 or not (model.degree == 2 or wider.formulas or wider.objective_expression):
        return None
    keys, count = [*model.row_keys(), *model.wider_keys()[0]], len(model.variables)
    every: list[Constraint | Formula] = [*model.constraints, *wider.formulas]
    rows = zip(keys, every, strict=True)
    found = [(quoted(k), r) for k, r in rows if r.body.products or not isinstance(r, Constraint)]
    kept = [i for i, row in enumerate(model.constraints) if not row.body.products]
    model.constraints, wider.formulas = [model.constraints[i] for i in kept], []
    form, stated = _ConicForm(draft), [key for key, _ in found]
    for key, row in found:
        form.place = key, row.name, row.line
        if (row.lower is None) == (row.upper is None) or (
            isinstance(row, Constraint) and row.indicator
        ):
            raise form.refusal("it must have one side, and no condition")
        upright = row if row.lower is None else row.scaled(-ONE)
        assert upright.upper is not None
        form.add_at_most_zero(Parts.of_row(upright)._replace(constant=-upright.upper))
    if model.objective.products or wider.objective_expression:
        form.place = "the objective", "objective", 0
        form.restate_objective()
        stated.append("the objective")
    action = f"stated {listed(stated, most=3)} by cones"
    if added := len(model.variables) - count:
        action += f", with {counted(added, 'variable')} more"
    inverse = rows_from(kept).then(added_rows(len(kept), len(model.constraints)))
    return Step(f"has nothing nonlinear but cones, unlike {stated[0]}", action, 0, inverse)


class _ConicForm:
    """`place` has how a message calls the row at hand, its name and its line."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._model, self._graph = draft, draft.model, Graph()
        self.place = "", "", 0

    def refusal(self, cause: str) -> InputError:
        message = (
            f"{self._draft.capacity.title} has only cones, and {self.place[0]} is not plainly one"
        )
        return self._draft.refusal(message, "write NL or MathOptFormat", self.place[2], cause)

    def restate_objective(self) -> None:
        model, sign = self._model, -ONE if self._model.maximize else ONE
        expression, bound = model.wider.objective_expression, self._variable()
        body = Polynomial(
            {bound: -ONE}, Polynomial({}, model.objective.products).scaled(sign).products
        )
        model.objective = Polynomial(model.objective.linear | {bound: sign})
        model.wider.objective_expression = None
        self.add_at_most_zero(Parts(body, ZERO, expression and expression.scaled(sign)))

    def add_at_most_zero(self, parts: Parts) -> None:
        """Each term of the expression is replaced by a variable above it, but the last by the room left."""
        body, constant, expression = parts
        terms = expression.terms() if expression else []
        for number, (factor, place) in enumerate(terms, 1):
            assert expression
            if number == len(terms) and not body.products:
                self._add_term(expression, place, factor, Entry(body, constant).scaled(-ONE))
                return
            body = Polynomial(body.linear | {(j := self._variable()): ONE}, body.products)
            self._add_term(expression, place, factor, Entry.of_variable(j))
        row = Constraint("", body, None, -constant)
        if body.degree > 2 or not (shape := under_product(row, self._model.variables)):
            raise self.refusal("its quadratic terms are not convex")
        self._add_squares(shape)

    def _add_term(self, expression: Expression, place: int, factor: mpq, room: Entry) -> None:
        """factor · node ≤ room."""
        node = expression.nodes[place]
        operands = [self._polynomial(expression, operand) for operand in node.operands]
        if not factor or any(part.expression for part in operands):
            raise self.refusal(f"it has `{node.operator}` of more than a polynomial")
        limit, first = room.scaled(1 / factor), operands[0]
        if node.operator is Operator.SQRT and factor > 0 and first.body.degree == 2:
            self._add_root_of_squares(first, limit)
            return
        entries = [Entry(body, constant) for body, constant, _ in operands]
        is_affine = not any(entry.body.products for entry in entries)
        if is_affine and node.operator is (Operator.MAX if factor > 0 else Operator.MIN):
            for entry in entries:
                self._add_nonnegative(room.plus(entry.scaled(-factor)))
            return
        if is_affine and factor > 0 and self._add_convex_power(node, entries, limit):
            return
        found = _cone_of(node, entries, limit, factor > 0)
        if found is None or not is_affine:
            raise self.refusal(
                f"no cone is known for `{node.operator}` on that side, with that argument"
            )
        kind, entries, *weights = found
        if kind is ConeKind.POWER:  # it bounds a size, and the limit may be far below 0
            entries[-1] = Entry.of_variable(self._variable())
            self._add_nonnegative(entries[-1].plus(limit.scaled(-ONE)))
        self._add_cone(kind, entries, *weights)

    def _add_convex_power(self, node: Node, entries: list[Entry], limit: Entry) -> bool:
        """xᵖ ≤ limit, for p above 1 or below 0. A whole p has values for x < 0 too, which no cone gives."""
        if node.operator is Operator.POWER and not entries[1].body:
            x, power = entries[0], entries[1].constant
        elif node.operator is Operator.QUOTIENT and not entries[0].body and entries[0].constant > 0:
            x, power, limit = entries[1], -ONE, limit.scaled(1 / entries[0].constant)
        else:
            return False
        is_nonnegative = is_never_negative(x.body, x.constant, self._model.variables)
        if 0 <= power <= 1 or (is_integer(power) and not is_nonnegative):
            return False
        if power < 0:
            self._add_cone(ConeKind.POWER, [limit, x, _ONE], 1 / (1 - power), power / (power - 1))
            return True
        self._add_cone(ConeKind.POWER, [limit, _ONE, x], 1 / power, 1 - 1 / power)
        if not is_nonnegative:
            self._add_nonnegative(x)
        return True

    def _add_nonnegative(self, entry: Entry) -> None:
        self._draft.add_row(self.place[1] or "cone", entry.body.linear, -entry.constant, None)

    def _polynomial(self, expression: Expression, place: int) -> Parts:
        graph, nodes = self._graph, expression.nodes
        needed, stack = {place}, [place]
        while stack:
            fresh = set(nodes[stack.pop()].operands) - needed
            needed |= fresh
            stack += fresh
        values: dict[int, Sum] = {}
        for k in sorted(needed):
            operator, operands, numbers, j = nodes[k]
            parts = [values[operand] for operand in operands]
            values[k] = (
                graph.variable(j) if j >= 0 else graph.apply(operator, parts, numbers)
            ).share()
        return graph.split(values[place])

    def _add_root_of_squares(self, under: Parts, limit: Entry) -> None:
        """With a further variable that is 1, the whole polynomial is a quadratic form."""
        one = len(self._model.variables)
        products = {product_of(j, one): value for j, value in under.body.linear.items()}
        form = Polynomial({}, under.body.products | products | {((one, 2),): under.constant})
        if negative_direction(form.matrix_entries()):
            raise self.refusal("what is under its root is no sum of squares")
        squares = [
            (
                d,
                Entry(
                    Polynomial({j: v for j, v in terms.items() if j != one}), terms.get(one, ZERO)
                ),
            )
            for d, terms in squares_of(form.matrix_entries())
        ]
        self._add_under_product(squares, limit, limit)

    def _add_squares(self, shape: UnderProduct) -> None:
        squares = [
            (d, Entry(Polynomial(terms))) for d, terms in squares_of(shape.squares.matrix_entries())
        ]
        if shape.constant:
            squares.append((shape.constant, _ONE))
        self._add_under_product(squares, shape.first, shape.second)

    def _add_under_product(
        self, squares: list[tuple[mpq, Entry]], first: Entry, second: Entry
    ) -> None:
        """Σ d·w² ≤ first · second. Squares share a cone if their factors d differ by rational squares."""
        unit = squares[0][0] if squares else ONE
        roots = [rational_root(d / unit, 2) for d, _ in squares]
        if None not in roots:
            rest = [
                entry.scaled(root) for (_, entry), root in zip(squares, roots, strict=True) if root
            ]
            ratio = _ratio(first, second)
            if ratio and (root := rational_root(ratio / unit, 2)):
                self._add_cone(ConeKind.SECOND_ORDER, [second.scaled(root), *rest])
            else:
                self._add_cone(ConeKind.ROTATED, [first.scaled(_HALF / unit), second, *rest])
            return
        shares = []
        for d, entry in squares:
            shares.append(share := self._variable())
            self._add_cone(
                ConeKind.ROTATED, [Entry.of_variable(share).scaled(_HALF / d), second, entry]
            )
        rest_of_first = first.plus(Entry(Polynomial(dict.fromkeys(shares, -ONE))))
        self._draft.add_row(
            self.place[1] or "cone", rest_of_first.body.linear, -first.constant, None
        )

    def _variable(self) -> int:
        return self._draft.add_variable(f"{self.place[1] or 'cone'}_part")

    def _add_cone(self, kind: ConeKind, entries: list[Entry], *weights: mpq) -> None:
        self._model.wider.cones.append(Cone.of("", kind, entries, weights, self.place[2]))


def _cone_of(
    node: Node, entries: list[Entry], limit: Entry, is_upper: bool
) -> tuple[ConeKind, list[Entry], *tuple[mpq, ...]] | None:
    """For a function of affine entries that has an upper limit, or a lower one."""
    x, operator = entries[0], node.operator
    if operator in _NORMS and is_upper:
        return _NORMS[operator], [limit, *entries]
    if operator is Operator.EXP and is_upper:
        return ConeKind.EXPONENTIAL, [x, _ONE, limit]
    if operator is Operator.LOG and not is_upper:
        return ConeKind.EXPONENTIAL, [limit, _ONE, x]
    is_power = operator is Operator.POWER and not entries[1].body
    exponent = entries[1].constant if is_power else _HALF if operator is Operator.SQRT else ONE
    if 0 < exponent < 1 and not is_upper:
        return ConeKind.POWER, [x, _ONE, limit], exponent, 1 - exponent
    return None


def _ratio(first: Entry, second: Entry) -> mpq | None:
    """The positive number that the second must be multiplied by to give the first, if there is one."""
    pairs = zip(first.body.coefficients(), second.body.coefficients(), strict=False)
    ratio = next((a / b for a, b in pairs), ONE)
    return ratio if ratio > 0 and second.scaled(ratio) == first else None
