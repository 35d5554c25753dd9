"""Findings for programs to read: JSON, GitHub's annotations, and SARIF."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from optform import __version__
from optform.diagnostics import Code, Diagnostic, Edit, Fix, Severity, Span, printable, shortened
from optform.linter.selection import RULES


def as_json(findings: Sequence[Diagnostic]) -> str:
    """An array with one object a finding."""
    return json.dumps(
        [{**f.to_json(), "fix": f.fix and _fix_json(f.fix)} for f in findings], indent=1
    )


def _fix_json(fix: Fix) -> dict[str, Any]:
    keys = ("line", "column", "end_line", "end_column", "text")
    edits = [dict(zip(keys, (*start, *end, text), strict=True)) for start, end, text in fix.edits]
    return {"title": fix.title, "safe": fix.safe, "edits": edits}


def full_message(finding: Diagnostic) -> str:
    """The message with its details and its help, for places that show no source line."""
    lines = [
        finding.message,
        finding.label,
        *finding.details,
        finding.help and f"help: {finding.help}",
    ]
    return "\n".join(printable(line) for line in lines if line)


def as_github(findings: Sequence[Diagnostic]) -> str:
    """One workflow command a finding, escaped so that no name can start another."""
    lines = []
    for finding in findings:
        fields = {"title": f"optform {finding.code} {finding.code.title}", "file": finding.path}
        if span := finding.span:
            places = {
                "line": span.line,
                "endLine": span.line,
                "col": span.column,
                "endColumn": span.end_column,
            }
            fields |= {key: str(value) for key, value in places.items()}
        escaped = (
            f"{key}={_escaped(printable(value)).replace(':', '%3A').replace(',', '%2C')}"
            for key, value in fields.items()
        )
        level = "notice" if finding.severity is Severity.NOTE else finding.severity.value
        lines.append(f"::{level} {','.join(escaped)}::{_escaped(full_message(finding))}")
    return "\n".join(lines)


def _escaped(text: str) -> str:
    return text.replace("%", "%25").replace("\n", "%0A")


def as_sarif(findings: Sequence[Diagnostic]) -> str:
    """A SARIF 2.1.0 log with one run."""
    codes = sorted({finding.code for finding in findings})
    rules = list(map(_sarif_rule, codes))
    run = {
        "tool": {"driver": {"name": "optform", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [{**_sarif_result(f), "ruleIndex": codes.index(f.code)} for f in findings],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, indent=1)


def _sarif_rule(code: Code) -> dict[str, Any]:
    """GitHub requires all three texts, and allows 1,024 characters for a description."""
    rule = RULES.get(code)
    summary, page = (rule.summary, rule.explanation) if rule else (code.title, code.title)
    return {
        "id": code.value,
        "name": code.title,
        "shortDescription": {"text": summary},
        "fullDescription": {"text": shortened(" ".join(page.split()), 1024)},
        "help": {"text": page},
    }


def _sarif_result(finding: Diagnostic) -> dict[str, Any]:
    path = Path(finding.path)
    artifact = {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}
    # GitHub requires a region, also for what is about the whole file.
    span = finding.span or Span(1)
    region = _region(Edit(span[:2], (span.line, span.end_column), ""))
    location = {"artifactLocation": artifact, "region": region}
    result: dict[str, Any] = {
        "ruleId": finding.code.value,
        "level": finding.severity.value,
        "message": {"text": _sarif_text(full_message(finding))},
        "locations": [{"physicalLocation": location}],
    }
    if fix := finding.fix:
        edits = [
            {"deletedRegion": _region(e), "insertedContent": {"text": e.text}} for e in fix.edits
        ]
        change = {"artifactLocation": artifact, "replacements": edits}
        result["fixes"] = [
            {"description": {"text": _sarif_text(fix.title)}, "artifactChanges": [change]}
        ]
    return result


def _sarif_text(text: str) -> str:
    """Square brackets would make a link of a name, and braces a placeholder."""
    return re.sub(r"[{}]", r"\g<0>\g<0>", re.sub(r"[\\\[\]]", r"\\\g<0>", text))


def _region(edit: Edit) -> dict[str, int]:
    keys = ("startLine", "startColumn", "endLine", "endColumn")
    return dict(zip(keys, (*edit.start, *edit.end), strict=True))
