"""The kernel gives the reference's verdict, error and proved range, and decides by itself."""

import random

import pytest
from gmpy2 import mpq

import optform
from engines import agreed, cramp, needs_kernel, rewritten, small_corpus
from mutations import CORRUPTIONS, FORGERIES, corrupted, forged, honest
from optform.ir.certificate import RULE_NAMES
from optform.ir.numbers import Limits
from proofs import EDGES, any_case, damaged, disguised, edgy, guessed, tower
from support import ANSWERS, CORPUS, FIXTURES, corpus
from texts import ODD_NUMBERS, SAVED, single_slips

pytestmark = needs_kernel

KNAPSACK = (FIXTURES / "vipr/knapsack.vipr").read_text()
WEAK = (FIXTURES / "vipr/weak.vipr").read_text()


@pytest.fixture(params=["roomy", "cramped"])
def jobs(request, monkeypatch):
    """When cramped, steps straddle blocks, every old row is read again, and sets are spilt."""
    if request.param == "roomy":
        return 1
    cramp(monkeypatch, block_size=61, memory=100)
    return 3


@pytest.mark.parametrize("key", small_corpus("vipr/*valid/*", "vipr/incomplete/*"))
def test_the_corpus(key, jobs):
    assert agreed(CORPUS / key, jobs=jobs).valid is ("invalid" not in key)
    agreed(CORPUS / key, jobs=jobs, strict=True)


@pytest.mark.parametrize("key", corpus("vipr/valid/*.xz", "vipr/valid/scip-flugpl-cuts.vipr"))
def test_a_large_proof_in_little_memory(key, monkeypatch):
    cramp(monkeypatch, block_size=50_000, memory=400_000)
    verdict = optform.verify(CORPUS / key, jobs=3)
    assert (verdict.valid, verdict.engine) == (True, "fast")
    assert verdict.claim.to_json() == ANSWERS[key]["claim"]


def test_the_fixtures(jobs):
    verdicts = {agreed(path, jobs=jobs).valid for path in FIXTURES.glob("*/*.vipr")}
    assert verdicts >= {True, False}


def test_forged_and_corrupted_proofs(jobs, scratch):
    cases = [forged(kind, seed) for kind in FORGERIES for seed in range(4)]
    cases += [corrupted(kind, seed) for kind in CORRUPTIONS for seed in range(12)]
    verdicts = [agreed(scratch("a.vipr", case.text()), jobs=jobs) for case in cases]
    assert {verdict.valid for verdict in verdicts} == {True, False}
    assert any(verdict.proved for verdict in verdicts)


def test_random_steps_in_tiny_numbers(scratch):
    verdicts = [agreed(scratch("a.vipr", guessed(seed).text())) for seed in range(200)]
    assert {verdict.valid for verdict in verdicts} == {True, False}
    assert any(verdict.proved for verdict in verdicts)


def test_steps_that_hold_by_a_hair_at_the_edges_of_words(jobs, scratch):
    cases = [edgy(seed) for seed in range(40)]
    for case in cases:
        assert agreed(scratch("a.vipr", case.text()), jobs=jobs).valid
    rules = {RULE_NAMES[type(step.reason)] for case in cases for step in case.derivations}
    assert rules == set(RULE_NAMES.values()) - {"sol"}


def test_steps_that_miss_by_a_hair_at_the_edges_of_words(scratch):
    cases = [edgy(seed, false=True, length=3) for seed in range(200)]
    verdicts = [agreed(scratch("a.vipr", case.text())) for case in cases]
    assert sum(verdict.valid is False for verdict in verdicts) > 170


def test_every_product_of_two_edges_and_its_double(scratch):
    edges = [mpq(edge) ** power for edge in EDGES[:-2] for power in (1, -1)]
    rows = [f"c G {edge} 1 0 {edge}" for edge in edges] * 2
    steps = [
        f"d G {2 * x * y} 1 0 {2 * x * y} {{ lin 2 {i} {y} {i + len(edges)} {y} }} -1"
        for i, x in enumerate(edges)
        for y in edges
    ]
    head = f"VER 1.0 VAR 1 x INT 0 OBJ min 0 CON {len(rows)} 0"
    lines = [head, *rows, f"RTP range -inf inf SOL 0 DER {len(steps)}", *steps]
    assert agreed(scratch("a.vipr", "\n".join(lines))).valid


def _long_sum(rng):
    """Products whose sizes and common factors lie around what 128 and 256 bits can hold."""
    base = rng.choice([1, 3**20, 2**61 - 1])

    def number(most_bits):
        bits = rng.randint(1, most_bits)
        numerator = rng.choice([2**bits - 1, rng.getrandbits(bits) + 1]) * rng.choice([1, 1, 1, -1])
        odd = rng.choice([1, 1, 3, 5, 7, 15, 2**31 - 1]) * rng.choice([1, base])
        return mpq(numerator, odd if wild else 1) / 2 ** rng.randint(0, spread)

    wild, spread = rng.random() < 0.5, rng.choice([0, 10, 130])
    longest = rng.choice([64, 128, 200])
    terms = [(number(longest), number(66)) for _ in range(rng.randint(1, 5))]
    return [term[:: rng.choice([1, -1])] for term in terms] * rng.choice([1, 1, 9])


