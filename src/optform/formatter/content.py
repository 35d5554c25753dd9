"""Everything that a file says, piece by piece, without the lines that it says it on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from hashlib import sha256
from typing import TYPE_CHECKING

from optform.ir.model import Model
from optform.ir.polynomial import Polynomial

if TYPE_CHECKING:
    from optform.ir.certificate import Certificate


def digest(facts: Iterable[object]) -> bytes:
    """Equal only for equal facts: the IR's `repr` has every field, and every digit."""
    hasher = sha256()
    for fact in facts:
        hasher.update(f"{fact!a}\n".encode())
    return hasher.digest()


def model_facts(model: Model) -> Iterator[object]:
    """A model, with its names and its order."""
    yield replace(model, variables=[], objective=Polynomial(), constraints=[])
    yield from model.variables
    yield from _terms(model.objective)
    for row in model.constraints:
        yield replace(row, body=Polynomial())
        yield from _terms(row.body)


def _terms(polynomial: Polynomial) -> Iterator[object]:
    yield from ((j, polynomial.linear[j]) for j in sorted(polynomial.linear))
    yield from sorted(polynomial.products.items())


def certificate_facts(certificate: Certificate) -> Iterator[object]:
    """A certificate, whose derivations are read on the way."""
    problem = certificate.problem
    yield certificate.version, certificate.claim, sorted(problem.integers)
    yield replace(problem, integers=frozenset(), constraints=[])
    yield from (part[:2] for part in [*problem.constraints, *certificate.solutions])
    yield from certificate.derivations
