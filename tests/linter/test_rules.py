"""Each rule's examples are its tests, and what it says of the bad one is its snapshot."""

import pytest

import optform
from optform.formats.table import FORMATS
from optform.linter.manual import ordered_rules, rules_page
from support import ROOT, run

RULES = pytest.mark.parametrize("rule", ordered_rules(), ids=lambda rule: rule.code.value)


def example(rule, verdict, scratch):
    (found,) = (e for e in rule.examples if e.verdict == verdict)
    return scratch(verdict + FORMATS[found.format].suffixes[0], found.text)


def solver_for(rule):
    return "gurobi" if rule.code == "P102" else None


@RULES
def test_the_bad_example_has_this_finding_alone(rule, scratch, snapshot):
    path = example(rule, "bad", scratch)
    findings = optform.lint(path, extend_select=[rule.code], for_solver=solver_for(rule))
    assert {(f.code, f.severity) for f in findings} == {(rule.code, rule.severity)}
    assert all(finding.help for finding in findings)
    assert "\n".join(map(str, findings)) == snapshot


@RULES
def test_the_good_example_is_clean(rule, scratch):
    path = example(rule, "good", scratch)
    assert optform.lint(path, extend_select=[rule.code], for_solver=solver_for(rule)) == []


@RULES
def test_a_rule_is_on_by_default_exactly_if_its_page_says_so(rule, scratch):
    findings = optform.lint(example(rule, "bad", scratch), for_solver=solver_for(rule))
    assert bool(findings) == rule.default


def test_every_code_that_lint_can_report_has_a_page():
    from optform.diagnostics import Code

    assert {rule.code for rule in ordered_rules()} == {c for c in Code if c[0] not in "FCX"}


def test_rule_explains_by_code_or_name(snapshot):
    assert run("rule", "m102").stdout == run("rule", "crossed-bounds").stdout == snapshot
    assert run("rule").stdout == snapshot
    assert run("rule", "Z999").exit_code == 2


def test_the_rules_page_is_current():
    """Run `python tools/write_rules_page.py` after changing a rule."""
    assert (ROOT / "docs" / "rules.md").read_text(encoding="utf-8") == rules_page()
