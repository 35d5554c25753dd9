"""The rules for every format, by subject: one function a rule, with its manual page as the docstring."""

from optform.linter.rules import advice, errors, habits, indices, meaning, portability, slips, typos

__all__ = ["advice", "errors", "habits", "indices", "meaning", "portability", "slips", "typos"]