def test_sums_around_the_length_of_each_accumulator(scratch):
    rng = random.Random(1)
    for case in range(150):
        sums = [_long_sum(rng) for _ in range(40)]
        rows, steps = [], []
        for terms in sums:
            cited = " ".join(f"{len(rows) + i} {x}" for i, (x, _) in enumerate(terms))
            rows += [f"c E {y} 1 0 {y}" for _, y in terms]
            left = right = sum(x * y for x, y in terms)
            if terms is sums[-1] and case % 3:  # wrong by what an overflow would lose
                error = mpq(2 ** rng.choice([0, 128, 256]), left.denominator)
                left, right = (left + error, right) if case % 3 == 1 else (left, right + error)
            steps.append(f"d E {right} 1 0 {left} {{ lin {len(terms)} {cited} }} -1")
        head = f"VER 1.0 VAR 1 x INT 0 OBJ min 0 CON {len(rows)} 0"
        lines = [head, *rows, f"RTP range -inf inf SOL 0 DER {len(steps)}", *steps]
        verdict = optform.verify(scratch("a.vipr", "\n".join(lines)))
        assert (verdict.valid, verdict.engine) == (case % 3 == 0, "fast")
        assert verdict.valid or verdict.error.span.line == len(lines)


def test_a_split_on_a_derived_row_does_not_lift_what_that_row_assumes(scratch):
    text = """VER 1.0 VAR 1 x INT 1 0 OBJ min 0 CON 1 0 odd E 1 1 0 2 RTP infeas SOL 0 DER 6
    down L 0 1 0 1 { asm } -1
    copy L 0 1 0 1 { lin 1 1 1 } -1
    not_down G 1 0 { lin 2 0 1 2 -2 } -1
    up G 1 1 0 1 { asm } -1
    not_up G 1 0 { lin 2 0 -1 4 2 } -1
    never G 1 0 { uns 3 2 5 4 } -1"""
    assert "still assumes `down`" in agreed(scratch("a.vipr", text)).error.help


@pytest.mark.parametrize("sense", "GL")
@pytest.mark.parametrize(("upper", "valid"), [("0", True), ("1", False)])
def test_a_weak_step_that_its_bounds_make_absurd_gives_any_absurdity(sense, upper, valid, scratch):
    sign = "-" * (sense == "L")
    text = f"""VER 1.1 VAR 1 x INT 0 OBJ min 0 CON 2 2 up L {upper} 1 0 1 low G 1 1 0 1
    RTP infeas SOL 0 DER 1 never {sense} {sign}5 0 {{ lin weak {{ 0 }} 1 1 {sign}1 }} -1"""
    assert agreed(scratch("a.vipr", text)).valid is valid


@pytest.mark.parametrize("left_open", [None, 0, 17, 39])
def test_assumptions_are_carried_however_many_and_old(left_open, jobs, scratch):
    verdict = agreed(scratch("a.vipr", tower(40, left_open).text()), jobs=jobs)
    assert verdict.valid is (left_open is None)
    assert verdict.valid or "still assumes" in verdict.error.help


def test_odd_names_spellings_comments_and_line_breaks_change_nothing(jobs, scratch):
    for seed in range(30):
        case = any_case(seed)
        plain = optform.verify(scratch("a.vipr", case.text()))
        odd = agreed(scratch("a.vipr", disguised(case, seed)), jobs=jobs)
        assert (odd.valid, odd.proved) == (plain.valid, plain.proved)


def test_damaged_text(jobs, scratch):
    verdicts = []
    for seed in range(120):
        text = disguised(honest(seed), seed) if seed % 2 else honest(seed).text()
        path = scratch("a.vipr", damaged(text, seed))
        verdicts.append(agreed(path, must_decide=False, jobs=jobs))
    assert sum(verdict.engine == "fast" for verdict in verdicts) > 100
    assert {verdict.valid for verdict in verdicts} >= {True, False}


def test_every_word_replaced_and_every_cut(scratch):
    head, steps = WEAK.split("DER 8")
    for slip in single_slips(steps):
        agreed(scratch("a.vipr", f"{head}DER 8{slip}"))


@pytest.mark.parametrize("old", ["items L 3", "3 1/2", "2  0 1  1 1  { rnd 1", "} 5"])
def test_odd_numbers(old, scratch):
    for word in ODD_NUMBERS:
        text = KNAPSACK.replace(old, f"{old.rpartition(' ')[0]} {word}")
        agreed(scratch("a.vipr", text), must_decide=len(word) < 19)


