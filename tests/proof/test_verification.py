"""`optform verify`, through the API and the command."""

import json
import random
import shutil
import subprocess

import pytest

import optform
import peers
from support import ANSWERS, CORPUS, FIXTURES, corpus, run
from texts import PACKERS, SAVED

KNAPSACK = (FIXTURES / "vipr/knapsack.vipr").read_text()
WEAK = (FIXTURES / "vipr/weak.vipr").read_text()
FALSE = KNAPSACK.replace("value L 8", "value L 7")


def verified(*arguments):
    result = run("verify", "--json", *arguments)
    return result.exit_code, json.loads(result.stdout)


@pytest.mark.parametrize("key", corpus("vipr/valid/*"))
def test_a_valid_certificate_proves_its_claim(key):
    status, verdict = verified(CORPUS / key)
    assert (status, verdict["valid"], verdict["error"]) == (0, True, None)
    assert verdict["claim"] == ANSWERS[key]["claim"]


@pytest.mark.parametrize("key", corpus("vipr/invalid/*"))
def test_an_invalid_certificate_fails_at_its_flaw(key):
    status, verdict = verified(CORPUS / key)
    assert (status, verdict["valid"]) == (1, False)
    if name := ANSWERS[key]["fails_at"]:
        error, lines = verdict["error"], (CORPUS / key).read_text().splitlines()
        assert error["constraint"] == lines[error["line"] - 1].split()[0] == name


@pytest.mark.parametrize(
    ("name", "proved"),
    [
        ("knapsack", "the maximum is 8"),
        ("weak", "the minimum is 2"),
        ("odd-names", "the minimum is 1"),
        ("parity", "the model is infeasible"),
    ],
)
def test_a_pass_says_what_is_proved(name, proved):
    path = FIXTURES / f"vipr/{name}.vipr"
    verdict, result = optform.verify(path), run("verify", path)
    assert verdict
    assert str(verdict) == proved
    assert (result.exit_code, result.stderr) == (0, "")
    assert proved in result.stdout


def test_an_exact_value_has_a_decimal_beside_it(scratch):
    path = scratch("a.vipr", KNAPSACK.replace("range 8 8", "range 8 25/3"))
    assert str(optform.verify(path)) == "the maximum is between 8 and 25/3 (≈ 8.333333333)"


@pytest.mark.parametrize(
    "path",
    [
        p
        for kind in ("step", "solution", "claim")
        for p in sorted(FIXTURES.glob(f"errors/{kind}-*.vipr"))
    ],
    ids=lambda path: path.stem,
)
def test_a_failure_is_explained(path, scratch, snapshot):
    result = run("verify", scratch(path.name, path.read_bytes()))
    assert result.exit_code == 1
    assert result.stdout == snapshot


def test_a_step_is_checked_even_after_the_claim_is_reached(scratch):
    text = KNAPSACK.replace("DER 2", "DER 3") + "late L 1  1  0 1  { lin 1  1 1 } -1\n"
    verdict = optform.verify(scratch("a.vipr", text))
    assert (verdict.valid, verdict.error.constraint) == (False, "late")


def test_a_step_past_the_count_is_not_accepted(scratch):
    assert optform.verify(scratch("a.vipr", KNAPSACK.replace("DER 2", "DER 1"))).valid is False


def test_no_part_of_a_certificate_is_valid(scratch):
    parts = (KNAPSACK[:end] for end in range(len(KNAPSACK.rstrip())))
    assert {optform.verify(scratch("a.vipr", part)).valid for part in parts} == {False}


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_whole_proof_in_a_truncated_archive_is_not_valid(suffix, scratch):
    data = PACKERS[suffix]((KNAPSACK + "% padding\n" * 200_000).encode())
    assert optform.verify(scratch("whole", data)).valid
    assert "cut short" in optform.verify(scratch("cut", data[:-2])).error.message


BOUNDS_LAST = "weight L 7  2  0 2  1 2\ny_lower G 0  1  1 1"
LENIENT = {
    "bounds-after-rows": (
        KNAPSACK.replace("y_lower G 0  1  1 1\nweight L 7  2  0 2  1 2", BOUNDS_LAST).replace(
            "3 1/2", "2 1/2"
        ),
        "V101",
    ),
    "wrong-bound-count": (KNAPSACK.replace("CON 4 3", "CON 4 4"), "V101"),
    "repeated-variable": (KNAPSACK.replace("\nx y\n", "\nx x\n"), "V102"),
    "repeated-row": (KNAPSACK.replace("items", "weight"), "V102"),
    "discarded-before-it-is-stated": (KNAPSACK.replace("} -1", "} 0"), "V103"),
    "discarded-before-its-use": (KNAPSACK.replace("} 5", "} 4"), "V103"),
    "global-mark": (KNAPSACK.replace("} 5", "} 5 global"), "V104"),
    "weak-under-1.0": (WEAK.replace("VER 1.1", "VER 1.0"), "V105"),
    "claim-not-last": (
        KNAPSACK.replace("DER 2", "DER 3") + "late L 2  1  0 1  { lin 1  1 1 } -1\n",
        "V106",
    ),
    "claim-only-implied": (
        KNAPSACK.partition("DER")[0].replace("2  0 3  1 2", "1  0 4") + "DER 0\n",
        "V106",
    ),
}


