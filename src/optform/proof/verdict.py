"""The outcome of a verification."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from optform.diagnostics import Diagnostic
from optform.ir.certificate import Claim
from optform.plain_text import claim_text


@dataclass(frozen=True)
class Verdict:
    """`valid` is `None` if the certificate could not be checked; `error` then says why.

    `proved` is what the steps that did pass show, if the certificate fails only on its claim or on a
    solution. `model_claim` is the claim in the terms of the model that was given, once it is proved.
    """

    path: str
    valid: bool | None
    claim: Claim | None = None
    error: Diagnostic | None = None
    proved: Claim | None = None
    derivations: int = 0
    maximize: bool = False
    model_path: str | None = None
    model_claim: Claim | None = None
    model_maximize: bool = False
    engine: str = field(default="", compare=False)
    later_errors: tuple[Diagnostic, ...] = ()

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        """`error`, and after `keep_going` all that follow it."""
        return (self.error, *self.later_errors) if self.error else ()

    def __bool__(self) -> bool:
        return self.valid is True

    def __str__(self) -> str:
        if not self.valid or self.claim is None:
            return str(self.error)
        if self.model_claim:
            return claim_text(self.model_claim, self.model_maximize)
        return claim_text(self.claim, self.maximize)

    def to_json(self) -> dict[str, Any]:
        """Plain data for `--json`."""
        data = {
            "file": self.path,
            "valid": self.valid,
            "claim": self.claim and self.claim.to_json(),
            "error": self.error and self.error.to_json(),
            "errors": [error.to_json() for error in self.errors],
            "proved": self.proved and self.proved.to_json(),
            "derivations": self.derivations,
        }
        if self.model_path is not None:
            data |= {
                "model": self.model_path,
                "model_claim": self.model_claim and self.model_claim.to_json(),
            }
        return data
