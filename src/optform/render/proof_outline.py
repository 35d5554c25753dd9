"""What a certificate says it proves, and what its proof is made of. Nothing is checked."""

from __future__ import annotations

from dataclasses import dataclass

from gmpy2 import mpq

from optform.checker.rules import dot
from optform.ir.certificate import RULE_NAMES, Certificate, Claim, Derivation, Problem, Solution


@dataclass(frozen=True)
class ProofOutline:
    """`values` has each solution's objective value, and `steps` a count for every rule.

    `derivations` are the steps themselves, if they were asked for.
    """

    claim: Claim
    solutions: list[Solution]
    values: list[mpq]
    steps: dict[str, int]
    problem: Problem
    derivations: list[Derivation] | None


def outline_of(certificate: Certificate, keep: bool = False) -> ProofOutline:
    """Walk the derivations."""
    kept = list(certificate.derivations) if keep else None
    steps = dict.fromkeys(RULE_NAMES.values(), 0)
    for derivation in kept or certificate.derivations:
        steps[RULE_NAMES[type(derivation.reason)]] += 1
    costs = certificate.problem.objective
    values = [dot(costs, solution.values) for solution in certificate.solutions]
    return ProofOutline(
        certificate.claim, certificate.solutions, values, steps, certificate.problem, kept
    )
