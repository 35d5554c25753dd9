"""Solve, and hold the result to everything that can check it."""

import json
from itertools import count

import optform
from optform.ir.certificate import Claim


def after(polls):
    """A `stop` that says so once it has been asked this often."""
    asked = count()
    return lambda: next(asked) >= polls


def proved(model, folder, **settings):
    """The result, once its certificate has passed `verify` and its JSON has passed `check`."""
    certificate, answer, notes = folder / "proof.vipr", folder / "answer.json", []
    certificate.unlink(missing_ok=True)
    result = optform.solve(model, certificate=certificate, report=notes.append, **settings)
    status, model = result.termination_status, result.model
    if status == "DUAL_INFEASIBLE":
        assert not certificate.exists()
    else:
        verdict = optform.verify(certificate, model=model, strict=True, jobs=1)
        assert verdict.valid, verdict.error
        ends = [result.objective_bound, result.objective_value][:: -1 if model.maximize else 1]
        assert verdict.model_claim == Claim(status == "INFEASIBLE", *ends)
    answer.write_text(json.dumps(result.to_json()))
    assessment = optform.check(model, answer)
    assert assessment.violations == ()
    if result.variable_primal is not None or result.conflict is not None:
        assert assessment.valid
    if result.constraint_dual is not None or status == "DUAL_INFEASIBLE":
        assert assessment.status_proved
    return result
