"""Whatever is handed a model says what it takes. What it has not listed is refused."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from optform.analysis.features import (
    ANY_MILP,
    CONES,
    EXPRESSIONS,
    LOGIC,
    PARETO,
    POLYNOMIALS,
    PRIORITIES,
    WIDER,
    Feature,
    Features,
    Use,
    features_of,
)
from optform.diagnostics import Code, Diagnostic, InputError, Severity, Span
from optform.ir.expression import EVERY_OPERATOR, Operators
from optform.ir.model import Model
from optform.ir.parts import require_known_parts


@dataclass(frozen=True)
class Consumer:
    """A format or a command, as messages call it, and the features that it `holds`."""

    title: str
    holds: Features = frozenset()
    operators: Operators = field(default=frozenset(), kw_only=True)  # in its expressions
    help: str = field(default="", kw_only=True)  # for every refusal, in place of the usual advice

    @property
    def lacks(self) -> Features:
        return frozenset(Feature) - self.holds

    def admit(self, model: Model, path: str = "") -> None:
        """Refuse a model that cannot be taken as it is."""
        require_known_parts(model, path)
        self.refuse(model, self.lacks, path)
        self.refuse_operators(model, path)

    def refuse_operators(self, model: Model, path: str) -> None:
        """Raise the error for the first operator that it lacks."""
        if not model.wider.expressions():
            return
        from optform.analysis.wider_features import operators_beyond

        for words, use in operators_beyond(model, self.operators):
            message = f"{self.title} cannot take {words}, which is in {use.subject}"
            help = self.help or (_LINEARIZE if "jumps" in words else "write NL or MathOptFormat")
            raise _refusal(
                message, path, use, "write LP or MPS for Gurobi" if "norm0" in words else help
            )

    def refuse(self, model: Model, lacking: Collection[Feature], path: str) -> None:
        """Raise the error for the first of these features that the model has."""
        for feature, use in features_of(model, lacking):
            message = f"{self.title} cannot take {feature}"
            if use.subject:
                message += f", such as {use.subject}"
            raise _refusal(message, path, use, self.help or _way_out(feature))


def taking_everything(title: str) -> Consumer:
    """A command that has been taught about each feature and operator that there is today."""
    return Consumer(title, ANY_MILP | POLYNOMIALS | LOGIC | WIDER, operators=EVERY_OPERATOR)


_LINEARIZE = "use --linearize, which states abs, min, max and pieces with binary variables"


def _refusal(message: str, path: str, use: Use, help: str) -> InputError:
    span, details = Span(use.line) if use.line else None, tuple(filter(None, [use.detail]))
    return InputError(
        Diagnostic(Code.CANNOT_HOLD, Severity.ERROR, message, path, span, "", details, help)
    )


def _way_out(feature: Feature) -> str:
    if feature in PARETO:
        return "no one objective has the same optima: keep one, or write NL or MathOptFormat"
    if feature in PRIORITIES:
        return (
            "no weighted sum is sure to have the same optima: write LP or MPS for Gurobi or CPLEX"
        )
    if feature in EXPRESSIONS:
        return "write NL, MathOptFormat, or LP for Gurobi; or, for abs, min, max and pieces alone, use --linearize"
    if feature is Feature.NORM_CONES:
        return "write CBF or MathOptFormat; or use --linearize"
    if feature in CONES:
        return "write CBF or MathOptFormat"
    if feature is Feature.NONCONVEX_OBJECTIVE:
        return "write SMIQP, which allows this"
    if feature in POLYNOMIALS or feature is Feature.NONLINEAR_INDICATORS:
        return "write PIP or MathOptFormat, or use --linearize if the factors are bounded integers"
    if feature in LOGIC:
        return "use --linearize, which states them with binary variables if the bounds are finite"
    return (
        "write LP, MPS or PIP"
        if feature in ANY_MILP
        else "state it with ordinary rows, or remove it"
    )
