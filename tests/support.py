"""Where the test data is, and how tests run the command."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from optform.cli import main
from optform.formats.table import compiled

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"

ANSWERS = json.loads((CORPUS / "answers.json").read_text()) if CORPUS.is_dir() else {}

needs_corpus = pytest.mark.skipif(not ANSWERS, reason="../shared/corpus is not there")
needs_compiled = pytest.mark.skipif(not compiled(), reason="the parsers were not compiled")


def corpus(*patterns, where=lambda answer: True):
    """Parameters for a test: corpus files by their keys in ANSWERS, or one skip if there is none."""
    if not ANSWERS:
        return [pytest.param("", marks=needs_corpus)]
    keys = (p.relative_to(CORPUS).as_posix() for pattern in patterns for p in CORPUS.glob(pattern))
    return sorted(key for key in keys if where(ANSWERS.get(key, {})))


def models_in(folder):
    """The files in a folder of fixtures, without those that only hold names."""
    return sorted(p for p in (FIXTURES / folder).iterdir() if p.suffix not in (".col", ".row"))


def run(*arguments, input=None):
    """Run the command in this process. A fault in optform is raised, not worded."""
    environment = {"OPTFORM_TRACEBACK": "1"}
    return CliRunner().invoke(
        main, list(map(str, arguments)), input=input, env=environment, catch_exceptions=False
    )
