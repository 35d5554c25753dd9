"""What has been read is let go, although the cycle collector is paused meanwhile."""

import gc
import subprocess
import sys

import pytest

import optform
from optform.cycle_collector import collector_paused
from optform.syntax.parsed import ParsedFile
from support import FIXTURES, needs_compiled


@pytest.mark.parametrize("name", ["examples/plan.lp", "examples/boxes.pip", "mps/lenient.mps"])
def test_the_text_is_let_go_once_the_model_is_read(name):
    def count():
        return sum(type(found) is ParsedFile for found in gc.get_objects())

    gc.collect()
    with collector_paused():
        before = count()
        optform.read(FIXTURES / name, report=print)
        assert count() == before


TYPING = """
import weakref
from optform.server.analysis import Analysis

rows = "".join(f" c{i}: x{i} + y >= 1\\n" for i in range(40_000))
versions = weakref.WeakSet()
for _ in range(8):
    versions.add(version := Analysis("plan.lp", f"Minimize\\n y\\nSubject To\\n{rows}End\\n"))
    assert not version.findings
print(len(versions))
"""


@needs_compiled
def test_earlier_versions_of_a_large_file_do_not_pile_up():
    """In a process of its own, as the server is."""
    assert int(subprocess.check_output([sys.executable, "-c", TYPING])) <= 3
