"""Before Python 3.11.5, `re` matches a possessive repeat of a group wrongly."""

import ast
import re
from pathlib import Path

import optform

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{[0-9,]+\})\+")


def test_no_pattern_in_the_source_has_a_possessive_group():
    assert POSSESSIVE_GROUP.search("(?:ab?c)*+")
    found = [
        (path.name, node.lineno)
        for path in Path(optform.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and POSSESSIVE_GROUP.search(str(node.value))
    ]
    assert found == []