@pytest.mark.parametrize(("text", "code"), LENIENT.values(), ids=LENIENT)
def test_a_harmless_departure_fails_only_under_strict(text, code, scratch):
    assert optform.verify(scratch("a.vipr", text)).valid
    status, verdict = verified("--strict", "a.vipr")
    assert (status, verdict["valid"], verdict["error"]["code"]) == (1, False, code)


@pytest.mark.parametrize("name", ["knapsack", "weak", "parity", "no-claim"])
def test_a_certificate_that_keeps_to_the_spec_passes_strict(name):
    assert optform.verify(FIXTURES / f"vipr/{name}.vipr", strict=True).valid


def test_json_has_one_object_a_file_and_exact_numbers(scratch):
    files = scratch("good.vipr", KNAPSACK.replace("8 8", "-inf 8.5")), scratch("bad.vipr", FALSE)
    good, bad, gone = map(json.loads, run("verify", "--json", *files, "gone").stdout.splitlines())
    assert [good["valid"], bad["valid"], gone["valid"]] == [True, False, None]
    assert good["claim"] == {"kind": "range", "lower": "-inf", "upper": "17/2"}
    assert good["error"] is gone["claim"] is None
    assert {"code": "F101", "line": 20, "constraint": "value"}.items() <= bad["error"].items()
    assert "does not follow" in bad["error"]["message"]
    assert verified(FIXTURES / "vipr/parity.vipr")[1]["claim"] == {"kind": "infeasible"}


@pytest.mark.parametrize(
    ("names", "status"),
    [("good good", 0), ("bad good", 1), ("good gone", 2), ("gone bad", 1), ("", 2)],
)
def test_the_exit_status_of_several_files(names, status, scratch):
    scratch("good", KNAPSACK)
    scratch("bad", FALSE)
    assert run("verify", *names.split()).exit_code == status


@pytest.mark.parametrize(
    ("text", "said"), [("", "the file is empty"), ("Minimize\n x\nEnd\n", "not a certificate")]
)
def test_a_file_that_is_no_certificate(text, said, scratch):
    verdict = optform.verify(scratch("file", text))
    assert verdict.valid is False
    assert said in verdict.error.message


@pytest.mark.parametrize(
    ("seven", "flag"),
    [(f"0.{'0' * 10_000}7e10001", "--max-exponent"), ("7." + "0" * 100_000, "--max-digits")],
    ids=["exponent", "digits"],
)
def test_a_limit_leaves_the_verdict_open_until_it_is_raised(seven, flag, scratch):
    status, verdict = verified(scratch("a.vipr", KNAPSACK.replace("L 7", f"L {seven}")))
    assert (status, verdict["valid"]) == (2, None)
    assert flag in verdict["error"]["help"]
    assert verified("a.vipr", flag, 200_000)[0] == 0


@pytest.mark.parametrize("way", SAVED)
def test_the_verdict_does_not_depend_on_how_the_file_was_saved(way):
    assert run("verify", "-", input=SAVED[way](WEAK)).exit_code == 0
    assert run("verify", "-", input=SAVED[way](FALSE)).exit_code == 1


EXACT = """exact/enable = TRUE
certificate/filename = "fresh.vipr"
presolving/maxrounds = 0
presolving/maxrestarts = 0
heuristics/trivial/freq = -1
misc/scaleobj = FALSE
"""


@pytest.mark.skipif(not shutil.which("scip"), reason="scip is not on PATH")
@pytest.mark.parametrize("seed", range(5))
def test_a_fresh_certificate_from_exact_scip(seed, scratch):
    rng, names = random.Random(seed), [f"x{j}" for j in range(7)]

    def terms():
        return " + ".join(f"{rng.randint(3, 40)} {name}" for name in names)

    lines = ["Minimize", terms(), "Subject To"]
    lines += [f"{terms()} >= {rng.randint(100, 200)}" for _ in range(4)]
    lines += ["Bounds", *(f"{name} <= 4" for name in names), "General", *names, "End", ""]
    command = ["scip", "-s", scratch("exact.set", EXACT), "-f", scratch("a.lp", "\n".join(lines))]
    subprocess.run(command, capture_output=True, check=True)
    verdict = optform.verify("fresh.vipr")
    assert verdict.valid, str(verdict)
    assert verdict.claim.lower == verdict.claim.upper == round(peers.highs("a.lp"))
