"""`optform diff`."""

import json

import pytest

from optform import diff
from support import FIXTURES, run

BASE = """Minimize
 cost: 2 x + 3 y + [ 2 x * y ] / 2 + 1
Subject To
 need: x + 0.3 y >= 2
 mix: -1 <= x - y <= 4
 idle: b = 1 -> y <= 0
Bounds
 x <= 8
Generals
 y
Binaries
 b
SOS
 pair: S2:: x:1 y:2 b:3
End
"""


@pytest.fixture
def compare(scratch):
    def compare(old, new, *options):
        assert old in BASE
        return run("diff", scratch("a.lp", BASE), scratch("b.lp", BASE.replace(old, new)), *options)

    return compare


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2 x + 3 y", "3 y + x + x"),
        ("need: x + 0.3 y >= 2", "other: -3/10 y - x <= -2"),
        ("mix: -1 <= x - y <= 4", "high: x - y <= 4\n low: y - x <= 1"),
        (" idle:", " free: x >= -inf\n idle:"),
        (" idle:", "Lazy Constraints\n idle:"),
        ("x:1 y:2 b:3", "b:10 y:20 x:30"),
    ],
)
def test_layout_makes_no_difference(old, new, compare):
    result = compare(old, new)
    assert (result.exit_code, result.stdout) == (0, "a.lp and b.lp are the same model\n")


CHANGES = {
    "sense": ("Minimize", "Maximize"),
    "cost": ("+ 3 y", "+ 4 y"),
    "product": ("2 x * y", "2 x ^2"),
    "constant": ("/ 2 + 1", "/ 2"),
    "coefficient": ("0.3 y", "0.29999999999999999 y"),
    "side": (">= 2", ">= 3"),
    "lost side": ("-1 <= x - y", "x - y"),
    "lost row": (" need: x + 0.3 y >= 2\n", ""),
    "new variable": ("0.3 y", "0.3 y + z"),
    "condition": ("b = 1", "b = 0"),
    "bound": ("x <= 8", "x <= 9"),
    "integrality": ("Generals\n y\n", ""),
    "semi-continuity": ("SOS", "Semi-Continuous\n x\nSOS"),
    "sos kind": ("S2", "S1"),
    "sos order": ("x:1 y:2", "x:2 y:1"),
}


@pytest.mark.parametrize("name", CHANGES)
def test_each_change_is_shown(name, compare, snapshot):
    result = compare(*CHANGES[name])
    assert result.exit_code == 1
    assert result.stdout == snapshot


@pytest.mark.parametrize("name", CHANGES)
def test_a_tolerance_forgives_only_rounding(name, compare):
    result = compare(*CHANGES[name], "--tolerance", "1e-12")
    assert result.exit_code == (name != "coefficient")


def test_a_tolerance_is_relative_to_large_numbers(scratch):
    first, second = (scratch(f"{n}.lp", f"min\n x\nst\n x >= {n}\nend\n") for n in (1000, 1001))
    assert diff(first, second, tolerance="1/1001") == []
    assert len(diff(first, second, tolerance="1/1002")) == 1


def test_json(compare):
    subject = "the objective's coefficient of y"
    difference = {"kind": "objective", "name": "y", "subject": subject, "first": "3", "second": "4"}
    found = json.loads(compare("+ 3 y", "+ 4 y", "--json").stdout)
    assert found == {"same": False, "differences": [difference]}


@pytest.mark.parametrize("names", [("flow", "count"), ("x0", "x1")])
def test_siqp_is_matched_by_position(names, scratch):
    text = "min\n {0} + 2 {1}\nbounds\n {0} <= 3\n {1} <= 4\ngeneral\n {1}\nend\n".format(*names)
    run("convert", scratch("a.lp", text), "b.siqp")
    assert diff("a.lp", "b.siqp") == diff("b.siqp", "a.lp") == []
    assert len(diff(scratch("c.lp", text.replace("<= 4", "<= 5")), "b.siqp")) == 1


def test_only_one_file_can_be_standard_input():
    path = FIXTURES / "convert" / "logic.lp"
    assert run("diff", "-", path, input=path.read_text()).exit_code == 0
    assert run("diff", "-", "-").exit_code == 2
