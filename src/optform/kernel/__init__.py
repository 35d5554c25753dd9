"""The compiled checker: a refinement of the reference, for speed and bounded memory.

It only ever accepts steps. Whatever it does not accept is put to the reference, which has the
last word and words the error.
"""

from __future__ import annotations

import os
import sys
from functools import cache
from importlib import import_module

import gmpy2


@cache
def available() -> bool:
    """Whether the kernel was compiled when optform was installed, and loads."""
    try:
        if sys.platform == "linux":
            # The kernel is linked to no GMP. It uses gmpy2's, once that is made visible to it.
            _make_global(str(import_module(f"{gmpy2.__name__}.gmpy2").__file__))
        import_module("optform.kernel._native")
    except (ImportError, OSError):
        return False
    return True


def _make_global(library: str) -> None:
    import ctypes

    ctypes.CDLL(library, os.RTLD_GLOBAL)