@pytest.mark.parametrize("way", SAVED)
def test_however_the_file_was_saved(way, jobs, scratch):
    for text in (WEAK, WEAK.replace("done G 2", "done G 3")):
        path = scratch("a.vipr", SAVED[way](text))
        verdict = agreed(path, must_decide=way != "no-break-spaces", jobs=jobs)
        assert verdict.valid is (text is WEAK)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", " "], ids=repr)
def test_a_late_error_in_a_large_file_is_placed_alike(ending, scratch, monkeypatch):
    cramp(monkeypatch, block_size=10_000, memory=100_000)
    steps = [f"{'é' * 250} L 2 1 0 1 {{ lin 1 1 1 }} -1\n"] * 1100
    steps[1050] = "wrong L 1 1 0 1 { lin 1 1 1 } -1\n"
    text = KNAPSACK.partition("\n")[2].replace("DER 2", "DER 1102") + "".join(steps)
    verdict = agreed(scratch("a.vipr", text.replace("\n", ending)), jobs=2)
    assert verdict.error.constraint == "wrong"


def test_a_step_that_is_longer_than_many_blocks(jobs, scratch):
    text = KNAPSACK.replace("{ rnd", f"% {'} ' * 30_000}\n{{ rnd").replace(
        "3 1/2", f"3 1{'0' * 20_000}/2{'0' * 20_000}"
    )
    assert agreed(scratch("a.vipr", text), jobs=jobs).valid


@pytest.mark.parametrize("name", [b"\xe9", b"\xe2\x80", b"\xc0\x80", b"\xed\xb0\x80", b"\xff}"])
def test_a_name_that_is_not_utf_8(name, scratch):
    path = scratch("a.vipr", KNAPSACK.encode().replace(b"items", name))
    assert agreed(path).valid
    assert rewritten(optform.trim, path, "b.vipr").derivations[0].name == name.decode("latin-1")


def test_a_name_is_repeated_although_in_another_encoding(scratch):
    data = KNAPSACK.replace("weight", "é").encode().replace(b"items", b"\xe9")
    assert agreed(scratch("a.vipr", data), strict=True).error.code == "V102"


def test_every_blank_that_splits_a_name_for_the_reference_does_for_the_kernel(scratch):
    blanks = [chr(code).encode() for code in range(0x3001) if chr(code).isspace()]
    for blank in [*blanks, b"\xa0", b"\x85"]:
        data = KNAPSACK.encode().replace(b"items", b"it" + blank + b"ems")
        assert agreed(scratch("a.vipr", data)).valid is False


@pytest.mark.parametrize("between", ["} 5 \xa0global\nvalue L 8", "} 5\nglobal L\xa08"])
def test_the_reference_says_where_the_step_before_a_stop_ends(between, scratch):
    text = KNAPSACK.replace("} 5\nvalue L 8", between)
    assert agreed(scratch("a.vipr", text), must_decide=False).valid


@pytest.mark.parametrize("number", ["1000/2000", "0.500000", "5e-1", "5000e-4"])
@pytest.mark.parametrize("limits", [Limits(7, 4), Limits(8, 3), Limits(6, 1)], ids=str)
def test_the_limits_are_the_same(number, limits, scratch):
    path = scratch("a.vipr", KNAPSACK.replace("3 1/2", f"3 {number}"))
    assert agreed(path, limits=limits).valid is not False


@pytest.mark.parametrize(
    "row",
    ["L 1e1000000 1 0 1", f"L {'7' * 400_000} 1 0 1/{'3' * 400_000}"],
    ids=["as-read", "as-a-bound"],
)
def test_a_number_too_long_for_the_kernel_is_left_to_the_reference(row, scratch):
    multiplier = "1" if "e" in row else row.split()[-1]
    text = KNAPSACK.replace("DER 2", "DER 3") + f"huge {row} {{ lin 1 1 {multiplier} }} -1\n"
    limits = Limits(10**7, 10**7)
    verdict = agreed(scratch("a.vipr", text), must_decide=False, limits=limits)
    assert (verdict.valid, verdict.engine) == (True, "reference")


@pytest.mark.parametrize("job", [optform.complete, optform.trim], ids=["complete", "trim"])
def test_what_is_rewritten_is_the_same(job, jobs, scratch):
    for seed in range(10):
        for case in (honest(seed), edgy(seed, length=5)):
            path = scratch("a.vipr", disguised(case, seed))
            assert rewritten(job, path, "b.vipr", jobs=jobs).claim == case.claim


@pytest.mark.parametrize(("size", "notes"), [(10, 1), (10**7, 0)])
def test_a_note_says_when_a_large_file_is_left_to_the_reference(size, notes, scratch, monkeypatch):
    monkeypatch.setattr("optform.proof.verification.SLOW_SIZE", size)
    path, found = scratch("a.vipr", KNAPSACK.replace("{ lin", "{\u3000lin")), []
    assert optform.verify(path, report=found.append).engine == "reference"
    assert ["far slower" in note.message for note in found] == [True] * notes
