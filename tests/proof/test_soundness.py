"""No false claim is accepted, on problems whose truth is found by enumeration."""

from itertools import islice

import pytest

import optform
from engines import ENGINES
from mutations import CORRUPTIONS, FORGERIES, corrupted, forged, honest
from optform.ir.certificate import RULE_NAMES


@pytest.fixture(params=ENGINES)
def verify(request, scratch):
    def verify(case):
        verdict = optform.verify(scratch("case.vipr", case.text()), engine=request.param)
        assert verdict.engine == request.param
        return verdict

    return verify


def test_honest_certificates_are_true_and_accepted(verify):
    cases = [honest(seed) for seed in range(80)]
    for case in cases:
        assert not case.is_false(), case.text()
        assert verify(case).valid, case.text()
    rules = {RULE_NAMES[type(step.reason)] for case in cases for step in case.derivations}
    assert rules == {"asm", "lin", "rnd", "lin weak", "uns", "sol"}
    assert {case.claim.infeasible for case in cases} == {False, True}


def assert_refused_if_false(cases, count, verify):
    false = list(islice((case for case in cases if case.is_false()), count))
    assert len(false) == count, "too few false claims to show anything"
    for case in false:
        verdict = verify(case)
        assert verdict.valid is False, case.text()
        assert verdict.error.code.startswith("F"), "the checker must refuse it, not the reader"
        if verdict.proved:
            case.claim = verdict.proved
            assert not case.is_false(), "what is said to be proved instead must be true"


@pytest.mark.parametrize("kind", FORGERIES)
def test_a_forged_proof_of_a_false_claim_is_refused(kind, verify):
    assert_refused_if_false((forged(kind, seed) for seed in range(1000)), 15, verify)


@pytest.mark.parametrize("kind", CORRUPTIONS)
def test_a_corrupted_proof_of_a_false_claim_is_refused(kind, verify):
    assert_refused_if_false((corrupted(kind, seed) for seed in range(1000)), 30, verify)
