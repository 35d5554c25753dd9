"""A certificate as text, one record a line, with every number as an integer or `p/q`."""

from __future__ import annotations

from typing import TextIO

from optform.ir.certificate import (
    RULE_NAMES,
    Certificate,
    Combination,
    Derivation,
    Incomplete,
    Reason,
    Rounding,
    Row,
    Sense,
    Unsplit,
    Vector,
    WeakCombination,
)

_SENSES = {Sense.AT_MOST: "L", Sense.EQUAL: "E", Sense.AT_LEAST: "G"}
_SIDES = {Sense.AT_LEAST: "L", Sense.AT_MOST: "U"}


def write_certificate(certificate: Certificate, out: TextIO) -> None:
    """The whole certificate. This uses up its derivations."""
    out.write(head_text(certificate))
    objective = certificate.problem.objective
    out.writelines(derivation_text(step, objective) for step in certificate.derivations)


def head_text(certificate: Certificate) -> str:
    """Everything before the first derivation."""
    problem, claim = certificate.problem, certificate.claim.to_json()
    lines = [
        f"VER {certificate.version}",
        f"VAR {len(problem.variables)}",
        *problem.variables,
        f"INT {len(problem.integers)}",
        " ".join(map(str, sorted(problem.integers))),
        f"OBJ {'max' if problem.maximize else 'min'}",
        _vector(problem.objective),
        f"CON {len(problem.constraints)} {problem.bound_count}",
        *(_row(name, row, None) for name, row, _ in problem.constraints),
        f"RTP range {claim['lower']} {claim['upper']}" if "lower" in claim else "RTP infeas",
        f"SOL {len(certificate.solutions)}",
        *(f"{name} {_vector(values)}" for name, values, _ in certificate.solutions),
        f"DER {certificate.derivation_count}",
    ]
    return "".join(f"{line}\n" for line in lines if line)


def derivation_text(step: Derivation, objective: Vector) -> str:
    """One derivation's line."""
    mark = " global" if step.marked_global else ""
    return f"{_row(step.name, step.row, objective)} {{ {_reason(step.reason)} }} {step.discard}{mark}\n"


def row_text(row: Row) -> str:
    """A row without a name."""
    return _row("", row, None)[1:]


def _row(name: str, row: Row, objective: Vector | None) -> str:
    left = "OBJ" if objective and row.coefficients == objective else _vector(row.coefficients)
    return f"{name} {_SENSES[row.sense]} {row.rhs} {left}"


def _vector(vector: Vector) -> str:
    return " ".join([str(len(vector)), *(f"{index} {value}" for index, value in vector.items())])


def _reason(reason: Reason) -> str:
    words = [RULE_NAMES[type(reason)]]
    match reason:
        case Combination(multipliers) | Rounding(multipliers):
            words.append(_vector(multipliers))
        case WeakCombination(multipliers, bounds):
            listed = [f"{_SIDES[b.sense]} {b.variable} {b.source} {b.value}" for b in bounds]
            words += ["{", str(len(bounds)), *listed, "}", _vector(multipliers)]
        case Incomplete(rows):
            words += map(str, rows)
        case Unsplit():
            words += map(str, reason)
    return " ".join(words)
