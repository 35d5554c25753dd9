"""The formats: each folder here that has a `FORMAT`."""

from __future__ import annotations

import os
from importlib import import_module

from optform.diagnostics import Code, cannot_run, listed
from optform.formats.format import Format

_HERE = os.path.dirname(__file__)
_FOLDERS = [name for name in os.listdir(_HERE) if os.path.isfile(f"{_HERE}/{name}/__init__.py")]
_ENTRIES = (getattr(import_module(f"{__package__}.{name}"), "FORMAT", None) for name in _FOLDERS)
_LISTED = sorted(filter(None, _ENTRIES), key=lambda entry: (entry.rank, entry.name))
FORMATS: dict[str, Format] = {entry.name: entry for entry in _LISTED}


def format_named(name: str) -> Format:
    """The format with this name."""
    if name not in FORMATS:
        help = f"choose {listed(FORMATS, 'or', most=20)}"
        raise cannot_run(Code.USAGE, f"there is no format `{name}`", help=help)
    return FORMATS[name]


def compiled() -> bool:
    """Whether every grammar was compiled when optform was installed, as it is now."""
    return all(entry.grammar.compiled for entry in FORMATS.values() if entry.grammar)


WIDEST = FORMATS["mof"]
"""The format with the fewest limits and no syntax of its own. It stands in for a model without a file."""
