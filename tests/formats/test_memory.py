"""The collector is paused during a conversion, so a cycle would keep a file's text until its end."""

import gc

import pytest

import optform
from optform.cycle_collector import collector_paused
from optform.syntax.parsed import ParsedFile
from support import FIXTURES


@pytest.mark.parametrize("name", ["examples/plan.lp", "examples/boxes.pip", "mps/lenient.mps"])
def test_the_text_is_let_go_once_the_model_is_read(name):
    def count():
        return sum(isinstance(found, ParsedFile) for found in gc.get_objects())

    gc.collect()
    with collector_paused():
        before = count()
        optform.read(FIXTURES / name, report=print)
        assert count() == before
